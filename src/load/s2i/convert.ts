import { basename, join, relative, sep } from 'node:path';
import { UserError } from '../../base/errors.js';
import { writeAtomically } from '../../base/files.js';
import { toDnsLabel } from '../../base/names.js';
import { recordWritten } from '../../base/written-files.js';
import { toYaml } from '../../base/yaml.js';
import { isS2iFolder } from '../../component/folder.js';
import { s2iDevfile } from '../../component/s2i/devfile.js';
import { updateSettings } from '../../component/settings.js';
import { loadDevfile } from '../../devfile/load.js';
import type { DevfileComponent } from '../../devfile/model.js';
import { type Context, warn } from '../../base/context.js';
import { devfileFetcher } from '../fetcher.js';
import { componentFolder, type ComponentQuery } from '../component.js';
import { hasOwnSources } from '../projects.js';
import { builderOf, type CheckedConfig, checkedConfig, loadAdditions, settingsOf } from './load.js';
import { gitSourceOf, sourceOf } from './source.js';

/** A devfile's sources are its own folder, or a part of it. */
function pushPathOf(folder: string, config: CheckedConfig): string | undefined {
  if (config.SourceType === 'git') {
    if (!hasOwnSources(folder, [])) return undefined;
    throw new UserError(`The sources come from git, but a devfile would push the files that ${folder} has.`, {
      hint: 'Switch to those with `odo update --local`, or move them away so that the repository is cloned here.',
    });
  }
  const { syncFolder, file = '' } = sourceOf(folder, config);
  const path = relative(folder, join(syncFolder, file)).replaceAll(sep, '/');
  if (!/^\.\.(\/|$)/.test(path)) return path || undefined;
  throw new UserError(`The sources, ${config.SourceLocation}, are outside ${folder}, where a devfile cannot reach.`, {
    hint: 'Move them inside, and name them with `odo update`.',
  });
}

function withManifestInlined({ kubernetes, ...component }: DevfileComponent): DevfileComponent {
  return { ...component, kubernetes: kubernetes && { ...kubernetes, uri: undefined } };
}

/** Writes the devfile that an S2I component is pushed as. Nothing if the folder holds no such component. */
export async function convertS2i(
  context: Context,
  query: ComponentQuery,
): Promise<{ devfilePath: string; name: string } | undefined> {
  const folder = componentFolder(query);
  if (!isS2iFolder(folder)) return undefined;
  const config = checkedConfig(folder);
  const name = config.Name ?? toDnsLabel(basename(folder));
  const pushPath = pushPathOf(folder, config);
  const devfile = s2iDevfile({ ...config, Name: name }, await builderOf(context, folder, config), pushPath);
  const additions = await loadAdditions(context, folder);
  devfile.components?.push(...(additions?.devfile.components ?? []).map(withManifestInlined));
  if (config.SourceType === 'git') devfile.projects = [{ name, git: gitSourceOf(config) }];

  const devfilePath = join(folder, 'devfile.yaml');
  const bytes = Buffer.from(toYaml(devfile));
  await loadDevfile(devfilePath, { bytes, fetcher: devfileFetcher(context) });
  const { Url, ...settings } = settingsOf(config);
  const urls = Url?.map(({ Name, Host, TLSSecret, Kind, IngressClass, ExposedPort, Protocol }) => ({
    Name,
    Host,
    TLSSecret,
    Kind,
    IngressClass,
    ExposedPort,
    Protocol,
  }));
  updateSettings(folder, { ...settings, Name: name, Url: urls });
  writeAtomically(devfilePath, bytes);
  recordWritten(folder, [devfilePath]);
  if (config.SourceType === 'git')
    warn(context, 'The next push clones the repository here. After that, pull with git.');
  return { devfilePath, name };
}
