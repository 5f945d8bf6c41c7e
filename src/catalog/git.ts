import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../base/errors.js';
import { isHttpUrl, withoutSecrets } from '../base/http.js';
import { trace } from '../base/trace.js';
import type { GitSource } from '../devfile/model.js';
import { containedPath } from './files.js';
import { MissingProgramError } from '../base/launch.js';
import { REPOSITORY_VARIABLES, runProgram } from '../base/program.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { odoHomePath } from '../base/home.js';
import { realLocation } from '../base/links.js';
import { shortHash } from '../base/names.js';
import { readGitFile } from '../sync/git/location.js';

export interface GitOptions {
  signal?: AbortSignal;
  /** Sent as the password of the user `default`, to the remote's own host alone. */
  token?: string;
  /** Only these folders are checked out. */
  sparse?: string[];
  /** The whole history and every remote, for a folder that will be worked in. */
  history?: boolean;
}

interface Remote {
  name: string;
  url: string;
  revision?: string;
}

const TOKEN_HELPER = '!f() { printf "username=default\\npassword=%s\\n" "$ODO_GIT_TOKEN"; }; f';

export function chosenRemote({ remotes, checkoutFrom }: GitSource): Remote {
  const names = Object.keys(remotes);
  const name = checkoutFrom?.remote ?? (names.length === 1 ? names[0] : undefined);
  if (name === undefined || !names.includes(name)) {
    throw new UserError('It is not clear which git remote to fetch from.', {
      hint: `Set checkoutFrom.remote to one of the remotes (${names.join(', ') || 'there are none'}).`,
    });
  }
  const remote = { name, url: remotes[name]!, revision: checkoutFrom?.revision || undefined };
  const dashed = [remote.revision, ...Object.entries(remotes).flat()].find((word) => word?.startsWith('-'));
  if (!dashed) return remote;
  throw new UserError(`"${dashed}" is not a git remote or revision.`, { hint: 'Neither can start with a dash.' });
}

async function git(folder: string, args: string[], { url }: Remote, { signal, token }: GitOptions): Promise<string> {
  const helper = token && isHttpUrl(url) && URL.canParse(url) && `credential.${new URL(url).origin}.helper`;
  // The empty helper comes first, so that the user's own never stores the token.
  const settings = helper ? ['-c', `${helper}=`, '-c', `${helper}=${TOKEN_HELPER}`] : [];
  const env = {
    GIT_HTTP_LOW_SPEED_LIMIT: process.env.GIT_HTTP_LOW_SPEED_LIMIT ?? '1',
    GIT_HTTP_LOW_SPEED_TIME: process.env.GIT_HTTP_LOW_SPEED_TIME ?? '60',
    ...Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined])),
    GIT_ALLOW_PROTOCOL: 'http:https:ssh:git:file',
    GIT_TERMINAL_PROMPT: '0',
    LC_ALL: 'C',
    ODO_GIT_TOKEN: token,
  };
  trace(`git ${withoutSecrets(args.join(' '))}`);
  const argv = ['git', '-C', folder, ...settings, ...args];
  const result = await runProgram(argv, { env, signal, withoutTerminal: true }).catch((error: unknown) => {
    if (!(error instanceof MissingProgramError)) throw error;
    throw new UserError(`Fetching ${withoutSecrets(url)} needs git.`, { hint: 'Install git, and try again.' });
  });
  if (result.code === 0) return result.stdout.trim();
  throw new UserError(`Cannot fetch ${withoutSecrets(url)} with git.`, {
    detail: withoutSecrets(result.stderr.trim()),
    hint: 'Check the address and the revision. A private repository needs credentials.',
  });
}

/** Checks out a branch, tag or commit into a folder that is absent or empty. */
export async function checkoutGit(source: GitSource, folder: string, options: GitOptions = {}): Promise<void> {
  const remote = chosenRemote(source);
  const { name, url, revision } = remote;
  const inFolder = (...args: string[]): Promise<string> => git(folder, args, remote, options);
  // The files are for a Linux container, whatever this machine's line ends are.
  const plain = ['--quiet', '--no-checkout', '--config', 'core.autocrlf=false', '--origin', name];
  const clone = (...args: string[]): Promise<string> =>
    git('.', ['clone', ...plain, ...args, '--', url, folder], remote, options);
  try {
    await clone(...(options.history ? [] : ['--depth', '1']), ...(revision ? ['--branch', revision] : []));
  } catch (error) {
    // A shallow fetch fails for a commit, and on a server that only serves static files.
    if (!(error instanceof UserError && /not found in upstream|dumb http/.test(error.detail ?? ''))) throw error;
    await clone();
  }
  for (const [other, address] of Object.entries(options.history ? source.remotes : {})) {
    if (other !== name) await inFolder('remote', 'add', '--', other, address);
  }
  if (options.sparse?.length) {
    const folders = options.sparse.map((path) => `/${containedPath(path.replace(/^\//, ''), 'sparseCheckoutDirs')}`);
    await inFolder('sparse-checkout', 'set', '--no-cone', ...folders);
  }
  if (!revision?.startsWith('refs/')) return void (await inFolder('checkout', '--quiet', revision ?? 'HEAD', '--'));
  await inFolder('fetch', '--quiet', '--', name, revision);
  await inFolder('checkout', '--quiet', 'FETCH_HEAD', '--');
}

/** Brings a checkout that nobody edits up to date with its branch or tag. A commit cannot move. */
export async function updateGit(source: GitSource, folder: string, options: GitOptions = {}): Promise<void> {
  const remote = chosenRemote(source);
  const revision = remote.revision ?? 'HEAD';
  const inFolder = (...args: string[]): Promise<string> => git(folder, ['--git-dir=.git', ...args], remote, options);
  if (/^[0-9a-f]{7,}$/.test(revision) && (await inFolder('rev-parse', 'HEAD')).startsWith(revision)) return;
  await inFolder('fetch', '--quiet', '--', remote.name, revision);
  await inFolder('checkout', '--quiet', '--force', 'FETCH_HEAD', '--');
}

const MARK = join('.git', 'odo-checkout');

const markInHome = (folder: string): string => odoHomePath('cache', 'checkouts', shortHash(realLocation(folder), 32));

/** Notes that odo cloned `staging`, which is to become `folder`. */
export function markCheckout(staging: string, folder: string): void {
  const mark = randomUUID();
  writeFileSync(join(staging, MARK), mark, { mode: 0o600 });
  writeAtomically(markInHome(folder), mark, 0o600);
}

/** Git runs the hooks and programs that a checkout's settings name, so one that came with the project is never used. */
export function isOwnCheckout(folder: string): boolean {
  const mark = readIfPresent(markInHome(folder))?.toString();
  return !!mark && readGitFile(join(folder, MARK))?.toString() === mark;
}
