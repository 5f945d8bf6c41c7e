import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { manifestObjects } from '../../../src/devfile/manifests.js';
import { asWritten } from '../../../src/devfile/written.js';
import { load, problemsOf, project } from './support.js';

const map = (name: string) => `apiVersion: v1\nkind: ConfigMap\nmetadata:\n  name: ${name}\n`;
const naming = (uri: string, files: Record<string, string | Buffer>) =>
  project({
    'devfile.yaml': `schemaVersion: 2.2.0\ncomponents: [{ name: m, kubernetes: { uri: '${uri}' } }]\n`,
    ...files,
  });
const namesIn = async (path: string) =>
  manifestObjects((await load(path)).devfile.components[0]).map(({ metadata }) => metadata.name);

test('a folder gives the objects of its files and subfolders, however they were saved', async () => {
  const path = naming('k8s', {
    'k8s/a.yaml': `\uFEFF${map('a').replaceAll('\n', '\r\n')}`,
    'k8s/b.YML': `%YAML 1.1\n---\n${map('b')}---\n${map('c').trimEnd()}`,
    'k8s/d.json': JSON.stringify({ metadata: { name: 'd' }, kind: 'ConfigMap', apiVersion: 'v1' }, null, '\t'),
    'k8s/e.yaml': Buffer.from(`\uFEFF${map('e')}`, 'utf16le'),
    'k8s/inner/f.yaml': map('f').replaceAll('\n', '\r'),
    'k8s/values.yaml': 'replicas: 2\nextra:\n  - apiVersion: v1\n    kind: Pod\n',
    'k8s/skaffold.yaml': 'apiVersion: skaffold/v4beta6\nkind: Config\n',
    'k8s/a.yaml.bak': map('backup'),
    'k8s/.hidden/g.yaml': map('hidden'),
    'k8s/overlay/kustomization.yaml': 'resources: [patch.yaml]\n',
    'k8s/overlay/patch.yaml': map('a'),
    'k8s/chart/Chart.yaml': 'apiVersion: v2\n',
  });
  expect(await namesIn(path)).toEqual(['a', 'b', 'c', 'd', 'e', 'f']);
  expect((await load(path)).sourceFolders.map((folder) => relative(dirname(path), folder))).toEqual([
    'k8s',
    'k8s/inner',
  ]);
});

test("the project's own folder gives only the files at its top", async () => {
  expect(await namesIn(naming('.', { 'a.yaml': map('a'), 'package.json': '{}', 'test/b.yaml': map('b') }))).toEqual([
    'a',
  ]);
});

test('a block of text at the end of a file keeps its value', async () => {
  const text = `${map('a')}data:\n  kept: |+\n    line\n`;
  const { devfile } = await load(naming('k8s', { 'k8s/a.yaml': text, 'k8s/b.yaml': map('b') }));
  expect(manifestObjects(devfile.components[0])[0].data).toEqual({ kept: 'line\n' });
});

test.each([
  [`${map('b')}data: [a,\nspec: }\n`, 6, /YAML|flow/i],
  ['# no name\napiVersion: v1\nkind: Service\n', 2, /metadata.name/],
  [`\n${map('a')}`, 5, /ConfigMap "a" is defined in .*a\.yaml:1:1 too/],
])('a fault is placed in its own file: %j', async (text, line, message) => {
  const path = naming('k8s', { 'k8s/a.yaml': map('a'), 'k8s/inner/b.yaml': text });
  await expect(namesIn(path)).rejects.toMatchObject({
    message: expect.stringMatching(message),
    position: { file: join(dirname(path), 'k8s/inner/b.yaml'), line },
  });
});

test.each([
  [{ 'k8s/README.md': '' }, /has no YAML or JSON file with a Kubernetes object/],
  [{ 'k8s/Chart.yaml': '' }, /is a Helm chart/],
])('a folder with no manifests is an error: %j', async (files, message) => {
  expect(await problemsOf(naming('k8s', files))).toMatchObject([{ message: expect.stringMatching(message) }]);
});

test('a flattened devfile still refers to its kustomization', async () => {
  const { devfile } = await load(naming('k8s', { 'k8s/kustomization.yaml': '' }));
  expect(asWritten(devfile).components[0].kubernetes).toEqual({ uri: 'k8s' });
});
