import { existsSync, readdirSync, rmSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { isAlive } from '../../base/process.js';
import type { ForwardedPort } from '../../base/events.js';
import { sessionStatePath, stateFolder, statePath } from '../../base/state-paths.js';

/** odo 3's record of a running `dev`: one file for each process, and `devstate.json` for the first. */
export interface DevState {
  pid: number;
  platform: string;
  forwardedPorts: DevStatePort[] | null;
  apiServerPort?: number;
}

export interface DevStatePort {
  containerName: string;
  portName: string;
  isDebug: boolean;
  localAddress: string;
  localPort: number;
  containerPort: number;
  exposure?: string;
  protocol?: string;
}

const NOBODY: DevState = { pid: 0, platform: '', forwardedPorts: null };

const write = (path: string, state: DevState): void => writeAtomically(path, `${JSON.stringify(state, null, ' ')}\n`);

function isOwnAddress(address: string): boolean {
  if (/^(localhost|127(\.\d+){3}|0\.0\.0\.0|::1?)$/.test(address)) return true;
  return Object.values(networkInterfaces()).some((addresses) => addresses?.some((each) => each.address === address));
}

function readLive(path: string): DevState | undefined {
  try {
    const state = JSON.parse(readIfPresent(path)?.toString() ?? '') as DevState;
    // A repository can bring this file. Its addresses are shown as links, so they must be this machine's.
    const isOurs = (state.forwardedPorts ?? []).every(({ localAddress }) => isOwnAddress(localAddress));
    return isOurs && isAlive(state.pid) ? state : undefined;
  } catch {
    return undefined;
  }
}

function ownFiles(folder: string): string[] {
  const names = existsSync(stateFolder(folder)) ? readdirSync(stateFolder(folder)) : [];
  return names.filter((name) => /^devstate\.\d+\.json$/.test(name)).map((name) => join(stateFolder(folder), name));
}

export function toDevStatePort(port: ForwardedPort): DevStatePort {
  const { container, endpoint, url, ...rest } = port;
  return { containerName: container, portName: endpoint, ...rest };
}

/** Of every `watch` and `dev` that is running in this folder. */
export function readDevStates(folder: string): DevState[] {
  return ownFiles(folder).flatMap((path) => readLive(path) ?? []);
}

export function writeDevState(folder: string, details: Omit<DevState, 'pid'>): void {
  const state = { pid: process.pid, ...details };
  for (const path of ownFiles(folder)) if (!readLive(path)) rmSync(path, { force: true });
  write(sessionStatePath(folder, process.pid), state);
  const first = statePath(folder, 'devState');
  if ((readLive(first)?.pid ?? process.pid) === process.pid) write(first, state);
}

export function clearDevState(folder: string): void {
  rmSync(sessionStatePath(folder, process.pid), { force: true });
  const first = statePath(folder, 'devState');
  if (readLive(first)?.pid === process.pid) write(first, NOBODY);
}
