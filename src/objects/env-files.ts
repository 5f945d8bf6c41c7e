import { resolve } from 'node:path';
import { isList } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { fitName, shortHash } from '../base/names.js';
import { readTextIfPresent } from '../base/text.js';
import type { Component } from '../component/component.js';
import { type ContainerComponent, containersOf } from '../devfile/query.js';
import { ENV_FILES_ATTRIBUTE } from '../render/container.js';
import { componentLabels } from '../render/labels.js';
import { workloadName } from '../render/names.js';

function readFiles({ folder, locate }: Component, { name, attributes }: ContainerComponent): string[] {
  const paths = attributes?.[ENV_FILES_ATTRIBUTE] ?? [];
  const position = (): ReturnType<typeof locate> => locate(['components', name, 'attributes', ENV_FILES_ATTRIBUTE]);
  if (!isList(paths) || !paths.every((path) => typeof path === 'string')) {
    throw new UserError(`The attribute ${ENV_FILES_ATTRIBUTE} of "${name}" must be a list of paths.`, {
      position: position(),
    });
  }
  return paths.map((path) => {
    const content = readTextIfPresent(resolve(folder, path));
    if (content && content.encoding.charset !== 'latin1') return content.text;
    const fault = content ? 'is neither UTF-8 nor UTF-16' : 'does not exist';
    throw new UserError(`The file ${path}, from which "${name}" takes variables, ${fault}.`, {
      position: position(),
      hint: content ? 'Save it as UTF-8.' : `Create it, or remove it from ${ENV_FILES_ATTRIBUTE}.`,
    });
  });
}

/** A Secret for each container's `.env` files. Its name has a hash of its data, so a change replaces the pod. */
export async function envFileSecrets(component: Component): Promise<Map<string, KubeObject>> {
  const secrets = new Map<string, KubeObject>();
  for (const source of containersOf(component.devfile)) {
    const texts = readFiles(component, source);
    if (texts.length === 0) continue;
    const { parse } = await import('dotenv');
    const variables = texts.flatMap((text) => Object.entries(parse(text)));
    const data = Object.fromEntries(variables.map(([name, value]) => [name, Buffer.from(value).toString('base64')]));
    const name = `${fitName(`${workloadName(component)}-env`, 54)}-${shortHash(JSON.stringify(data))}`;
    secrets.set(source.name, { ...TYPES.secret, metadata: { name, labels: componentLabels(component, 'Dev') }, data });
  }
  return secrets;
}
