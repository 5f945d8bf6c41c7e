import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { noise, prose, spliced } from '../../support/content.js';
import { localTree } from './trees.js';

const NAMES = ['a', 'b', 'c c', '[id]', 'skip'];
const path = fc.array(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 3 }).map((names) => names.join('/'));
const text = fc.string({ maxLength: 40 });
const number = fc.noBias(fc.nat());

/** Makes way for a path, replacing whatever file or link is where a folder should be. */
function clear(root: string, target: string, keepFile = false) {
  let place = root;
  for (const name of target.split('/').slice(0, -1)) {
    place = join(place, name);
    if (fs.lstatSync(place, { throwIfNoEntry: false })?.isDirectory()) continue;
    fs.rmSync(place, { force: true });
    fs.mkdirSync(place);
  }
  const file = join(root, target);
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (stats?.isDirectory()) fs.rmSync(file, { recursive: true });
  else if (stats && !(keepFile && stats.isFile())) fs.unlinkSync(file);
  return file;
}

/** Large enough for a delta. The last size travels in pieces. */
const LARGE_SIZES = [1_100_000, 1_500_000, 4_300_000];
const largeFiles = (root: string) =>
  Object.entries(localTree(root))
    .filter(([, what]) => what.startsWith('file'))
    .map(([path]) => join(root, path))
    .filter((file) => fs.statSync(file).size > 2 ** 20)
    .sort();

const EDITS = {
  write: (root, { path, text }) => fs.writeFileSync(clear(root, path, true), text),
  append: (root, { path, text }) => fs.appendFileSync(clear(root, path, true), text),
  compressible: (root, { path, number }) => fs.writeFileSync(clear(root, path, true), prose(number % 300_000, number)),
  large(root, { path, number }) {
    const size = LARGE_SIZES[number % LARGE_SIZES.length];
    const proseBytes = number % size;
    fs.writeFileSync(
      clear(root, path, true),
      Buffer.concat([noise(size - proseBytes, number), prose(proseBytes, number)]),
    );
  },
  splice(root, { number, text }) {
    for (const file of largeFiles(root)) {
      const old = fs.readFileSync(file);
      fs.writeFileSync(file, spliced(old, number % old.length, number % 20_000, prose(text.length * 1000, number)));
    }
  },
  rewriteUnseen(root, { path }) {
    const file = clear(root, path, true);
    fs.appendFileSync(file, '');
    const { atime, mtime } = fs.statSync(file);
    fs.writeFileSync(
      file,
      fs.readFileSync(file).map((byte) => byte ^ 1),
    );
    fs.utimesSync(file, atime, mtime);
  },
  atomicSave(root, { path, text }) {
    const file = clear(root, path, true);
    fs.writeFileSync(`${file}.tmp`, text);
    fs.renameSync(`${file}.tmp`, file);
  },
  folder: (root, { path }) => fs.mkdirSync(clear(root, path)),
  link: (root, { path, other }) => fs.symlinkSync(other, clear(root, path)),
  remove: (root, { path }) => clear(root, path),
  chmod(root, { path, text }) {
    const file = clear(root, path, true);
    fs.appendFileSync(file, '');
    fs.chmodSync(file, [0o644, 0o755, 0o600][text.length % 3]);
  },
  rename(root, { path, other }) {
    const existing = Object.keys(localTree(root)).filter((each) => NAMES.includes(each.split('/')[0]));
    if (existing.length === 0) return;
    fs.renameSync(join(root, existing[path.length % existing.length]), join(root, 'moving'));
    fs.renameSync(join(root, 'moving'), clear(root, other));
  },
  ignore: (root, { text }) => fs.writeFileSync(join(root, '.odoignore'), ['', 'skip\n', 'skip\n/b\n'][text.length % 3]),
};

const edit = fc.record({ kind: fc.constantFrom(...Object.keys(EDITS)), path, other: path, text, number });

/** Rounds of random edits, the same for the same seed. Each ends with an edit of all large files. */
export function randomRounds(seed: number, rounds: number) {
  const samples = fc.sample(fc.array(edit, { minLength: 8, maxLength: 25, size: 'max' }), { seed, numRuns: rounds });
  const spliceLast = samples.map((edits) => [...edits, { ...edits[0], kind: 'splice' }]);
  return spliceLast.map((edits) => edits.map((each) => (root: string) => EDITS[each.kind](root, each)));
}

/** What the container should hold: the folder, less what its ignore file names. */
export function expectedTree(root: string) {
  const rules = fs.readFileSync(join(root, '.odoignore'), 'utf8');
  const ignored = (names: string[]) =>
    (rules.includes('skip') && names.includes('skip')) || (rules.includes('/b') && names[0] === 'b');
  return Object.fromEntries(Object.entries(localTree(root)).filter(([path]) => !ignored(path.split('/'))));
}
