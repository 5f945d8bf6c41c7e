import { resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { isList } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { fitName, shortHash } from '../base/names.js';
import { readTextIfPresent } from '../base/text.js';
import type { Component } from '../component/component.js';
import { EnvFiles, MAX_ENV_BYTES } from '../component/env-file.js';
import { type ContainerComponent, containersOf } from '../devfile/query.js';
import { ENV_FILES_ATTRIBUTE } from '../render/container.js';
import { componentLabels } from '../render/labels.js';
import { workloadName } from '../render/names.js';
import { requireConsent } from '../component/consent.js';
import { envFileRequests } from '../load/consent.js';

function readFiles({ folder, locate }: Component, { name, attributes }: ContainerComponent): EnvFiles | undefined {
  const paths = attributes?.[ENV_FILES_ATTRIBUTE] ?? [];
  const position = (): ReturnType<typeof locate> => locate(['components', name, 'attributes', ENV_FILES_ATTRIBUTE]);
  if (!isList(paths) || !paths.every((path) => typeof path === 'string')) {
    throw new UserError(`The attribute ${ENV_FILES_ATTRIBUTE} of "${name}" must be a list of paths.`, {
      position: position(),
    });
  }
  if (paths.length === 0) return undefined;
  const files = new EnvFiles();
  for (const path of paths) {
    const file = resolve(folder, path);
    const content = readTextIfPresent(file, MAX_ENV_BYTES);
    if (!content || content.encoding.charset === 'latin1') {
      const fault = content ? 'is neither UTF-8 nor UTF-16' : 'does not exist';
      throw new UserError(`The file ${path}, from which "${name}" takes variables, ${fault}.`, {
        position: position(),
        hint: content ? 'Save it as UTF-8.' : `Create it, or remove it from ${ENV_FILES_ATTRIBUTE}.`,
      });
    }
    files.read(content.text, file);
  }
  return files;
}

/** A Secret for each container's `.env` files. Its name has a hash of its data, so a change replaces the pod. */
export async function envFileSecrets(context: Context, component: Component): Promise<Map<string, KubeObject>> {
  await requireConsent(context, component.folder, envFileRequests(component));
  const secrets = new Map<string, KubeObject>();
  for (const source of containersOf(component.devfile)) {
    const files = readFiles(component, source);
    if (!files) continue;
    for (const problem of files.warnings) context.emit({ type: 'warning', problem });
    const variables = [...files.variables];
    const data = Object.fromEntries(variables.map(([name, value]) => [name, Buffer.from(value).toString('base64')]));
    const name = `${fitName(`${workloadName(component)}-env`, 54)}-${shortHash(JSON.stringify(data))}`;
    secrets.set(source.name, { ...TYPES.secret, metadata: { name, labels: componentLabels(component, 'Dev') }, data });
  }
  return secrets;
}
