import { posix } from 'node:path';
import { FIRST_SYNC_MARKER } from '../base/state-paths.js';
import type { Container, Devfile, GroupKind } from '../devfile/model.js';
import { findCommand, groupOf, leafCommands, mountsSources } from '../devfile/query.js';
import { shieldFromExpansion } from '../kube/pod-spec.js';

export interface Entrypoint {
  command?: string[];
  args?: string[];
  /** `alone`: nothing but our supervisor runs, so there is nothing to wait for at the pod's end. */
  supervisor: 'none' | 'alone' | 'with-child';
}

/** What odo runs in a container: commands that last (run, debug), others that end, or none of its own accord. */
export type ContainerUse = 'lasting' | 'passing' | 'none';

const IDLE_PROGRAM = /^(exec )?(\S*\/)?(tail -[fF] \/dev\/null|sleep (inf|infinity|\d{4,}s?|\d+[hd]))$/;
const IDLE_LOOP = /^while (true|:); do sleep \d+[smhd]?; done;?$/;
const SHELL = /^(\S*\/)?(ba|da|a)?sh -c( |$)/;

function isIdle(words: string[]): boolean {
  const line = words.join(' ').trim().replace(SHELL, '').replace(/\s+/g, ' ');
  return IDLE_PROGRAM.test(line) || IDLE_LOOP.test(line);
}

/** Programs whose images have a shell, which waiting needs. */
const SCRIPT_RUNNER = /^((\S*\/)?(ba|da|a)?sh|\S+\.sh|node|npm|npx|python[\d.]*|ruby|php|perl|java)$/;
const AWAIT_FIRST_SYNC = [
  "trap 'exit 0' TERM",
  `until [ -e "$PROJECT_SOURCE/${FIRST_SYNC_MARKER}" ]; do sleep 0.2 2>/dev/null || sleep 1; done`,
  'exec "$@"',
].join('; ');

/** A command that names a synced file would fail until the first sync, and a failing container blocks that sync. */
function afterFirstSync(container: Container): string[] {
  const { command = [], args = [], sourceMapping } = container;
  const roots = [posix.resolve('/', sourceMapping || '/projects', '_').slice(0, -1), 'PROJECT_SOURCE', 'PROJECTS_ROOT'];
  const namesSource = [...command, ...args].some((word) => roots.some((root) => word.includes(root)));
  const waits = mountsSources(container) && namesSource && SCRIPT_RUNNER.test(command[0] ?? '');
  return waits ? ['sh', '-c', shieldFromExpansion(AWAIT_FIRST_SYNC), 'odo', ...command] : command;
}

export function containerUses(devfile: Devfile, chosenCommands: string[] = []): (container: string) => ContainerUse {
  const inGroups = (...kinds: GroupKind[]): string[] =>
    (devfile.commands ?? [])
      .filter((command) => kinds.some((kind) => groupOf(command)?.kind === kind))
      .map(({ id }) => id);
  const containersOf = (ids: string[]): Set<string | undefined> =>
    new Set(ids.flatMap((id) => leafCommands(devfile, findCommand(devfile, id))).map(({ exec }) => exec?.component));

  const lasting = containersOf([...inGroups('run', 'debug'), ...chosenCommands]);
  const passing = containersOf(inGroups('build', 'test'));
  return (container) => {
    if (lasting.has(container)) return 'lasting';
    return passing.has(container) ? 'passing' : 'none';
  };
}

export function ownEntrypoint({ command, args }: Container): Entrypoint {
  return { command: command?.length ? command : undefined, args: args?.length ? args : undefined, supervisor: 'none' };
}

/** Places the supervisor. The devfile's own words are not shielded: stacks rely on `$(NAME)` in them. */
export function entrypointOf(container: Container, use: ContainerUse, supervisorCommand: string[]): Entrypoint {
  const { command = [], args = [] } = container;
  const own = ownEntrypoint(container);
  const supervisor = supervisorCommand.map(shieldFromExpansion);

  // The idle program is the argument of an entrypoint, the image's or the devfile's, which must still run.
  if (args.length > 1 && isIdle(args) && !SHELL.test(command.join(' '))) {
    return { command: own.command, args: supervisor, supervisor: 'alone' };
  }
  if (isIdle([...command, ...args])) return { command: supervisor, supervisor: 'alone' };
  const delayed = afterFirstSync(container);
  if (use === 'none') return { ...own, command: own.command && delayed };
  if (!own.command && !own.args) return { command: supervisor, supervisor: 'alone' };
  // Arguments alone are for the image's entrypoint, which we do not know. Only a lasting command is worth losing it for.
  if (!own.command && use === 'passing') return own;
  return { command: [...supervisor, ...delayed, ...args], supervisor: 'with-child' };
}
