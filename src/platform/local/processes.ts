import * as fs from 'node:fs';
import { Backoff } from '../../base/backoff.js';
import { poll } from '../../base/poll.js';
import { isAlive, readProcFile, statFields } from '../../base/process.js';
import { runProgramSync } from '../../base/program.js';
import { SYSTEM } from '../../base/system.js';
import { markWord } from './mark.js';

interface ProcessInfo {
  pid: number;
  parent: number;
  group: number;
  /** Text that contains the process's environment variables. From `ps`, it has the arguments too. */
  environment: string;
}

const LONGEST_PAUSE_MS = 100;
const PS_LIMIT_MS = 60_000;
const KILL_LIMIT_MS = 2000;

function fromProc(pid: number): ProcessInfo[] {
  const [state, parent, group] = statFields(pid);
  if (!state || state === 'Z') return [];
  return [{ pid, parent: Number(parent), group: Number(group), environment: readProcFile(pid, 'environ') }];
}

function fromPs(only?: number): ProcessInfo[] {
  const chosen = only === undefined ? ['-A'] : ['-p', String(only)];
  const columns = ['pid', 'ppid', 'pgid', 'state', 'command'].flatMap((name) => ['-o', `${name}=`]);
  const table = runProgramSync(['/bin/ps', '-Eww', ...chosen, ...columns], { timeoutMs: PS_LIMIT_MS });
  return [...table.stdout.matchAll(/^\s*(\d+)\s+(\d+)\s+(\d+)\s+[^Z\s]\S*\s+(.*)$/gm)].map(
    ([, pid, parent, group, environment = '']) => ({
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      environment,
    }),
  );
}

/** Lists the running processes, or only the one with the given PID. */
export function listProcesses(only?: number): ProcessInfo[] {
  if (!SYSTEM.hasProc) return fromPs(only);
  return (only === undefined ? fs.readdirSync('/proc').map(Number).filter(Boolean) : [only]).flatMap(fromProc);
}

const isMarked = (info: ProcessInfo, folder: string): boolean => info.environment.includes(markWord(`${folder}/`));

/** Whether the process belongs to this folder. False if another program has reused the PID. */
export function isRunningIn(folder: string, pid: number): boolean {
  return isAlive(pid) && listProcesses(pid).some((info) => isMarked(info, folder));
}

/** Finds the marked and `known` processes, plus their descendants and process groups, which may lack the marker. */
function relatedProcesses(folder: string, known: ReadonlySet<number>): Set<number> {
  const all = listProcesses().filter(({ pid }) => pid !== process.pid);
  const family = new Set(all.filter((info) => known.has(info.pid) || isMarked(info, folder)).map(({ pid }) => pid));
  for (const member of family) {
    for (const { pid, parent, group } of all) if (parent === member || group === member) family.add(pid);
  }
  return family;
}

/** Returns the number of processes that received the signal. */
export function send(pids: Iterable<number>, signal: NodeJS.Signals): number {
  let reached = 0;
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
      reached++;
    } catch {
      // The process has just exited, or now belongs to another user.
    }
  }
  return reached;
}

/** Asks the keepers to stop. When they have, or the grace period ends, kills every remaining process of the folder. */
export async function endProcesses(folder: string, keepers: number[], graceMs: number): Promise<void> {
  let family = relatedProcesses(folder, new Set());
  const living = (): number[] => keepers.filter((pid) => isRunningIn(folder, pid));
  send(living(), 'SIGTERM');
  // They are not our child processes, so there is no exit event and we must poll.
  await poll({ backoff: new Backoff(2, LONGEST_PAUSE_MS) }, graceMs, () => living().length === 0);
  await poll({ backoff: new Backoff(2, LONGEST_PAUSE_MS) }, KILL_LIMIT_MS, () => {
    family = relatedProcesses(folder, family);
    return send(family, 'SIGKILL') === 0;
  });
}
