import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionError, UserError } from '../base/errors.js';
import { eachLine } from '../base/lines.js';
import type { ContainerRef, PodState } from '../platform/platform.js';
import { componentPods, isDeployedPod } from '../objects/pods.js';
import type { ConnectedComponent } from '../load/connect.js';
import type { Context } from '../base/context.js';
import { hasFiles } from '../load/named.js';
import { projectPaths } from './project-paths.js';

export interface LogChoice {
  dev?: boolean;
  deploy?: boolean;
  container?: string;
  follow?: boolean;
  /** Of the containers that are there at first. One that starts later is read from its beginning. */
  tailLines?: number;
  /** The built-in service to read, if the component has no pod. */
  service?: string;
  /** That nothing runs is then no error, and following waits for it. */
  mayBeAbsent?: boolean;
}

/** While following, how often to look for new pods and for containers that are back. */
const LOOK_MS = 1000;

async function findPods({ component, platform }: ConnectedComponent, { service }: LogChoice): Promise<PodState[]> {
  const pods = await componentPods(platform, component);
  if (pods.length > 0 || !service) return pods;
  const { serviceLabels } = await import('../services/render/record.js');
  return platform.pods(serviceLabels(service, component.app));
}

async function findSources(target: ConnectedComponent, choice: LogChoice): Promise<ContainerRef[]> {
  const pods = await findPods(target, choice);
  return pods
    .filter((pod) => (isDeployedPod(pod) ? !choice.dev : !choice.deploy))
    .flatMap((pod) =>
      pod.containers
        .filter(({ name }) => name === (choice.container ?? name))
        .filter(({ running, lastExit }) => running || lastExit !== undefined)
        .map(({ name }) => ({ pod, container: name })),
    );
}

function reportAbsence(context: Context, name: string, { mayBeAbsent, follow, service }: LogChoice): void {
  if (!mayBeAbsent) {
    throw new UserError(`Component "${name}" is not running.`, {
      hint: service ? '`odo list` shows the components, and `odo service list` the services.' : 'Run `odo push` first.',
    });
  }
  // odo 3's words, which scripts look for.
  const absent = `no containers running in the specified mode for the component "${name}"`;
  context.emit({
    type: 'info',
    text: follow ? `Waiting for a container of "${name}" to start` : `There are ${absent}`,
  });
}

/** Emits `app-log` events. Containers of one name in several pods are told apart as `name[1]`, `name[2]`… */
export async function streamLogs(context: Context, target: ConnectedComponent, choice: LogChoice): Promise<void> {
  const { signal } = context;
  const readers = new Map<string, { label: string; reading: boolean; since?: Date; tailLines?: number }>();
  const read = async (source: ContainerRef, all: ContainerRef[], tailLines?: number): Promise<void> => {
    const key = `${source.pod.uid} ${source.container}`;
    const twins = all.filter(({ container }) => container === source.container).indexOf(source);
    const reader = readers.get(key) ?? {
      label: source.container + (twins > 0 ? `[${twins}]` : ''),
      reading: false,
      tailLines,
    };
    if (reader.reading) return;
    readers.set(key, Object.assign(reader, { reading: true }));
    try {
      const start = reader.since ? { since: reader.since } : { tailLines: reader.tailLines };
      const log = await target.platform.logs(source, { follow: choice.follow, ...start, signal });
      const show = hasFiles(target.component) ? projectPaths(target, [source.pod]) : undefined;
      const print = (line: string): void =>
        context.emit({ type: 'app-log', container: reader.label, text: show?.(source.container, line) ?? line });
      await eachLine(log, print, context.caughtUp);
      reader.since = new Date();
    } finally {
      reader.reading = false;
    }
  };

  const sources = await findSources(target, choice);
  if (sources.length === 0) reportAbsence(context, target.component.name, choice);
  if (!choice.follow) {
    for (const source of sources) await read(source, sources, choice.tailLines);
    return;
  }
  for (let [now, tailLines] = [sources, choice.tailLines]; ; tailLines = undefined) {
    // A log that cannot be opened now is tried again at the next look.
    for (const source of now) read(source, now, tailLines).catch(() => undefined);
    await delay(LOOK_MS, undefined, { signal });
    now = await findSources(target, choice).catch((error: unknown) => {
      if (error instanceof ConnectionError) return [];
      throw error;
    });
  }
}
