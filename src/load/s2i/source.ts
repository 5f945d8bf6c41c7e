import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { UserError } from '../../base/errors.js';
import { withoutSecrets } from '../../base/http.js';
import { shortHash } from '../../base/names.js';
import type { S2iConfig } from '../../component/s2i-config.js';
import type { GitSource } from '../../devfile/model.js';
import { type Context, step, warn } from '../../base/context.js';
import { STATE_NAMES, statePath } from '../../base/state-paths.js';
import { refuseStateLinkOut } from '../../base/links.js';
import { allow } from '../../component/consent.js';
import { fileRequests, remoteRequests } from '../../component/consent-request.js';

export interface SourceFlags {
  local?: string;
  git?: string;
  ref?: string;
  binary?: string;
}

export function gitSourceOf({ SourceLocation = '', Ref }: S2iConfig): GitSource {
  return { remotes: { origin: SourceLocation }, checkoutFrom: Ref ? { revision: Ref } : undefined };
}

/** The folder to sync from and, for a binary, the one file of it. */
export function sourceOf(folder: string, config: S2iConfig): { syncFolder: string; file?: string } {
  const { SourceType, SourceLocation = '.', Ref } = config;
  if (SourceType === 'git') {
    return { syncFolder: statePath(folder, 's2iCheckoutPrefix') + shortHash(`${SourceLocation} ${Ref ?? ''}`) };
  }
  const path = resolve(folder, SourceLocation.replace(/^file:\/\//, ''));
  return SourceType === 'binary' ? { syncFolder: dirname(path), file: basename(path) } : { syncFolder: path };
}

function requirePath(path: string, kind: 'file' | 'folder'): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (kind === 'file' ? stats?.isFile() : stats?.isDirectory()) return;
  throw new UserError(`There is no ${kind} ${path} to take the sources from.`, {
    hint:
      kind === 'file' ? 'Build it first, or name another with --binary.' : 'Name another with `odo update --local`.',
  });
}

/** The keys of `config.yaml` for `--local`, `--git` or `--binary`. Naming a path is consent to read it. */
export function sourceSettings(folder: string, { local, git, ref, binary }: SourceFlags): S2iConfig {
  if (ref && !git) throw new UserError('--ref needs --git.', { hint: 'Name the repository too.' });
  if (git && /^https?:\/\/[^/]*@/.test(git)) {
    throw new UserError('The address of --git holds credentials, which would be saved in config.yaml.', {
      hint: "Leave them out: git's own credential helper is asked.",
    });
  }
  if (git) {
    const address = existsSync(git) ? resolve(git) : git;
    allow(folder, remoteRequests(folder, address));
    return { SourceType: 'git', SourceLocation: address, Ref: ref };
  }
  const given = binary ?? local;
  const path = given ? ([resolve(given), resolve(folder, given)].find(existsSync) ?? resolve(given)) : folder;
  if (given) requirePath(path, binary ? 'file' : 'folder');
  allow(folder, fileRequests(folder, path));
  const location = relative(folder, path).replaceAll(sep, '/') || './';
  return { SourceType: binary ? 'binary' : 'local', SourceLocation: location, Ref: undefined };
}

async function fetchCheckout(context: Context, config: S2iConfig, checkout: string, limitMs: number): Promise<void> {
  const [{ checkoutGit, isOwnCheckout, markCheckout, updateGit }, { makeFolderWhole }] = await Promise.all([
    import('../../catalog/git.js'),
    import('../../catalog/files.js'),
  ]);
  const deadline = AbortSignal.timeout(limitMs);
  const options = { signal: AbortSignal.any([context.signal, deadline]) };
  const source = gitSourceOf(config);
  try {
    if (isOwnCheckout(checkout)) return await updateGit(source, checkout, options);
    await makeFolderWhole(checkout, async (staging) => {
      await checkoutGit(source, staging, options);
      markCheckout(staging, checkout);
      rmSync(checkout, { recursive: true, force: true });
    });
  } catch (error) {
    if (!deadline.aborted) throw error;
    throw new UserError(`Fetching the sources took more than ${limitMs / 1000} s.`, {
      hint: 'Allow more with `odo preference set BuildTimeout`.',
    });
  }
  for (const name of readdirSync(dirname(checkout))) {
    const isOutdated = name.startsWith(STATE_NAMES.s2iCheckoutPrefix) && name !== basename(checkout);
    if (isOutdated) rmSync(join(dirname(checkout), name), { recursive: true, force: true });
  }
}

/** Makes sure that the sources are there; a git source is brought up to date. */
export async function prepareSource(
  context: Context,
  folder: string,
  config: S2iConfig,
  limitMs: number,
): Promise<void> {
  const { syncFolder, file } = sourceOf(folder, config);
  if (config.SourceType !== 'git') return requirePath(join(syncFolder, file ?? ''), file ? 'file' : 'folder');
  refuseStateLinkOut(syncFolder);
  try {
    const label = `Fetching ${withoutSecrets(config.SourceLocation ?? '')}`;
    await step(context, label, () => fetchCheckout(context, config, syncFolder, limitMs));
  } catch (error) {
    if (!(error instanceof UserError) || !existsSync(syncFolder)) throw error;
    warn(context, `${error.message} The sources that were fetched last are used.`, { hint: error.detail });
  }
}
