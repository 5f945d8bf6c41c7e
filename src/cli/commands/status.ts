import type { StatusChange } from '../../workflows/inspect/status.js';
import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';
import { healthLines } from '../health-display.js';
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

export default defineCommand({
  path: 'status',
  summary: "Show whether a component's pods and programs run, and its URLs answer",
  examples: [
    { title: 'Look once', command: 'odo status' },
    { title: 'Stream each change to a program', command: 'odo status --follow -o json' },
  ],
  args: [{ name: 'name', description: "The component (default: the folder's)", optional: true }],
  flags: {
    follow: { type: 'boolean', short: 'f', description: 'Report each change until stopped' },
    ...componentFlags,
  },
  runsUntilStopped: true,
  async run({ args: [name], flags, context, ui }) {
    const { changesOf, followStatus, readStatus } = await import('../../workflows/inspect/status.js');
    if (!flags.follow) {
      const status = await readStatus(context, flags, name);
      return ui.result(json.componentStatus(status), () => [
        `Component ${status.name}: ${status.state}`,
        changesOf(status).map(linesOf),
      ]);
    }

    for await (const change of followStatus(context, flags, name)) {
      ui.item(json.streamEvent(change.key, change.payload), linesOf(change).join('\n') || undefined);
    }
  },
});
