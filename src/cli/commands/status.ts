import type { Table } from '../../ui/ui.js';
import type { NamedStatus, StatusChange } from '../../workflows/inspect/status.js';
import { allFlag, singleName } from '../all-flag.js';
import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';
import { healthCell, healthLines } from '../health-display.js';
import { replacedLine } from '../replaced-display.js';
import * as json from '../../json/index.js';

function linesOf({ key, payload }: StatusChange): string[] {
  if (key === 'health') return healthLines(payload);
  if (key === 'urlReachable')
    return [`URL ${payload.name}: ${payload.url} ${payload.reachable ? 'answers' : 'does not answer'}`];
  if (key === 'supervisordStatus')
    return payload.programStatus.map(({ program, status }) => `Program ${program}: ${status}`);
  if (payload.pods.length === 0) return ['There is no pod.'];
  return payload.pods.flatMap(({ name, phase, containers }) => [
    `Pod ${name}: ${phase}`,
    ...containers.map((it) => ` · ${it.name}: ${it.ready ? 'running' : 'waiting'}, ${it.restartCount} restarts`),
  ]);
}

function tableOf(statuses: NamedStatus[]): Table {
  const rows = statuses.map(({ name, state, pods, urls, health }) => [
    name,
    state,
    pods.flatMap(({ containers }) => containers).reduce((sum, { restartCount }) => sum + restartCount, 0),
    urls.map(({ url }) => url).join(', '),
    healthCell(health),
  ]);
  return { columns: ['NAME', 'STATE', 'RESTARTS', 'URL', 'HEALTH'], rows };
}

export default defineCommand({
  path: 'status',
  summary: "Show whether a component's pods and programs run, and its URLs answer",
  examples: [
    { title: 'Look once', command: 'odo status' },
    { title: 'See every component below this folder', command: 'odo status --all' },
    { title: 'Stream each change to a program', command: 'odo status --follow -o json' },
  ],
  args: [
    {
      name: 'name',
      description: "The component (default: the folder's); several with --all",
      optional: true,
      variadic: true,
    },
  ],
  flags: {
    all: allFlag,
    follow: { type: 'boolean', short: 'f', description: 'Report each change until stopped' },
    ...componentFlags,
  },
  runsUntilStopped: true,
  async run({ args, flags, context, ui }) {
    const { changesOf, followStatus, followStatuses, readStatus, readStatuses } =
      await import('../../workflows/inspect/status.js');
    if (flags.all && flags.follow) {
      return followStatuses(context, { ...flags, names: args }, (change, component) => {
        const lines = linesOf(change).map((line) => `[${component}] ${line}`);
        ui.item(json.streamEvent(change.key, { ...change.payload, component }), lines.join('\n') || undefined);
      });
    }
    if (flags.all) {
      const statuses = await readStatuses(context, { ...flags, names: args });
      return ui.result(json.componentStatusList(statuses), () => tableOf(statuses));
    }

    const name = singleName(args);
    if (!flags.follow) {
      const status = await readStatus(context, flags, name);
      return ui.result(json.componentStatus(status), () => [
        `Component ${status.name}: ${status.state}`,
        replacedLine(status.replaces),
        changesOf(status).map(linesOf),
      ]);
    }

    for await (const change of followStatus(context, flags, name)) {
      ui.item(json.streamEvent(change.key, change.payload), linesOf(change).join('\n') || undefined);
    }
  },
});
