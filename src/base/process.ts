import { readFileSync } from 'node:fs';
import { hasCode } from './errors.js';
import { SYSTEM } from './system.js';

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, 'EPERM');
  }
}

/** Reads a file in Linux's `/proc/PID`. Returns '' on other systems, or if the process has exited or is hidden. */
export function readProcFile(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** The fields of `/proc/PID/stat` after the program's name, starting with the state. */
export function statFields(pid: number): string[] {
  const stat = readProcFile(pid, 'stat');
  return stat ? stat.slice(stat.lastIndexOf(')') + 2).split(' ') : [];
}

const START_TIME_FIELD = 19;

/** The start time distinguishes processes that reuse a PID. Only Linux provides it without running a program. */
export function startTimeOf(pid: number): string | undefined {
  return statFields(pid)[START_TIME_FIELD];
}

async function programOf(pid: number): Promise<string> {
  if (SYSTEM.hasProc) return readProcFile(pid, 'cmdline');
  const { runProgram } = await import('./program.js');
  const argv = SYSTEM.isWindows
    ? ['tasklist', '/fo', 'csv', '/nh', '/fi', `PID eq ${pid}`]
    : ['ps', '-o', 'command=', '-p', String(pid)];
  const result = await runProgram(argv).catch(() => undefined);
  return result?.stdout ?? '';
}

/** Whether the odo process that wrote its PID to a file is still running. Another program may have reused the PID. */
export async function isOdoRunning(pid: number, startTime?: string): Promise<boolean> {
  if (!isAlive(pid) || statFields(pid)[0] === 'Z') return false;
  const actual = startTimeOf(pid);
  if (startTime && actual) return startTime === actual;
  const program = await programOf(pid);
  return program === '' || /node|odo/i.test(program);
}

/** Whether this process is part of a CI job. */
export function isCi(): boolean {
  return !/^(|0|false|no|off)$/i.test(process.env.CI ?? '');
}
