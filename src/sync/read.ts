import { createHash, hash } from 'node:crypto';
import * as fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { hasCode } from '../base/errors.js';
import type { Entry } from './file-index.js';
import { EXECUTABLE_START_BYTES, permissionsOf, toPosixPath } from './host.js';
import type { Candidate } from './scan.js';
import { unreadable, VANISHED } from './unreadable.js';

// The path may have become a link or a named pipe since the scan.
const OPEN_FLAGS = fs.constants.O_RDONLY | (fs.constants.O_NOFOLLOW ?? 0) | (fs.constants.O_NONBLOCK ?? 0);
const REPLACED = [...VANISHED, 'EISDIR', 'EINVAL', 'ENXIO', 'EAGAIN'];
/** Most files are read into this one buffer, which spares the garbage collector. */
const scratch = Buffer.allocUnsafe(64 * 1024);
const NOTHING = Buffer.alloc(0);

/** A file larger than this is never held in memory whole. */
export const LARGE_FILE_BYTES = 4 * 1024 * 1024;
/** It is read this much at a time. */
export const READ_BYTES = 256 * 1024;

function entryOf(candidate: Candidate, size: number, digest: string, start: Buffer | undefined): Entry {
  const { kind, modifiedMs, mode } = candidate;
  const stamp = size === candidate.size ? candidate.stamp : '';
  return { kind, size, modifiedMs, permissions: permissionsOf(mode, start), hash: digest, stamp };
}

function unlessReplaced<T>(path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, ...REPLACED)) return undefined;
    throw unreadable(path, error);
  }
}

function fill(descriptor: number, buffer: Buffer, expected = buffer.length): Buffer {
  let length = 0;
  for (let count = -1; count !== 0 && length < expected; length += count) {
    count = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
  }
  return buffer.subarray(0, length);
}

function readFile(path: string, size: number): Buffer {
  const descriptor = fs.openSync(path, OPEN_FLAGS);
  try {
    // The buffer is larger than the file was, which shows whether it has grown since the scan.
    const content = fill(descriptor, size < scratch.length ? scratch : Buffer.allocUnsafe(size + 1), Math.max(size, 1));
    return content.length > size ? Buffer.concat([content, readRest(descriptor)]) : content;
  } finally {
    fs.closeSync(descriptor);
  }
}

function readRest(descriptor: number): Buffer {
  return fill(descriptor, Buffer.allocUnsafe(Math.min(fs.fstatSync(descriptor).size, LARGE_FILE_BYTES)));
}

/**
 * A file's content or a link's target, valid until the next call, with an entry that describes exactly these bytes.
 * Returns nothing if the path was deleted or replaced.
 */
export function readSmall(root: string, candidate: Candidate): { entry: Entry; content: Buffer } | undefined {
  const { path, kind, size } = candidate;
  if (kind === 'folder') return { entry: entryOf(candidate, 0, '', undefined), content: NOTHING };
  const content = unlessReplaced(path, () =>
    kind === 'link' ? Buffer.from(toPosixPath(fs.readlinkSync(`${root}/${path}`))) : readFile(`${root}/${path}`, size),
  );
  return content && { entry: entryOf(candidate, content.length, hash('sha1', content, 'base64'), content), content };
}

/** The parts that have been read may belong to two versions of the file. */
export class ChangedWhileRead extends Error {}

/**
 * Hands a file over part by part. A part is valid until `consume` has settled.
 * @param stopsOnChange throws `ChangedWhileRead` as soon as the file is written to
 */
export async function readLarge(
  root: string,
  candidate: Candidate,
  signal?: AbortSignal,
  consume?: (part: Buffer) => Promise<void> | void,
  { stopsOnChange = false } = {},
): Promise<Entry | undefined> {
  const descriptor = unlessReplaced(candidate.path, () => fs.openSync(`${root}/${candidate.path}`, OPEN_FLAGS));
  if (descriptor === undefined) return undefined;
  const digest = createHash('sha1');
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  let start: Buffer | undefined;
  let size = 0;
  try {
    const opened = fs.fstatSync(descriptor);
    const isAsOpened = ({ size, mtimeMs }: fs.Stats): boolean => size === opened.size && mtimeMs === opened.mtimeMs;
    for (let more = true; more; await nextTurn()) {
      signal?.throwIfAborted();
      const part = unlessReplaced(candidate.path, () => fill(descriptor, buffer));
      if (!part) return undefined;
      if (stopsOnChange && !isAsOpened(fs.fstatSync(descriptor))) throw new ChangedWhileRead();
      start ??= Buffer.from(part.subarray(0, EXECUTABLE_START_BYTES));
      digest.update(part);
      await consume?.(part);
      size += part.length;
      // A file that keeps growing is taken as far as it went when it was opened, and looked at again.
      more = part.length === buffer.length && size <= opened.size;
    }
    const entry = entryOf(candidate, size, digest.digest('base64'), start);
    return fs.fstatSync(descriptor).mtimeMs === candidate.modifiedMs ? entry : { ...entry, stamp: '' };
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Computes the index entry of a path without keeping its content. */
export async function readEntry(root: string, candidate: Candidate, signal?: AbortSignal): Promise<Entry | undefined> {
  if (candidate.size <= LARGE_FILE_BYTES) return readSmall(root, candidate)?.entry;
  return readLarge(root, candidate, signal);
}

export function sameContent(a: Entry, b: Entry | undefined): boolean {
  // A link's own permissions mean nothing, and are not synced.
  return a.kind === b?.kind && a.hash === b.hash && (a.kind === 'link' || a.permissions === b.permissions);
}
