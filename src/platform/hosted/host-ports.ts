import { lstatSync, mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import { odoHomePath } from '../../base/home.js';
import { shortHash } from '../../base/names.js';
import type { PodRecord, Store } from './store.js';
import { createExclusively, removeStale } from '../../base/lock.js';
import { SYSTEM } from '../../base/system.js';

// This range is above the ports that `watch` forwards from, and below the system's ephemeral ports.
const FIRST_SPARE_PORT = 21_000;
const SPARE_PORTS = 9_000;

/** A manifest can give any text for a port, and a port becomes a file's name and an engine's argument. */
export function checkHostPort(port: unknown): number {
  if (/^[1-9]\d{0,4}$/.test(String(port)) && Number(port) <= 65_535) return Number(port);
  throw new UserError(`${JSON.stringify(port)} is not a port.`, { hint: 'Give a number from 1 to 65535.' });
}

/** Anyone can create a name in the temporary folder first. If someone has, the notes are kept in the home folder. */
function notesFolder(): string {
  const uid = process.getuid?.();
  const shared = join(tmpdir(), `odo-ports-${uid ?? 0}`);
  if (!lstatSync(shared, { throwIfNoEntry: false })) mkdirSync(shared, { recursive: true, mode: 0o700 });
  const stats = lstatSync(shared);
  if (stats.isDirectory() && (uid === undefined || (stats.uid === uid && (stats.mode & 0o022) === 0))) return shared;
  const own = odoHomePath('ports');
  mkdirSync(own, { recursive: true, mode: 0o700 });
  return own;
}

/**
 * Reserves a host port for a pod, if it is free. An app binds its port only after its build, so a reservation file in
 * the temporary folder stops other pods from taking the port while this pod exists.
 */
export async function reservePort(store: Store, pod: PodRecord, port: number): Promise<boolean> {
  const note = join(notesFolder(), String(checkHostPort(port)));
  const earlier = readIfPresent(note)?.toString();
  const [uid = '', recordFile = ''] = earlier?.split('\n') ?? [];
  if (earlier !== undefined && !readIfPresent(recordFile)?.includes(uid)) removeStale(note, earlier);
  return createExclusively(note, `${pod.uid}\n${store.podPath(pod.key, 'pod.json')}`) && (await isFree(port));
}

/** The search starts at the same port for every pod of a workload, so that its URL does not change. */
export async function reserveSparePort(store: Store, pod: PodRecord, containerPort: number): Promise<number> {
  const start = parseInt(shortHash(`${store.podPath(pod.key)}:${containerPort}`), 16);
  for (let step = 0; step < SPARE_PORTS; step++) {
    const port = FIRST_SPARE_PORT + ((start + step) % SPARE_PORTS);
    if (await reservePort(store, pod, port)) return port;
  }
  throw new UserError(`No port from ${FIRST_SPARE_PORT} to ${FIRST_SPARE_PORT + SPARE_PORTS - 1} is free.`);
}

async function isFree(port: number): Promise<boolean> {
  return (await canListen(port, '127.0.0.1')) && (!SYSTEM.bindsOverlap || (await canListen(port)));
}

function canListen(port: number, host?: string): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(false));
    server.listen({ port, host }, () => server.close(() => resolve(true)));
  });
}
