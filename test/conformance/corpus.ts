import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '../../../shared/corpus');
if (!existsSync(root)) throw new Error(`The conformance tests need the corpus at ${root}.`);

export const corpusPath = (...parts) => join(root, ...parts);

export const verdicts = readFileSync(corpusPath('expected.tsv'), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'))
  .map(([path, verdict, reason]) => ({ path, verdict, reason }));
