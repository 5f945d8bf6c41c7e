import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { UserError } from '../../base/errors.js';
import { runUserProgram, type ProgramStreams } from '../../remote/user-program.js';
import { openComponent, type ComponentQuery } from '../../load/component.js';
import type { Context } from '../../base/context.js';
import { chooseContainer, copyFilesBack, runningContainers } from '../../loop/running-containers.js';

export interface ExecCommandOptions extends ComponentQuery {
  container?: string;
  argv: string[];
  /** Told when the program is about to take the streams. */
  onAttach?: () => void;
}

export interface ExecResult {
  exitCode: number;
  stdout: string;
  stderr: string;
}

/** Returns the program's exit status. */
export async function exec(context: Context, options: ExecCommandOptions, streams: ProgramStreams): Promise<number> {
  if (options.argv.length === 0) {
    throw new UserError('There is no command to run.', { hint: 'Put it after `--`, as in `odo exec -- ls -l`.' });
  }
  const target = await openComponent(context, options);
  const container = chooseContainer(target.component, options);
  const containers = await runningContainers(context, target);
  options.onAttach?.();
  const status = await runUserProgram(
    target.platform,
    containers.ref(container),
    options.argv,
    streams,
    context.signal,
  );
  await copyFilesBack(context, target, containers);
  return status;
}

/** As `exec`, with the output kept for a document. */
export async function execCaptured(
  context: Context,
  options: ExecCommandOptions,
  stdin: ProgramStreams['stdin'],
): Promise<ExecResult> {
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const [out, err] = [text(stdout), text(stderr)];
  const exitCode = await exec(context, options, { stdin, stdout, stderr });
  stdout.end();
  stderr.end();
  return { exitCode, stdout: await out, stderr: await err };
}
