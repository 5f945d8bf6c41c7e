import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionError, UserError } from '../base/errors.js';
import { eachLine } from '../base/lines.js';
import type { ContainerRef } from '../platform/platform.js';
import { componentSelector, LABELS } from '../render/labels.js';
import { openPlatform, type ConnectedComponent } from '../load/connect.js';
import { openComponent } from '../load/component.js';
import type { Context } from '../base/context.js';
import type { ComponentQuery } from '../load/component.js';
import { findListedComponent, hasFiles } from '../load/named.js';
import { chooseContainer } from './running-containers.js';

export interface LogChoice {
  dev?: boolean;
  deploy?: boolean;
  container?: string;
  follow?: boolean;
  tailLines?: number;
}

/** While following, how often to look for new pods and for containers that are back. */
const LOOK_MS = 1000;

async function findSources({ component, platform }: ConnectedComponent, choice: LogChoice): Promise<ContainerRef[]> {
  const pods = await platform.pods(componentSelector(component));
  return pods
    .filter(({ labels }) => (labels[LABELS.mode] === 'Deploy' ? !choice.dev : !choice.deploy))
    .flatMap((pod) =>
      pod.containers
        .filter(({ name }) => name === (choice.container ?? name))
        .filter(({ running, lastExit }) => running || lastExit !== undefined)
        .map(({ name }) => ({ pod, container: name })),
    );
}

/** Emits `app-log` events. Containers of one name in several pods are told apart as `name[1]`, `name[2]`… */
export async function streamLogs(context: Context, target: ConnectedComponent, choice: LogChoice): Promise<void> {
  const { signal } = context;
  const readers = new Map<string, { label: string; reading: boolean; since?: Date }>();
  const read = async (source: ContainerRef, all: ContainerRef[], tailLines?: number): Promise<void> => {
    const key = `${source.pod.uid} ${source.container}`;
    const twins = all.filter(({ container }) => container === source.container).indexOf(source);
    const reader = readers.get(key) ?? { label: source.container + (twins > 0 ? `[${twins}]` : ''), reading: false };
    if (reader.reading) return;
    readers.set(key, Object.assign(reader, { reading: true }));
    try {
      const log = await target.platform.logs(source, { follow: choice.follow, tailLines, since: reader.since, signal });
      await eachLine(log, (text) => context.emit({ type: 'app-log', container: reader.label, text }), context.caughtUp);
      reader.since = new Date();
    } finally {
      reader.reading = false;
    }
  };

  const sources = await findSources(target, choice);
  if (sources.length === 0) {
    const hint = `Run \`odo ${choice.deploy ? 'deploy' : 'push'}\` first.`;
    throw new UserError(`Component "${target.component.name}" is not ${choice.deploy ? 'deployed' : 'running'}.`, {
      hint,
    });
  }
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

export interface LogOptions extends ComponentQuery {
  follow?: boolean;
  debug?: boolean;
  container?: string;
}

/** The log of the application's container. As in odo, following starts at its last line. */
export async function showLog(context: Context, options: LogOptions): Promise<void> {
  const component = await findListedComponent(context, { ...options, component: options.name });
  const target = { component, platform: await openPlatform(context, { component }) };
  const { follow } = options;
  const container = hasFiles(component) ? chooseContainer(component, options) : options.container;
  await streamLogs(context, target, { dev: true, container, follow, tailLines: follow ? 1 : undefined });
}

export async function showAllLogs(context: Context, options: ComponentQuery & LogChoice): Promise<void> {
  await streamLogs(context, await openComponent(context, options), options);
}
