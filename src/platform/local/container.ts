import { once } from 'node:events';
import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { ConnectionError, UserError } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import { isAlive } from '../../base/process.js';
import { startProgram } from '../../base/program.js';
import { SYSTEM } from '../../base/system.js';
import { readJson, writePrivately } from '../hosted/store.js';
import type { ContainerState } from '../platform.js';
import { observe } from './file-events.js';
import keeperScript from './keeper.sh?text';
import { MARK_VARIABLE, markValue, withVisibleMark } from './mark.js';
import type { MountTable } from './mounts.js';
import { isRunningIn } from './processes.js';

export interface ContainerConfig {
  argv: string[];
  env: Record<string, string>;
  cwd: string;
  mounts: MountTable;
  restart: 'always' | 'once';
}

/** A followed log asks for the state at each write, and without `/proc` an answer takes a run of `ps`. */
const KEEPER_TRUSTED_MS = SYSTEM.hasProc ? 0 : 1000;

/** A container of the local platform: a folder, and a supervisor process (the keeper) that outlives the CLI. */
export class LocalContainer {
  private seenKeeper?: { pid: number; at: number };

  constructor(
    readonly name: string,
    readonly folder: string,
  ) {}

  get logFile(): string {
    return join(this.folder, 'log');
  }

  get config(): ContainerConfig {
    const config = readJson<ContainerConfig>(join(this.folder, 'config.json'));
    if (!config) throw new ConnectionError(`Container "${this.name}" no longer exists.`);
    return config;
  }

  get keeperPid(): number | undefined {
    return this.lastReport()?.pid;
  }

  configure(config: ContainerConfig): void {
    writePrivately(join(this.folder, 'config.json'), JSON.stringify(config, null, 2));
  }

  /** Returns the container's variables on top of this machine's, which the host's toolchain needs. */
  environment(): NodeJS.ProcessEnv {
    const { env } = this.config;
    const { PORT, ...inherited } = process.env;
    const PATH = [env.PATH, process.env.PATH].filter(Boolean).join(delimiter);
    return { ...inherited, ...env, PATH, [MARK_VARIABLE]: markValue(`${this.folder}/`) };
  }

  /** The words with which to start a program as a process of this container. */
  marked(argv: string[]): string[] {
    return withVisibleMark(argv, `${this.folder}/`);
  }

  async start(signal?: AbortSignal): Promise<void> {
    const { argv, cwd, restart } = this.config;
    const env = this.environment();
    checkProgramExists(this.name, argv[0] ?? '', env.PATH ?? '');
    const log = fs.openSync(this.logFile, 'a', 0o600);
    // The keeper has a different mark, so that it does not kill itself when it kills the container's processes.
    const keeperPath = `${this.folder}/keeper`;
    const shell = withVisibleMark(['/bin/sh', '-c', keeperScript, 'odo-keeper'], keeperPath);
    const keeper = startProgram([...shell, this.folder, restart, ...this.marked(argv)], {
      cwd,
      env: { ...env, [MARK_VARIABLE]: markValue(keeperPath) },
      detached: true,
      stdio: ['ignore', log, log],
    });
    fs.closeSync(log);
    keeper.unref();
    await once(keeper, 'spawn');
    for await (const reportedPid of observe([this.folder], () => this.keeperPid, signal)) {
      if (reportedPid === keeper.pid || keeper.exitCode !== null || keeper.signalCode) return;
    }
    signal?.throwIfAborted();
  }

  state(): ContainerState | undefined {
    const report = this.lastReport();
    if (!report) return undefined;
    const { pid, restarts, code } = report;
    const lastExit = Number.isNaN(code) ? undefined : { code, reason: code === 0 ? 'Completed' : 'Error' };
    return { name: this.name, running: report.running && this.isKeeper(pid), restarts, lastExit };
  }

  async waitForExit(signal: AbortSignal): Promise<number> {
    for await (const state of observe([this.folder], () => this.state(), signal)) {
      // Read again, since the keeper may have written its status and exited between the two checks in `state`.
      if (!state?.running) return this.state()?.lastExit?.code ?? 137;
    }
    throw signal.reason;
  }

  private isKeeper(pid: number): boolean {
    const at = performance.now();
    if (this.seenKeeper?.pid === pid && at - this.seenKeeper.at < KEEPER_TRUSTED_MS) return isAlive(pid);
    this.seenKeeper = isRunningIn(this.folder, pid) ? { pid, at } : undefined;
    return this.seenKeeper !== undefined;
  }

  private lastReport(): { running: boolean; pid: number; restarts: number; code: number } | undefined {
    const line = readIfPresent(join(this.folder, 'status'))?.toString().split('\n').at(-2);
    if (!line) return undefined;
    const [state, pid, restarts, code] = line.split(' ');
    return { running: state === 'running', pid: Number(pid), restarts: Number(restarts), code: Number(code) };
  }
}

function checkProgramExists(container: string, program: string, path: string): void {
  const isRelativePath = program.includes('/') && !program.startsWith('/');
  const candidates = program.includes('/') ? [program] : path.split(delimiter).map((folder) => join(folder, program));
  if (isRelativePath || candidates.some((candidate) => fs.existsSync(candidate))) return;
  throw new UserError(`Container "${container}" runs "${program}", which this machine does not have.`, {
    hint: 'The local platform uses no image. Install that program, or use --platform podman, docker or cluster.',
  });
}
