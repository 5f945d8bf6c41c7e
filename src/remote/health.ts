/** The script that looks at a container's commands and ports, and the parser of its output. */
import { shellQuote } from '../base/shell.js';
import { parseLsof, socketsOfProcess } from './lsof.js';
import { valueIn, valuesIn } from './notes.js';
import type { ProgramState } from './programs.js';
import { compact } from './shell-text.js';
import health from './shell/health.sh?text';
import processTree from './shell/process-tree.sh?text';
import sockets from './shell/sockets.sh?text';

export interface ProgramRun extends Omit<ProgramState, 'key'> {
  /** Differs at each start. */
  pid: number;
  /** Above 0 once it has crashed, until a push starts it. */
  failures: number;
  ageSeconds: number;
}

export interface Socket {
  protocol: 'tcp' | 'udp';
  port: number;
  loopback: boolean;
  inode: string;
}

export type BuildState =
  { state: 'running' | 'interrupted' } | { state: 'failed'; reason: string; exitCode?: number; lastLines: string[] };

export interface ContainerReport {
  programs: ProgramRun[];
  /** Absent on a system with neither `/proc/net` nor `lsof`. */
  sockets?: Socket[];
  debugPort?: number;
  /** Whether a push has run to its end here. */
  built: boolean;
  build?: BuildState;
  /** False if the supervisor was rewriting a file while it was read. */
  isWhole: boolean;
}

/** Holds a socket in place of a command: some other process of the container. */
export const THE_CONTAINER = '';

export interface Holders {
  /** By inode: a command's name, or `THE_CONTAINER`. */
  known: Map<string, string>;
  /** Who may hold the rest, because one of its processes cannot be looked into. */
  hidden?: string;
  /** The commands that have started a process with Python's `multiprocessing`. */
  pythonParents?: string[];
}

/** Finding the holders of sockets takes a few programs, so it is asked for only when there is a new socket. */
export function healthScript(withHolders: boolean): string {
  return withHolders
    ? `${compact(processTree + health + sockets)}odo_print_state; odo_print_holders; echo end`
    : `${compact(health)}odo_print_state; echo end`;
}

/** The script as a channel's request. The subshell keeps its variables and functions out of the channel's shell. */
export const inSubshell = (script: string): string => `(eval ${shellQuote(script)})`;

const SOCKET_ROW = /^ *\d+: ([\dA-F]+):([\dA-F]{4}) [\dA-F:]+ (0A|07) (?:\S+ +){5}(\d+)/;
/** 127.0.0.0/8, the same mapped into IPv6, and ::1. Each group of four bytes is in the processor's byte order. */
const LITTLE_ENDIAN_LOOPBACK = /^((0{16}FFFF0000)?.{6}7F|0{24}01000000)$/;
const BIG_ENDIAN_LOOPBACK = /^((0{20}FFFF)?7F0000..|0{31}1)$/;

function parseSockets(lines: string[]): Socket[] | undefined {
  const [begins, ...fields] = valuesIn(lines, 'lsof');
  if (begins) return parseLsof(fields);
  let protocol: Socket['protocol'] | undefined;
  const found = lines.flatMap((line): Socket[] => {
    if (line.startsWith('table ')) protocol = line.includes('udp') ? 'udp' : 'tcp';
    const [, address = '', port = '', state, inode] = SOCKET_ROW.exec(line) ?? [];
    if (!protocol || !inode || (protocol === 'tcp' && state !== '0A')) return [];
    const loopback = LITTLE_ENDIAN_LOOPBACK.test(address) || BIG_ENDIAN_LOOPBACK.test(address);
    return [{ protocol, port: parseInt(port, 16), loopback, inode }];
  });
  return protocol && found;
}

function parseBuild(lines: string[]): BuildState | undefined {
  const [state, code] = valueIn(lines, 'build').split(' ');
  if (state === 'running' || state === 'interrupted') return { state };
  const [reason = '', ...lastLines] = valuesIn(lines, 'build-text');
  return state === 'failed' ? { state, reason, exitCode: Number(code) || undefined, lastLines } : undefined;
}

export function parseReport(lines: string[]): ContainerReport {
  const now = Number(valueIn(lines, 'now'));
  const rows = valuesIn(lines, 'program');
  const programs = rows.flatMap((row): ProgramRun[] => {
    const match = /^(\S+)\.state (running|exited|crashed) (\d+) \S+ (\d+) (\d+) (\d+)$/.exec(row);
    if (!match) return [];
    const [exitCode = 0, pid = 0, failures = 0, started = 0] = match.slice(3).map(Number);
    const status = match[2] as ProgramRun['status'];
    return [{ id: match[1] ?? '', status, exitCode, pid, failures, ageSeconds: now - started }];
  });
  return {
    programs,
    sockets: parseSockets(lines),
    debugPort: Number(valueIn(lines, 'debug-port')) || undefined,
    built: valueIn(lines, 'built') !== '',
    build: parseBuild(lines),
    isWhole: programs.length === rows.length && lines.at(-1) === 'end',
  };
}

export function parseHolders(lines: string[]): Holders {
  const holders: Holders = { known: new Map() };
  let holder: string | undefined;
  for (const line of lines) {
    holder = /^holder (\S*)\.pid$/.exec(line)?.[1] ?? holder;
    if (holder === undefined) continue;
    const inode = /socket:\[(\d+)\]$/.exec(line)?.[1];
    if (inode && !holders.known.has(inode)) holders.known.set(inode, holder);
    for (const pid of valueIn([line], 'processes').match(/\d+/g) ?? [])
      holders.known.set(socketsOfProcess(pid), holder);
    if (line === 'python-parent') (holders.pythonParents ??= []).push(holder);
    if (line.endsWith('Permission denied')) holders.hidden ??= holder;
  }
  return holders;
}
