import { existsSync } from 'node:fs';
import { UserError } from '../../base/errors.js';
import type { Component, ComponentSettings } from '../../component/component.js';
import { addToGitignore, s2iConfigPath } from '../../component/folder.js';
import { readPreferences } from '../../component/preferences.js';
import { configError, faultsOf, readS2iConfig, type S2iConfig } from '../../component/s2i-config.js';
import { type S2iBuilder, describeBuilder } from '../../component/s2i/builder.js';
import { s2iDevfile } from '../../component/s2i/devfile.js';
import { type LoadedDevfile, loadDevfile } from '../../devfile/load.js';
import { namedPlatform } from '../connect.js';
import type { Context } from '../../base/context.js';
import { devfileFetcher } from '../fetcher.js';
import { recallBuilder, rememberBuilder } from './builder-record.js';
import { prepareSource, sourceOf } from './source.js';
import { statePath } from '../../base/state-paths.js';
import { CAPABILITIES } from '../../platform/capabilities.js';
import { requireConsent } from '../../component/consent.js';

export type CheckedConfig = S2iConfig & { Type: string };

/** Why a component was loaded without knowing its builder. It can be described and deleted, but not pushed. */
const unresolved = new Map<string, UserError>();

export function checkedConfig(folder: string): CheckedConfig {
  const config = readS2iConfig(folder) ?? {};
  const [fault] = faultsOf(config);
  if (fault) throw configError(folder, fault);
  const needsLocation = (config.SourceType ?? 'local') !== 'local' && !config.SourceLocation;
  if (config.Type && !needsLocation) return { ...config, Type: config.Type };
  const key = config.Type ? 'SourceLocation' : 'Type';
  throw configError(folder, {
    path: [],
    message: `The component has no ${key}.`,
    hint: `Run \`odo config set ${key} VALUE\`.`,
  });
}

/** An image's labels are asked for once. An ImageStream's tag moves, so it is looked at again now and then. */
export async function builderOf(
  context: Context,
  folder: string,
  { Type, Project }: CheckedConfig,
): Promise<S2iBuilder> {
  const known = recallBuilder(folder, Type);
  if (known && (known.builder.image === Type || known.ageMs < readPreferences().registryCacheMs)) return known.builder;
  const { resolveBuilder } = await import('./builder.js');
  const builder = await resolveBuilder(context, Type, Project).catch((error: unknown) => {
    if (known && error instanceof UserError) return known.builder;
    throw error;
  });
  rememberBuilder(folder, Type, builder);
  return builder;
}

/** Where `odo link` and `odo service create` put what `config.yaml` has no key for. */
function additionsPath(folder: string): string {
  return statePath(folder, 's2iAdditions');
}

export async function loadAdditions(context: Context, folder: string): Promise<LoadedDevfile | undefined> {
  const path = additionsPath(folder);
  return existsSync(path) ? loadDevfile(path, { fetcher: devfileFetcher(context) }) : undefined;
}

/** What `config.yaml` says, under the keys of `env.yaml`. */
export function settingsOf({ Name, Project, Application, DebugPort, Ignore, Url }: S2iConfig): ComponentSettings {
  const settings = { Name, Project, AppName: Application, DebugPort, Ignore, Url };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

/** An S2I component as a devfile, so that there is one push. */
export async function loadS2i(
  context: Context,
  folder: string,
): Promise<LoadedDevfile & Pick<Component, 'devfilePath' | 'settings' | 'syncFolder' | 's2i'>> {
  // This carries out `--trust=false`, as reading a devfile does.
  await requireConsent(context, folder, []);
  const config = checkedConfig(folder);
  unresolved.delete(folder);
  const builder = await builderOf(context, folder, config).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    unresolved.set(folder, error);
    return describeBuilder(config.Type, []);
  });
  const { syncFolder, file } = sourceOf(folder, config);
  const devfile = s2iDevfile(config, builder, file);
  const additions = await loadAdditions(context, folder);
  devfile.components?.push(...(additions?.devfile.components ?? []));
  return {
    s2i: true,
    devfile,
    devfilePath: additionsPath(folder),
    syncFolder: syncFolder === folder ? undefined : syncFolder,
    settings: settingsOf(config),
    warnings: [],
    sourceFiles: [...new Set([s2iConfigPath(folder), additionsPath(folder), ...(additions?.sourceFiles ?? [])])],
    locate: (path) => additions?.locate(path),
  };
}

/** `config.yaml` and its additions describe the component; the rest of `.odo` is local state. */
export function ignoreS2iState(folder: string): void {
  addToGitignore(folder, ['.odo/*', '!.odo/config.yaml', '!.odo/additions.yaml', '!.odo/kubernetes']);
}

export async function prepareS2i(context: Context, component: Component): Promise<void> {
  const { folder, preferences } = component;
  if (!CAPABILITIES[namedPlatform(context, component) ?? 'cluster'].runImages) {
    throw new UserError('An S2I component runs inside its builder image, and the local platform has no images.', {
      hint: 'Push it with --platform cluster, podman or docker.',
    });
  }
  const failure = unresolved.get(folder);
  if (failure) throw failure;
  ignoreS2iState(folder);
  await prepareSource(context, folder, checkedConfig(folder), preferences.buildTimeoutMs);
}
