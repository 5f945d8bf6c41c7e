import { patternsOf, WHEN_CHANGED } from '../devfile/file-patterns.js';
import type { Devfile, DevfileCommand, ExecCommand } from '../devfile/model.js';
import { type CommandPath, findCommand, groupOf, walkCommand } from '../devfile/query.js';
import { startTimeoutOf } from '../devfile/start-timeout.js';

export interface ExecAction {
  kind: 'exec';
  id: string;
  exec: ExecCommand;
  groupKind: string;
  /** Handed to the supervisor, instead of being awaited. */
  supervised: boolean;
  /** The files whose change runs it again. Without a list, that is any file. */
  whenChanged?: string[];
  /** The seconds that a supervised command gets to open its port. */
  startTimeout?: number;
}

/** What a devfile command comes down to. A list of actions runs in order. */
export type Action =
  ExecAction | { kind: 'apply'; command: DevfileCommand } | { kind: 'parallel'; branches: Action[][] };

const isServer = (kind: string | undefined): boolean => kind === 'run' || kind === 'debug';

/**
 * In a run or debug command, what comes last is the application and is supervised, as is any member that is itself
 * in one of those groups. What comes before it prepares, and is awaited.
 */
function isApplication(path: CommandPath, rootIsLast: boolean): boolean {
  return path.reduce(
    (within, { command, isLast }) => (within && isLast) || isServer(groupOf(command)?.kind),
    rootIsLast,
  );
}

export function actionsOf(devfile: Devfile, root: DevfileCommand, groupKind: string, isLast = true): Action[] {
  return walkCommand<Action>(devfile, root, {
    leaf(command, path) {
      if (!command.exec) return command.apply ? [{ kind: 'apply', command }] : [];
      const supervised = isServer(groupKind) && isApplication(path, isLast);
      const whenChanged = patternsOf(command, WHEN_CHANGED);
      const startTimeout = startTimeoutOf(command);
      return [{ kind: 'exec', id: command.id, exec: command.exec, groupKind, supervised, whenChanged, startTimeout }];
    },
    parallel(branches) {
      const waits = branches.flat().some((action) => action.kind !== 'exec' || !action.supervised);
      return waits ? [{ kind: 'parallel', branches }] : branches.flat();
    },
  });
}

export function eventActions(devfile: Devfile, event: 'postStart' | 'preStop' | 'postStop'): Action[] {
  return (devfile.events?.[event] ?? []).flatMap((id) => actionsOf(devfile, findCommand(devfile, id), event));
}

export function execsIn(actions: readonly Action[]): ExecAction[] {
  return actions.flatMap((action) => {
    if (action.kind === 'parallel') return execsIn(action.branches.flat());
    return action.kind === 'exec' ? [action] : [];
  });
}
