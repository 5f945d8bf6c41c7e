import { UserError } from '../base/errors.js';
import type { DevfileCommand } from '../devfile/model.js';
import { findCommand, groupOf, selectCommand } from '../devfile/query.js';
import type { ConnectedComponent } from '../load/connect.js';
import { openComponent } from '../load/component.js';
import type { Context } from '../base/context.js';
import type { ComponentQuery } from '../load/component.js';
import type { ProgramStreams } from '../remote/user-program.js';
import { actionsOf, execsIn } from './actions.js';
import { Containers } from './containers.js';
import { Runner } from './runner.js';
import { copyFilesBack, runningContainers } from './running-containers.js';

async function runToEnd(
  context: Context,
  target: ConnectedComponent,
  command: DevfileCommand,
  kind: string,
  streams?: ProgramStreams,
): Promise<void> {
  const actions = actionsOf(target.component.devfile, command, kind, false);
  const execs = execsIn(actions);
  for (const action of execs) action.supervised = false;
  const containers = execs.length > 0 ? await runningContainers(context, target) : new Containers(target.platform, []);
  try {
    const isParallel = actions.some((action) => action.kind === 'parallel');
    const runner = new Runner(context, target, containers, {
      showLog: true,
      streams: isParallel ? undefined : streams,
    });
    await runner.run(runner.tasksOf(actions));
    if (execs.length > 0) await copyFilesBack(context, target, containers);
  } finally {
    containers.close();
  }
}

/** Runs any command of the devfile in the running component, with its output, and waits for its end. */
export function runCommand(
  context: Context,
  target: ConnectedComponent,
  id: string,
  streams?: ProgramStreams,
): Promise<void> {
  const command = findCommand(target.component.devfile, id);
  if (!(command.exec ?? command.composite ?? command.apply)) {
    throw new UserError(`Command "${command.id}" is for an editor, and cannot be run.`, {
      hint: '`odo export vscode` writes it to .vscode/.',
    });
  }
  return runToEnd(context, target, command, groupOf(command)?.kind ?? '', streams);
}

export async function runTests(context: Context, options: ComponentQuery & { testCommand?: string }): Promise<void> {
  const target = await openComponent(context, options);
  const command = selectCommand(target.component.devfile, 'test', options.testCommand);
  if (!command) {
    throw new UserError('The devfile has no test command.', {
      hint: 'Add a command with `group: {kind: test}`, or name one with --test-command.',
    });
  }
  await runToEnd(context, target, command, 'test');
}
