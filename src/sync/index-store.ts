import { closeSync, existsSync, lstatSync, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { FileIndex, type Entry, type EntryKind } from './file-index.js';
import { isContainedPath } from './paths.js';
import { platformIndexPath, signaturesFolder, statePath } from '../base/state-paths.js';
import { fileStampOf } from './scan.js';
import { SignatureStore } from './signature-store.js';

/** `Size` and `LastModifiedDate` are the fields that odo 2 and 3 write. */
interface StoredEntry {
  Size: number;
  LastModifiedDate: string;
  Kind: EntryKind;
  Mode: number;
  Hash: string;
  Stamp: string;
}

interface StoredIndex {
  Platform?: string;
  Layout?: string;
  Token?: string;
  Files?: Record<string, Partial<StoredEntry> | null>;
}

const WRITE_CHUNK = 64 * 1024;
/** How an index began before odo asked for consent. `Revision` now comes before `Platform`. */
const EARLIER_HEAD = '{"kind":"FileIndex","apiVersion":"v1","Platform":';
const STAMPS_COMPARED = 50;

function parse(path: string): StoredIndex {
  const text = readIfPresent(path)?.toString();
  try {
    return (JSON.parse(text ?? '{}') as StoredIndex | null) ?? {};
  } catch {
    // The index is only a cache: without it, the files are compared with the container's.
    return {};
  }
}

/** Only a push path leads out of the project, and then it decides the place in the container. */
function isScannedPath(path: string, isMapped: boolean): boolean {
  return isContainedPath(isMapped ? path.replace(/^\.\.(\/\.\.)*(?=\/|$)/, 'above') : path);
}

function toEntry(path: string, stored: Partial<StoredEntry> | null, isMapped: boolean): Entry | undefined {
  const { Kind: kind, Size: size, Mode: permissions, Hash: hash, Stamp: stamp } = stored ?? {};
  const modifiedMs = Date.parse(stored?.LastModifiedDate ?? '');
  if (!isScannedPath(path, isMapped) || Number.isNaN(modifiedMs)) return undefined;
  if (kind !== 'file' && kind !== 'folder' && kind !== 'link') return undefined;
  if (typeof size !== 'number' || typeof permissions !== 'number') return undefined;
  if (typeof hash !== 'string' || typeof stamp !== 'string') return undefined;
  return { kind, size, modifiedMs, permissions, hash, stamp };
}

function hasEarlierHead(path: string): boolean {
  if (!existsSync(path) || !lstatSync(path).isFile()) return false;
  const head = Buffer.alloc(EARLIER_HEAD.length);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, head);
    return head.toString() === EARLIER_HEAD;
  } finally {
    closeSync(descriptor);
  }
}

function hasStamp(path: string, stamp: string): boolean {
  return existsSync(path) && fileStampOf(lstatSync(path), Date.now()) === stamp;
}

/**
 * The platforms to which a release that asked for no consent pushed this very folder. A repository can bring an index,
 * but not one with the inode number and change time that a file gets on this machine.
 */
export function platformsOfEarlierRelease(folder: string): string[] {
  const others = ['cluster', 'podman', 'docker', 'local'].map((platform) => platformIndexPath(folder, platform));
  return [statePath(folder, 'fileIndex'), ...others].filter(hasEarlierHead).flatMap((path) => {
    const { Platform, Files } = parse(path);
    const stamped = Object.entries(Files ?? {}).filter(([file, entry]) => entry?.Stamp && isContainedPath(file));
    const isGenuine = stamped
      .slice(0, STAMPS_COMPARED)
      .some(([file, entry]) => hasStamp(join(folder, file), String(entry?.Stamp)));
    return isGenuine ? [String(Platform)] : [];
  });
}

/** The index on disk. A second platform that shares the folder gets a file of its own. */
export class IndexStore {
  readonly signatures: SignatureStore;
  private path: string;
  private version = '';

  /** @param layout describes the push paths, if any. An index written for other push paths is not used. */
  constructor(
    private readonly folder: string,
    private readonly platform: string,
    private readonly layout: string,
  ) {
    this.path = statePath(folder, 'fileIndex');
    this.signatures = new SignatureStore(signaturesFolder(folder, platform));
  }

  load(): FileIndex {
    const own = platformIndexPath(this.folder, this.platform);
    if (existsSync(own)) this.path = own;
    let stored = parse(this.path);
    if (typeof stored.Platform === 'string' && stored.Platform !== this.platform) [this.path, stored] = [own, {}];
    this.version = this.currentVersion();

    const index = new FileIndex();
    if (typeof stored.Token !== 'string' || stored.Layout !== this.layout || !stored.Files) return index;
    for (const path in stored.Files) {
      const entry = toEntry(path, stored.Files[path] ?? null, this.layout !== '');
      if (!entry) return new FileIndex();
      index.set(path, entry);
    }
    index.token = stored.Token;
    return index;
  }

  save(index: FileIndex): void {
    writeAtomically(this.path, this.serialise(index));
    this.version = this.currentVersion();
    this.signatures.keepOnly(index);
  }

  /** Whether another process has written the file since this one read or wrote it. */
  changedElsewhere(): boolean {
    return this.currentVersion() !== this.version;
  }

  private currentVersion(): string {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.ctimeMs} ${stats.size}` : '';
  }

  private *serialise(index: FileIndex): Generator<string> {
    const head = { kind: 'FileIndex', apiVersion: 'v1', Revision: 2, Platform: this.platform, Layout: this.layout };
    let text = `${JSON.stringify({ ...head, Token: index.token }).slice(0, -1)},"Files":{`;
    let separator = '';
    for (const [path, { kind, size, modifiedMs, permissions, hash, stamp }] of index.below('')) {
      const LastModifiedDate = new Date(modifiedMs).toISOString();
      const stored: StoredEntry = {
        Size: size,
        LastModifiedDate,
        Kind: kind,
        Mode: permissions,
        Hash: hash,
        Stamp: stamp,
      };
      text += `${separator}${JSON.stringify(path)}:${JSON.stringify(stored)}`;
      separator = ',';
      if (text.length < WRITE_CHUNK) continue;
      yield text;
      text = '';
    }
    yield `${text}}}\n`;
  }
}
