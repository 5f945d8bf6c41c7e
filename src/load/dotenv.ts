/** The values that a devfile with `dev.odo.dotenv`, `dev.odo.env` or `dev.odo.files` takes from `.env` files and the shell. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { warn, warnOfEach, type Context } from '../base/context.js';
import type { Position } from '../base/errors.js';
import type { Component } from '../component/component.js';
import { requireConsent } from '../component/consent.js';
import { EnvFiles, readEnvText } from '../component/env-file.js';
import { interpolate, type Lookup, parseTemplate, unsetWarning } from '../component/interpolate.js';
import { DOTENV, dotenvPathsOf } from '../devfile/local-inputs.js';
import { dotenvRequests, shellRequests } from './consent.js';

type Described = Pick<Component, 'folder' | 'devfile' | 'locate'>;

/** A file that does not exist has no values, since it is rarely in git. */
async function readDotenv(context: Context, component: Described, shell: Lookup): Promise<EnvFiles> {
  await requireConsent(context, component.folder, dotenvRequests(component));
  const files = new EnvFiles(shell);
  for (const path of dotenvPathsOf(component.devfile) ?? []) {
    const file = resolve(component.folder, path);
    files.read(readEnvText(file) ?? '', file);
  }
  return files;
}

/** In a new clone, an empty path or image name would otherwise fail with no word of its cause. */
function warnOfMissingFiles(context: Context, { folder, devfile, locate }: Described): void {
  const paths = dotenvPathsOf(devfile) ?? [];
  const names = Object.entries(devfile.variables ?? {}).flatMap(([name, value]) => (value ? [] : name));
  if (names.length === 0 || paths.some((path) => existsSync(resolve(folder, path)))) return;
  warn(context, `There is no ${paths.at(-1)}, so these variables are empty: ${names.join(', ')}.`, {
    position: locate(['attributes', DOTENV]),
    hint: 'Create that file, or pass them with --var.',
  });
}

/** The values for those `variables` that the devfile declares. An empty one leaves the declared value. */
export async function dotenvVariables(context: Context, component: Described): Promise<Record<string, string>> {
  const { variables } = await readDotenv(context, component, () => undefined);
  warnOfMissingFiles(context, component);
  const declared = component.devfile.variables ?? {};
  return Object.fromEntries([...variables].filter(([name, value]) => value && Object.hasOwn(declared, name)));
}

export interface LocalValues {
  lookup: Lookup;
  /** Warns of a variable that has no value. */
  fill: (template: string, position: Position | undefined) => string;
}

/** As in Compose, the shell wins over the files. It supplies only the names that the devfile has, and only with consent. */
export async function readLocalValues(context: Context, component: Component): Promise<LocalValues> {
  const requests = shellRequests(component);
  await requireConsent(context, component.folder, requests);
  const shell: Lookup = (name) => (requests.some(({ subject }) => subject === name) ? process.env[name] : undefined);
  const files = await readDotenv(context, component, shell);
  warnOfEach(context, files.warnings);
  const lookup: Lookup = (name) => shell(name) ?? files.variables.get(name);
  return {
    lookup,
    fill(template, position) {
      const onUnset = (name: string): void => context.emit({ type: 'warning', problem: unsetWarning(name, position) });
      return interpolate(parseTemplate(template, position), { lookup, position, onUnset });
    },
  };
}
