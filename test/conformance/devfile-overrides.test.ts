import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { Findings } from '../../src/devfile/findings.js';
import { flattenContent } from '../../src/devfile/flatten.js';
import { applyOverrides } from '../../src/devfile/override.js';
import { corpusPath } from './corpus.js';

// The fixtures are fragments, so they go to the two steps of flattening rather than to the whole loader.
function fixtures(kind) {
  return readdirSync(corpusPath('overrides', kind)).map((name) => {
    const path = (file) => corpusPath('overrides', kind, name, `${file}.yaml`);
    return { name, read: (file) => (existsSync(path(file)) ? parse(readFileSync(path(file), 'utf8')) : undefined) };
  });
}

function expectOutcome(read, actual, { problems }) {
  const errors = read('result-error')?.errors ?? [];
  const refused = errors.flatMap((error) => /: (.*?)\. /.exec(error)[1].split(', '));
  expect(problems.map(({ message }) => /"(.*)"/.exec(message)[1]).sort()).toEqual(refused.sort());
  if (errors.length === 0) expect(parse(stringify(actual))).toEqual(read('result'));
}

describe("the specification's fixtures", () => {
  it.each(fixtures('patches'))('override: $name', ({ read }) => {
    const findings = new Findings('fixture');
    expectOutcome(read, applyOverrides(read('original'), read('patch'), 'parent', findings), findings);
  });

  it.each(fixtures('merges'))('merge: $name', ({ read }) => {
    const findings = new Findings('fixture');
    const document = (written) => written && { written, plugins: new Map() };
    const main = read('main');
    if (read('plugin') && !main.components.some(({ plugin }) => plugin))
      main.components.push({ name: 'p', plugin: {} });
    const names = main.components.filter(({ plugin }) => plugin).map(({ name }) => name);
    const plugins = new Map(names.map((name) => [name, document(read('plugin'))]));
    const merged = flattenContent({ written: main, parent: document(read('parent')), plugins }, findings);
    if (merged.components.length === 0) delete merged.components;
    expectOutcome(read, merged, findings);
  });
});
