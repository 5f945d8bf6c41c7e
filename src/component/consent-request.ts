/** What a component may ask of the user's machine. See docs/security.md. */
import { resolve } from 'node:path';
import type { Position } from '../base/errors.js';
import { homeFolder, odoHomePath } from '../base/home.js';
import { isInFolder, leadsOutOf, realLocation } from '../base/links.js';
import { SYSTEM } from '../base/system.js';
import { repositoryAround } from '../sync/git/location.js';

export interface ConsentRequest {
  kind: 'local' | 'file' | 'build-option' | 'variable' | 'container-variable';
  /** The real path, the option as it is written, or the variable's name. */
  subject: string;
  position?: Position;
}

export const RUN_LOCALLY: ConsentRequest = { kind: 'local', subject: '' };

/** Completes "The component asks to …". */
export function describeRequest({ kind, subject }: ConsentRequest): string {
  switch (kind) {
    case 'local':
      return 'run its commands directly on this machine, as you';
    case 'file':
      return `read ${subject}, which is not among the files of its repository`;
    case 'build-option':
      return `build an image with the option ${subject}`;
    case 'variable':
      return `give your environment variable ${subject} to an image build`;
    case 'container-variable':
      return `give your environment variable ${subject} to a container`;
  }
}

/** A home folder that is in git holds keys and tokens, and every download would be part of that repository. */
function repositoryOf(folder: string): string | undefined {
  const top = repositoryAround(realLocation(folder))?.top;
  return top && !isInFolder(realLocation(homeFolder()), top) ? top : undefined;
}

/** Asks for nothing if the path, with its links resolved, is in the folder, in its git repository or in a fetched stack. */
export function fileRequests(folder: string, path: string, position?: Position): ConsentRequest[] {
  const absolute = resolve(folder, path);
  if (!leadsOutOf(folder, absolute)) return [];
  const allowed = [repositoryOf(folder), odoHomePath('cache', 'stacks')];
  if (allowed.some((top) => top && !leadsOutOf(top, absolute))) return [];
  return [{ kind: 'file', subject: realLocation(absolute), position }];
}

/** As `fileRequests`, for an address that git fetches. Git resolves a relative path against the current folder. */
export function remoteRequests(folder: string, address: string, position?: Position): ConsentRequest[] {
  const isFileUrl = /^file:\/\//i.test(address);
  // As git decides: a colon before the first slash makes a URL or an SSH address, unless it follows a drive letter.
  if (!isFileUrl && /^[^/]*:/.test(address) && !(SYSTEM.isWindows && /^[a-z]:/i.test(address))) return [];
  // Git expands `~`, decodes a URL and follows a link before `..`, so only a plain path can go unasked.
  if (isFileUrl || /^~|[^./\\][/\\]+\.\.([/\\]|$)/.test(address)) return [{ kind: 'file', subject: address, position }];
  const path = resolve(address);
  const [first] = [path, `${path}.git`].flatMap((each) => fileRequests(folder, each, position));
  return first ? [first] : [];
}
