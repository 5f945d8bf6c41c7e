import { UserError } from '../base/errors.js';
import { parseYaml } from '../base/yaml.js';
import { type Files, filesUnder, filterFiles } from './files.js';
import { fieldsOfDevfile, readIndexEntry } from './index-format.js';
import { STACK_DEVFILE, devfileOf, type Registry, type Stack } from './stack.js';
import bundled from './stacks?folder';
import { BUILT_IN_SCHEME } from './zip-address.js';

export const BUILT_IN_REGISTRY: Registry = { name: 'BuiltIn', url: BUILT_IN_SCHEME, secure: false };

/** Ignore files are stored without their dot, or git and npm would obey them here. */
function bundledFiles(folder: string): Files {
  const all = Object.entries(bundled).map(
    ([path, text]) => [path.replace(/\/(\w+ignore)$/, '/.$1'), { bytes: Buffer.from(text) }] as const,
  );
  return filesUnder(new Map(all), folder);
}

export function builtInStacks(): Stack[] {
  const names = new Set(Object.keys(bundled).map((path) => path.split('/')[0]!));
  return [...names].map((name) => {
    const files = filterFiles(bundledFiles(name), (path) => !path.startsWith('starter/'));
    const devfile = parseYaml(devfileOf(files, name).toString(), STACK_DEVFILE).value;
    return {
      ...readIndexEntry(fieldsOfDevfile(devfile)),
      registry: BUILT_IN_REGISTRY,
      files: () => Promise.resolve(new Map(files)),
    };
  });
}

export function builtInStarter(location: string): Files {
  const files = bundledFiles(`${location.slice(BUILT_IN_SCHEME.length)}/starter`);
  if (files.size > 0) return files;
  throw new UserError(`odo has no starter "${location}".`, { hint: 'Check `zip.location`.' });
}
