import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '../..');
const stampFile = join(root, '.cache/build-stamp');

const under = (folder) =>
  fs.existsSync(join(root, folder))
    ? fs.readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path))
    : [];

function stampOf(paths: string[]) {
  const hash = createHash('sha256');
  for (const path of paths) {
    const { size, ctimeMs } = fs.statSync(join(root, path));
    hash.update(`${path} ${size} ${ctimeMs}\n`);
  }
  return hash.digest('hex');
}

/** The tests drive the built CLI. A build empties `dist/`, which would fail another run, so it happens only on need. */
export default async function buildCli() {
  // The sources are stamped first, so that a save during the build is not missed.
  const sources = stampOf(['package.json', 'package-lock.json', 'rolldown.config.js', ...under('src')]);
  const stamp = () => `${sources} ${stampOf(under('dist'))}`;
  if (fs.existsSync(stampFile) && fs.readFileSync(stampFile, 'utf8') === stamp()) return;
  const [{ build }, config] = await Promise.all([import('rolldown'), import('../../rolldown.config.js')]);
  await build(config.default);
  fs.mkdirSync(join(root, '.cache'), { recursive: true });
  fs.writeFileSync(stampFile, stamp());
}
