import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { runUserProgram, type ProgramStreams } from '../../remote/user-program.js';
import { openComponent, type ComponentQuery } from '../../load/component.js';
import type { Context } from '../../base/context.js';
import { chooseContainer, copyFilesBack, runningContainers } from '../../loop/running-containers.js';

export interface ExecCommandOptions extends ComponentQuery {
  container?: string;
  argv: string[];
  workdir?: string;
}

export interface ExecResult {
  exitCode: number;
  stdout: string;
  stderr: string;
}

const SHELL = ['sh', '-c', 'command -v bash >/dev/null && exec bash; exec sh'];

/** Returns the program's exit status. */
export async function exec(context: Context, options: ExecCommandOptions, streams: ProgramStreams): Promise<number> {
  const target = await openComponent(context, options);
  const { platform } = target;
  const name = chooseContainer(target.component, options);
  const containers = await runningContainers(context, target);
  const container = containers.ref(name);
  // Without an image there is no working directory to respect.
  const workdir = options.workdir ?? (platform.can.runImages ? undefined : '.');
  const program = {
    argv: options.argv.length > 0 ? options.argv : SHELL,
    workingDir: workdir?.startsWith('/') ? platform.resolvePath(container, workdir) : workdir,
  };
  const status = await runUserProgram(platform, container, program, streams, context.signal);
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
