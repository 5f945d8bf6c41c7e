import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import { requireConsent } from '../component/consent.js';
import { fitInSecret, listMounted, MAX_MOUNTED_FILES } from '../component/mounted-files.js';
import { MOUNTED_FILES, mountedFilesOf } from '../devfile/local-inputs.js';
import { type ContainerComponent, containersOf } from '../devfile/query.js';
import { mountedFileRequests } from '../load/consent.js';
import { type LocalValues, readLocalValues } from '../load/dotenv.js';
import type { FileMount, MountedFiles } from '../render/mounted-files.js';
import { hashedSecret } from './env-files.js';

async function readMounts(context: Context, component: Component, source: ContainerComponent): Promise<MountedFiles> {
  const contents: Buffer[] = [];
  const store = (content: Buffer): string => `file-${contents.push(content)}`;
  const mounts: FileMount[] = [];
  let values: LocalValues | undefined;
  for (const [target, from] of mountedFilesOf(source)) {
    const position = component.locate(['components', source.name, 'attributes', MOUNTED_FILES, target]);
    if (!target.startsWith('/')) {
      throw new UserError(`"${source.name}" mounts a file at ${target}, which has no value.`, {
        position,
        hint: 'Set that variable in the .env file, or pass it with --var.',
      });
    }
    const requireRoom = (added: { size: number }[]): void => {
      if (fitInSecret([...contents.map(({ length }) => ({ size: length })), ...added])) return;
      throw new UserError(`"${source.name}" mounts more than 1 MiB or ${MAX_MOUNTED_FILES} files of the project.`, {
        position,
        hint: 'A Secret holds them. Put large files into the image, or among the synced sources.',
      });
    };
    if (typeof from !== 'string') {
      values ??= await readLocalValues(context, component);
      const content = Buffer.from(values.fill(from.text, position));
      requireRoom([{ size: content.length }]);
      mounts.push({ target, files: [{ key: store(content), path: '', isExecutable: false }] });
      continue;
    }
    const root = resolve(component.folder, from);
    const files = listMounted(root);
    if (!files) {
      throw new UserError(`${from}, which "${source.name}" mounts at ${target}, does not exist.`, {
        position,
        hint: `Create it, or remove it from ${MOUNTED_FILES}.`,
      });
    }
    requireRoom(files);
    mounts.push({ target, files: files.map((file) => ({ ...file, key: store(readFileSync(join(root, file.path))) })) });
  }
  const data = contents.map((content, index): [string, Buffer] => [`file-${index + 1}`, content]);
  return { secret: hashedSecret(component, 'files', data), mounts };
}

/** By container, the Secret that holds the files of its `dev.odo.files`, and where they go. */
export async function readMountedFiles(context: Context, component: Component): Promise<Map<string, MountedFiles>> {
  await requireConsent(context, component.folder, mountedFileRequests(component));
  const mounted = new Map<string, MountedFiles>();
  for (const source of containersOf(component.devfile)) {
    if (mountedFilesOf(source).length > 0) mounted.set(source.name, await readMounts(context, component, source));
  }
  return mounted;
}
