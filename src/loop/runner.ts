import { UserError, type UserErrorOptions } from '../base/errors.js';
import type { DevfileCommand } from '../devfile/model.js';
import type { Reply, Request } from '../remote/channel.js';
import type { ProgramStreams } from '../remote/user-program.js';
import { programArgv, reviveSupervised, runToEnd, startSupervised, type Program } from '../remote/programs.js';
import type { ConnectedComponent } from '../load/connect.js';
import { beginStep, type Context, type OpenStep } from '../base/context.js';
import type { Action, ExecAction } from './actions.js';
import type { Containers } from './containers.js';
import { lineEndsHint } from './line-ends.js';
import { projectPaths } from './project-paths.js';

/** A request for one container, or work that needs more than a channel. */
export type Task = { container: string; request: Request } | { work: (branch: string) => Promise<void> };

type Expand = (action: ExecAction, tasks: Task[]) => Task[];

export interface RunnerOptions {
  /** Shows output as it comes. Otherwise it is shown if the command fails. */
  showLog?: boolean;
  /** The commands have run before, as on each save, so their preview URLs are known. */
  repeated?: boolean;
  /** Skips an `apply` of an image with `when-changed` whose files have not changed. */
  keepCurrentImages?: boolean;
  /** Gives each command these streams. For commands that run one at a time. */
  streams?: ProgramStreams;
  /** Everything that should be running afterwards. */
  servers?: readonly ExecAction[];
}

const KEPT_LINES = 1000;

/** A command of the devfile has failed. */
export class CommandError extends UserError {
  constructor(
    message: string,
    readonly status: number,
    readonly output: string[],
    options: UserErrorOptions,
  ) {
    super(message, options);
  }
}

/** A request of odo's own, as opposed to a command of the devfile. */
export function housekeeping(container: string, script: string, onDone?: () => void): Task {
  const onEnd = ({ status, stderr }: Reply): void => {
    if (status === 0) return onDone?.();
    throw new UserError(`odo's supervisor does not work in container "${container}".`, {
      detail: stderr.join('\n'),
      hint: "The image's entrypoint must run its arguments; or give the container `command: [tail, -f, /dev/null]`.",
    });
  };
  return { container, request: { script, onEnd } };
}

/** Takes the requests for this container from the front of a list: they can travel in one frame. */
export function takeFrame(tasks: Task[], container: string): Request[] {
  const end = tasks.findIndex((task) => !('request' in task) || task.container !== container);
  return tasks.splice(0, end === -1 ? tasks.length : end).flatMap((task) => ('request' in task ? [task.request] : []));
}

/** Runs a devfile's commands in a component's containers. */
export class Runner {
  /** The commands that have been run or started so far. */
  readonly begun = new Set<ExecAction>();
  /** The commands that are running now, each with its start time. */
  readonly running = new Map<ExecAction, number>();

  constructor(
    private readonly context: Context,
    private readonly target: ConnectedComponent,
    private readonly containers: Containers,
    private readonly options: RunnerOptions = {},
  ) {}

  /** @param expand may leave out a command's tasks, or add to them */
  tasksOf(actions: readonly Action[], expand: Expand = (_action, tasks) => tasks): Task[] {
    return actions.flatMap((action): Task[] => {
      if (action.kind === 'apply') return [{ work: () => this.apply(action.command) }];
      if (action.kind === 'parallel') {
        const branches = action.branches.map((branch) => this.tasksOf(branch, expand)).filter(({ length }) => length);
        return branches.length > 1 ? [{ work: (branch) => this.runTogether(branches, branch) }] : branches.flat();
      }
      const { streams } = this.options;
      const task: Task = streams
        ? { work: () => this.runAttached(action, streams) }
        : { container: action.exec.component, request: this.requestOf(action) };
      const previews = action.exec.previewUrl && !this.options.repeated;
      return expand(action, previews ? [{ work: () => this.preview(action) }, task] : [task]);
    });
  }

  /** Leaves an application alone unless it has crashed: then a save need not wait for the supervisor's next try. */
  revive(action: ExecAction): Task {
    const container = action.exec.component;
    const start = this.requestOf(action);
    const onEnd = (reply: Reply): void => {
      if (reply.status === 0 && reply.stdout.length === 0) return;
      start.onStart?.();
      start.onEnd(reply);
    };
    return {
      container,
      request: { script: reviveSupervised(this.programOf(action), this.neighboursOf(action)), onEnd },
    };
  }

  async run(all: readonly Task[], branch = ''): Promise<void> {
    const tasks = [...all];
    for (let [task] = tasks; task; [task] = tasks) {
      if ('request' in task) {
        const channel = await this.containers.channel(task.container, branch);
        await channel.send(takeFrame(tasks, task.container), this.context.signal);
      } else {
        tasks.shift();
        await task.work(branch);
      }
    }
  }

  private async apply(command: DevfileCommand): Promise<void> {
    await (await import('../apply/apply-command.js')).runApplyCommand(this.context, this.target, command, this.options);
  }

  private async preview(action: ExecAction): Promise<void> {
    await (await import('./watch/preview.js')).announcePreview(this.context, this.target, this.containers, action);
  }

  private programOf({ id, exec }: ExecAction): Program {
    const { platform } = this.target;
    const directory = exec.workingDir || (platform.can.runImages ? undefined : '${PROJECT_SOURCE}');
    const workingDir = directory && platform.resolvePath(this.containers.ref(exec.component), directory);
    return { id, commandLine: exec.commandLine, workingDir, env: exec.env };
  }

  private async runAttached(action: ExecAction, streams: ProgramStreams): Promise<void> {
    const { runUserProgram } = await import('../remote/user-program.js');
    const program = { argv: programArgv(this.programOf(action)), staysInImageFolder: true };
    const container = this.containers.ref(action.exec.component);
    const request = this.requestOf(action);
    request.onStart?.();
    const status = await runUserProgram(this.target.platform, container, program, streams, this.context.signal);
    request.onEnd({ status, stdout: [], stderr: [] });
  }

  private neighboursOf(action: ExecAction): ExecAction[] {
    return (this.options.servers ?? [action]).filter((other) => other.exec.component === action.exec.component);
  }

  private async runTogether(branches: Task[][], branch: string): Promise<void> {
    const runs = branches.map((tasks, n) => this.run(tasks, n === 0 ? branch : `${branch}/${n}`));
    await Promise.allSettled(runs);
    await Promise.all(runs);
  }

  private requestOf(action: ExecAction): Request {
    const { context, options } = this;
    const { id, exec, groupKind, supervised } = action;
    const command = { commandId: id, container: exec.component, commandLine: exec.commandLine, groupKind };
    const program = this.programOf(action);
    const keep = !!exec.hotReloadCapable && !action.whenChanged;
    const { begun, running } = this;
    const { component } = this.target;
    const show = projectPaths(this.target, this.containers.pods);
    const output: string[] = [];
    let step: OpenStep | undefined;
    const end = (error?: string): void => {
      running.delete(action);
      context.emit({ type: 'command-end', command, error });
      if (step) step.end(error === undefined);
      else if (error === undefined) context.emit({ type: 'success', text: `Ran "${id}"` });
    };
    const label = supervised ? `Starting "${id}"${keep ? ', unless it is running' : ''}` : `Running "${id}"`;
    return {
      script: supervised ? startSupervised(program, keep, this.neighboursOf(action)) : runToEnd(program),
      onStart() {
        begun.add(action);
        running.set(action, performance.now());
        // A step's progress would land in the middle of the output.
        if (options.showLog && !supervised) context.emit({ type: 'info', text: `${label}:` });
        else step = beginStep(context, label);
        context.emit({ type: 'command-start', command });
      },
      onLine(line, stream) {
        const text = show(exec.component, line);
        context.emit({ type: 'output', text, stream, quiet: !options.showLog });
        if (output.push(text) > 2 * KEPT_LINES) output.splice(0, KEPT_LINES);
      },
      onBreak: (error) => end(error.message),
      onEnd({ status }) {
        if (status === 0) return end();
        const message = `The ${groupKind ? `${groupKind} ` : ''}command "${id}" failed with status ${status}.`;
        end(message);
        const detail = (!options.showLog && output.join('\n')) || undefined;
        throw new CommandError(message, status, output, { detail, hint: lineEndsHint(component, exec, output) });
      },
    };
  }
}
