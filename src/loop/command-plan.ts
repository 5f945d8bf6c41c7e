import { UserError } from '../base/errors.js';
import { shortHash } from '../base/names.js';
import type { Devfile, DevfileCommand, DevfileComponent } from '../devfile/model.js';
import { mountsSources, selectCommand } from '../devfile/query.js';
import { lastingContainers } from '../render/pod-groups.js';
import { actionsOf, eventActions, execsIn, type Action, type ExecAction } from './actions.js';

export interface CommandChoice {
  debug?: boolean;
  buildCommand?: string;
  runCommand?: string;
  debugCommand?: string;
  noCommands?: boolean;
}

/** What a push runs, and where. */
export interface CommandPlan {
  mode: 'run' | 'debug';
  runCommand?: DevfileCommand;
  postStart: Action[];
  build: Action[];
  run: Action[];
  servers: ExecAction[];
  /** Differs when a build or start would do something else. */
  key: string;
  /** The container that takes the files and keeps the notes: the application's own, where that can be. */
  home?: string;
  syncs: boolean;
}

/** The components that these actions apply. An edit of one must run them again. */
function appliedBy(devfile: Devfile, actions: readonly Action[]): DevfileComponent[] {
  return actions.flatMap((action) => {
    if (action.kind === 'parallel') return appliedBy(devfile, action.branches.flat());
    const name = action.kind === 'apply' && action.command.apply?.component;
    return devfile.components?.filter((component) => component.name === name) ?? [];
  });
}

export function planCommands(devfile: Devfile, choice: CommandChoice): CommandPlan {
  const debug = choice.debug ?? choice.debugCommand !== undefined;
  const mode = debug ? 'debug' : 'run';
  const runCommand = debug
    ? selectCommand(devfile, 'debug', choice.debugCommand)
    : selectCommand(devfile, 'run', choice.runCommand);
  if (debug && !runCommand && !choice.noCommands) {
    throw new UserError('The devfile has no debug command.', {
      hint: 'Add a command with `group: {kind: debug}`, or name one with --debug-command.',
    });
  }
  const open = (command: DevfileCommand | undefined, kind: string): Action[] =>
    command && !choice.noCommands ? actionsOf(devfile, command, kind) : [];
  const build = open(selectCommand(devfile, 'build', choice.buildCommand), 'build');
  const run = open(runCommand, mode);
  const postStart = eventActions(devfile, 'postStart');
  const servers = execsIn(run).filter(({ supervised }) => supervised);

  const used = [...servers, ...execsIn([...run, ...build, ...postStart])].map(({ exec }) => exec.component);
  const withSources = lastingContainers(devfile)
    .filter(({ container }) => mountsSources(container))
    .map(({ name }) => name);
  const syncTo = used.find((name) => withSources.includes(name)) ?? withSources[0];
  const key = shortHash(JSON.stringify([build, run, ...appliedBy(devfile, [...build, ...run])]), 12);
  return { mode, runCommand, postStart, build, run, servers, key, home: syncTo ?? used[0], syncs: !!syncTo };
}

/** Whether the component only runs its images' own programs, as a database does. */
export function isImageOnly({ syncs, runCommand, build }: CommandPlan): boolean {
  return !syncs && !runCommand && build.length === 0;
}

export function chosenCommands({ buildCommand, runCommand, debugCommand }: CommandChoice): string[] {
  return [buildCommand, runCommand, debugCommand].filter((id) => id !== undefined);
}
