import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readIndex } from '../../src/catalog/index-format.js';
import { defaultVersion } from '../../src/catalog/stack.js';
import { createSandbox } from '../support/index.js';
import { corpusPath } from './corpus.js';

const CORPUS = corpusPath();
const indexOf = (name: string) => readIndex(fs.readFileSync(join(CORPUS, 'registry-index', name)))!;

test("both shapes of the reference server's index give the same entries", () => {
  const kinds = (name: string) =>
    indexOf(name)
      .map(({ name, type }) => `${type} ${name}`)
      .sort();
  expect(kinds('index.json')).toHaveLength(8);
  expect(kinds('v2index.json')).toEqual(kinds('index.json'));
  const go = indexOf('v2index-generated.json').find(({ name }) => name === 'go')!;
  expect([go.versions[0].version, defaultVersion(go).link]).toEqual(['1.2.0', 'devfile-catalog/go:1.1.0']);
});

test("the public registry's source builds, and its stacks can be chosen and created", async () => {
  const box = await createSandbox({ platform: 'local' });
  fs.cpSync(join(CORPUS, 'stacks'), box.path('source/stacks'), { recursive: true });
  box.write({ 'app/pom.xml': '<groupId>io.quarkus</groupId>', 'web/package.json': '{}' });

  const { json } = await box.ok('registry build source -o json');
  await box.ok('registry add public source/build');
  await box.ok('create go:2.6.0 --context go');

  expect(json.stacks).toEqual(fs.readdirSync(join(CORPUS, 'stacks')));
  expect(box.exists('go/kubernetes/deploy.yaml')).toBe(true);
  for (const [cwd, devfile] of [
    ['app', 'java-quarkus'],
    ['web', 'nodejs'],
  ]) {
    expect((await box.ok('analyze -o json', { cwd })).json).toMatchObject([{ devfile, devfileRegistry: 'public' }]);
  }
});
