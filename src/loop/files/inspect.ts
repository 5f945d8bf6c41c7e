import { valueIn } from '../../remote/notes.js';
import { LIST_PROGRAMS, parsePrograms } from '../../remote/programs.js';
import { FileIndex } from '../../sync/file-index.js';
import { devPods } from '../../objects/pods.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { Containers } from '../containers.js';
import { planCommands, type CommandPlan } from '../command-plan.js';
import { pendingFilesIn, type PendingFiles } from '../unsynced.js';
import { mainSource } from './sources.js';

/** odo 2's `status` printed supervisord's names for these states. */
const STATUS_WORDS = { running: 'RUNNING', exited: 'EXITED', crashed: 'BACKOFF' };

/** The plan of the last push, as far as the settings tell. */
export function currentPlan({ component }: ConnectedComponent): CommandPlan {
  const { devfile, settings } = component;
  const canDebug = devfile.commands?.some((command) => (command.exec ?? command.composite)?.group?.kind === 'debug');
  return planCommands(devfile, { debug: settings.RunMode === 'debug' && canDebug });
}

/** What a script prints in each of these containers that is running. */
async function ask(target: ConnectedComponent, names: string[], script: string): Promise<string[]> {
  const pods = await devPods(target.platform, target.component);
  const running = pods.flatMap((pod) => pod.containers).filter(({ name, running }) => running && names.includes(name));
  const containers = new Containers(target.platform, pods);
  try {
    const answers = await Promise.all(running.map(({ name }) => containers.greet(name, script)));
    return answers.flatMap(([, lines]) => lines);
  } finally {
    containers.close();
  }
}

/** What a push would send and delete. */
export async function pendingFiles(target: ConnectedComponent): Promise<PendingFiles> {
  const { home, syncs, runCommand } = currentPlan(target);
  if (!home || !syncs) return { added: [], changed: [], deleted: [] };
  const { selection, store, remote } = await mainSource(target, runCommand, {});
  const stored = store.load();
  const index =
    stored.token === valueIn(await ask(target, [home], remote.describe()), 'token') ? stored : new FileIndex();
  return pendingFilesIn(selection, index);
}

/** The supervised commands of the running component. */
export async function programStatus(target: ConnectedComponent): Promise<{ program: string; status: string }[]> {
  const hosts = currentPlan(target).servers.map(({ exec }) => exec.component);
  const states = parsePrograms(await ask(target, hosts, LIST_PROGRAMS));
  return states.map(({ id, status }) => ({ program: id, status: STATUS_WORDS[status] }));
}
