/** Which commands a push runs. These are pure functions of the plan and of what has changed. */
import { fileMatcher } from '../sync/file-patterns.js';
import { execsIn, type ExecAction } from './actions.js';
import type { CommandPlan } from './command-plan.js';

export interface Situation {
  /** The commands with `when-changed` that have succeeded since one of their files last changed. */
  upToDate: ReadonlySet<ExecAction>;
  /** Whether this plan has been built in this pod, and its application has not crashed. */
  builtBefore: boolean;
  forceBuild?: boolean;
}

/** Whether a change to these files means that the command must run again. */
export function isOutdatedBy({ whenChanged, exec }: ExecAction, paths: readonly string[]): boolean {
  return whenChanged ? paths.some(fileMatcher(whenChanged)) : paths.length > 0 && !exec.hotReloadCapable;
}

/** The build and run commands that have a `when-changed` list. */
export function listedCommands({ build, run }: CommandPlan): ExecAction[] {
  return execsIn([...build, ...run]).filter(({ whenChanged }) => whenChanged);
}

/** The commands that a push leaves out. All others run, or restart. */
export function skippedCommands(plan: CommandPlan, { upToDate, builtBefore, forceBuild }: Situation): Set<ExecAction> {
  if (forceBuild) return new Set();
  const awaited = execsIn([...plan.build, ...plan.run]).filter(({ supervised }) => !supervised);
  const runsOnce = (action: ExecAction): boolean => !!action.exec.hotReloadCapable && plan.build.includes(action);
  const skipped = new Set(
    awaited.filter((action) => (action.whenChanged ? upToDate.has(action) : builtBefore && runsOnce(action))),
  );
  // The application picks up the output of a hot-reload capable build by itself.
  const needsRestart = awaited.some((action) => !skipped.has(action) && !action.exec.hotReloadCapable);
  for (const server of plan.servers) if (!needsRestart && upToDate.has(server)) skipped.add(server);
  return skipped;
}
