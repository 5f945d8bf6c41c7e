/** The Secrets that carry variables and files from this machine to a component's containers. */
import { resolve } from 'node:path';
import { warnOfEach, type Context } from '../base/context.js';
import { isList } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { fitName, shortHash } from '../base/names.js';
import type { Component } from '../component/component.js';
import { EnvFiles, readEnvText } from '../component/env-file.js';
import type { Lookup } from '../component/interpolate.js';
import { dotenvPathsOf, ENV_FILES_ATTRIBUTE, ENV_TEMPLATES, envTemplatesOf } from '../devfile/local-inputs.js';
import { type ContainerComponent, containersOf } from '../devfile/query.js';
import { componentLabels } from '../render/labels.js';
import { workloadName } from '../render/names.js';
import { requireConsent } from '../component/consent.js';
import { envFileRequests } from '../load/consent.js';
import type { LocalValues } from '../load/dotenv.js';

function readFiles(
  { folder, locate }: Component,
  { name, attributes }: ContainerComponent,
  outer: Lookup | undefined,
): EnvFiles | undefined {
  const paths = attributes?.[ENV_FILES_ATTRIBUTE] ?? [];
  const position = (): ReturnType<typeof locate> => locate(['components', name, 'attributes', ENV_FILES_ATTRIBUTE]);
  if (!isList(paths) || !paths.every((path) => typeof path === 'string')) {
    throw new UserError(`The attribute ${ENV_FILES_ATTRIBUTE} of "${name}" must be a list of paths.`, {
      position: position(),
    });
  }
  if (paths.length === 0) return undefined;
  const files = new EnvFiles(outer);
  for (const path of paths) {
    const file = resolve(folder, path);
    const subject = `The file ${path}, from which "${name}" takes variables,`;
    const text = readEnvText(file, subject, position);
    if (text === undefined) {
      const hint = `Create it, or remove it from ${ENV_FILES_ATTRIBUTE}.`;
      throw new UserError(`${subject} does not exist.`, { position: position(), hint });
    }
    files.read(text, file);
  }
  return files;
}

/** Those of the container's env files, and then those of its `dev.odo.env`. Nothing if it has neither. */
function variablesOf(
  context: Context,
  component: Component,
  source: ContainerComponent,
  values: LocalValues | undefined,
): Map<string, string> | undefined {
  const stated: Lookup = (name) => source.container.env?.find((each) => each.name === name)?.value;
  const outer = values && dotenvPathsOf(component.devfile) && ((name: string) => values.lookup(name) ?? stated(name));
  const files = readFiles(component, source, outer);
  warnOfEach(context, files?.warnings ?? []);
  const templates = envTemplatesOf(source);
  if (!values || templates.length === 0) return files?.variables;
  const variables = new Map(files?.variables);
  for (const [name, template] of templates) {
    const position = component.locate(['components', source.name, 'attributes', ENV_TEMPLATES, name]);
    const value = template === null ? values.lookup(name) : values.fill(template, position);
    if (value === undefined) variables.delete(name);
    else variables.set(name, value);
  }
  return variables;
}

/** Its name has a hash of its data, so a change replaces the pod. */
export function hashedSecret(component: Component, purpose: string, entries: [string, string | Buffer][]): KubeObject {
  const data = Object.fromEntries(entries.map(([key, value]) => [key, Buffer.from(value).toString('base64')]));
  const name = `${fitName(`${workloadName(component)}-${purpose}`, 54)}-${shortHash(JSON.stringify(data))}`;
  return { ...TYPES.secret, metadata: { name, labels: componentLabels(component, 'Dev') }, data };
}

/** A Secret for each container that has env files or `dev.odo.env`. */
export async function envFileSecrets(context: Context, component: Component): Promise<Map<string, KubeObject>> {
  await requireConsent(context, component.folder, envFileRequests(component));
  const containers = containersOf(component.devfile);
  const takesValues = dotenvPathsOf(component.devfile) ?? containers.some((each) => envTemplatesOf(each).length > 0);
  const values = takesValues
    ? await (await import('../load/dotenv.js')).readLocalValues(context, component)
    : undefined;
  const secrets = new Map<string, KubeObject>();
  for (const source of containers) {
    const variables = variablesOf(context, component, source, values);
    if (variables) secrets.set(source.name, hashedSecret(component, 'env', [...variables]));
  }
  return secrets;
}
