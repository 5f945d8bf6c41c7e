import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';

/** Asks until the answer is true, and says whether it was in time. */
export async function until(isDone, { everyMs = 20, timeoutMs = 120_000 } = {}) {
  const deadline = performance.now() + timeoutMs;
  while (!(await isDone())) {
    if (performance.now() > deadline) return false;
    await delay(everyMs);
  }
  return true;
}

export class Process {
  output = '';

  constructor(argv, options) {
    this.argv = argv;
    const began = performance.now();
    this.child = spawn(argv[0], argv.slice(1), options);
    this.child.stdin.on('error', () => {});
    for (const stream of [this.child.stdout, this.child.stderr]) stream.on('data', (text) => (this.output += text));
    this.closed = once(this.child, 'close').then(([code]) => ({ code, ms: performance.now() - began }));
    this.closed.catch((error) => (this.output += error.message));
  }

  get running() {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  failure(what) {
    return new Error(`${this.argv.join(' ')} ${what}:\n${this.output.slice(-3000)}`);
  }

  /** Resolves to its output, and the time that it ran. */
  async finish(input = '') {
    this.child.stdin.end(input);
    const { code, ms } = await this.closed;
    if (code !== 0) throw this.failure(`ended with ${code}`);
    return { ms, output: this.output };
  }

  async waitFor(pattern, from = 0, timeoutMs = undefined) {
    const isSeen = () => pattern.test(this.output.slice(from));
    await until(() => isSeen() || !this.running, { timeoutMs });
    if (!isSeen()) throw this.failure(`did not print ${pattern}`);
  }

  /** With no chance to tidy up, which takes some tools long; the namespace goes anyway. */
  kill() {
    if (this.running) for (const pid of familyOf(this.child.pid)) tolerate(() => process.kill(pid, 'SIGKILL'));
  }

  /** Of the process and its descendants. */
  residentMegabytes() {
    return this.sum((pid) => megabytesIn(fs.readFileSync(`/proc/${pid}/status`, 'utf8'), 'VmRSS'));
  }

  /** The scheduler counts nanoseconds for each thread. The ticks of `stat` are too coarse for an idle process. */
  cpuMs() {
    const threadMs = (pid, id) => parseInt(fs.readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8')) / 1e6;
    return this.sum((pid) => fs.readdirSync(`/proc/${pid}/task`).reduce((ms, id) => ms + threadMs(pid, id), 0));
  }

  sum(read) {
    return familyOf(this.child.pid).reduce((total, pid) => total + (tolerate(() => read(pid)) ?? 0), 0);
  }
}

export function megabytesIn(status, field) {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)[1]) / 1024;
}

function familyOf(pid) {
  const threads = tolerate(() => fs.readdirSync(`/proc/${pid}/task`)) ?? [];
  const lists = threads.map((id) => tolerate(() => fs.readFileSync(`/proc/${pid}/task/${id}/children`, 'utf8')) ?? '');
  return [pid, ...lists.join(' ').split(' ').filter(Boolean).map(Number).flatMap(familyOf)];
}

/** A process may end at any moment. */
function tolerate(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}
