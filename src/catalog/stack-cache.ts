import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { odoHomePath } from '../base/home.js';
import { type Files, makeFolderWhole, writeFiles } from './files.js';

/** A folder that holds these files, so that a devfile among them can refer to the others. It is named by content. */
export async function stackFolder(name: string, files: Files): Promise<string> {
  const hash = createHash('sha256');
  for (const [path, { bytes, link }] of files) hash.update(`${path}\0${bytes?.length}\0`).update(bytes ?? link);
  const folder = odoHomePath('cache', 'stacks', `${name.replace(/[^\w-]/g, '-')}-${hash.digest('hex').slice(0, 16)}`);
  if (!existsSync(folder)) await makeFolderWhole(folder, (staging) => writeFiles(files, staging));
  return folder;
}
