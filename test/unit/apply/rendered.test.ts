import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { listChartFiles } from '../../../src/apply/rendered/chart-files.js';
import { findGeneratedValues, keepGeneratedValues } from '../../../src/apply/rendered/generated-values.js';
import { findKustomizationFiles } from '../../../src/apply/rendered/kustomization-files.js';
import { movedToProject } from '../../../src/render/base/in-project.js';
import { folderWith } from '../folder.js';

const within = (root: string, paths: string[]) => paths.map((path) => relative(root, path)).sort();

describe('the files of a kustomization', () => {
  async function find(root: string) {
    const admitted: string[] = [];
    const admit = (path: string) => Promise.resolve(void admitted.push(path));
    const { files } = await findKustomizationFiles(join(root, 'dev/kustomization.yaml'), admit);
    return { files: within(root, files), admitted: within(root, admitted) };
  }

  test('are those of its bases, generators, patches and transformers, and no others', async () => {
    const named = ['base/app.yaml', 'dev/a.conf', 'dev/b.env', 'dev/inline.yaml', 'dev/inner.yaml', 'dev/patch.yaml'];
    const root = folderWith({
      ...Object.fromEntries([...named, 'dev/unused.yaml'].map((name) => [name, ''])),
      'base/Kustomization': 'resources: [app.yaml, ../dev]\n',
      'dev/transformer.yaml': 'kind: PatchTransformer\npath: inner.yaml\n',
      'dev/kustomization.yaml': `Resources: [../base, 'https://example.invalid/repo//base?ref=v1']
configMapGenerator: [{ name: a, files: [key=a.conf], envs: [b.env], literals: [${'x'.repeat(5000)}] }]
patches: [{ path: patch.yaml }]
transformers: [transformer.yaml, "kind: PatchTransformer\\npath: inline.yaml"]
`,
    });
    const indexes = ['base/Kustomization', 'dev/kustomization.yaml', 'dev/transformer.yaml'];
    expect((await find(root)).files).toEqual([...named, ...indexes].sort());
  });

  test.each([
    'resources: [../outside]',
    'resources: [link]',
    'bases: ["\\x2e./outside"]',
    'resources: []\nresources: [../outside]',
    '<<: { components: [../outside] }',
    `resources: [!!binary ${Buffer.from('../outside').toString('base64')}]`,
  ])('include a base however it is written: %s', async (text) => {
    const root = folderWith({ 'dev/kustomization.yaml': text, 'outside/kustomization.yaml': '' });
    symlinkSync('../outside', join(root, 'dev/link'));
    expect((await find(root)).admitted).toContain('outside');
  });
});

test("a chart's files are all of its own folder, but only Helm's in the project's", () => {
  const root = folderWith({
    'Chart.yaml': '',
    'templates/a.yaml': '',
    'templates/a.yaml~': '',
    'conf/b': '',
    '.git/c': '',
  });
  expect(within(root, listChartFiles(root, '/elsewhere').files)).toEqual(['Chart.yaml', 'conf/b', 'templates/a.yaml']);
  expect(within(root, listChartFiles(root, root).files)).toEqual(['Chart.yaml', 'templates/a.yaml']);
});

describe('a value that a chart generates', () => {
  const secret = (text: string) => ({
    apiVersion: 'v1',
    kind: 'Secret',
    metadata: { name: 's' },
    data: { key: Buffer.from(text).toString('base64') },
  });
  const keep = (first, second, earlier) =>
    keepGeneratedValues([first], findGeneratedValues([first], [second]), () => earlier)[0];
  const pem = (body: string) => `-----BEGIN CERTIFICATE-----\n${body}\n-----END CERTIFICATE-----\n`;

  test.each([
    ['stays', 'new', 'other', 'old', 'old'],
    ['is not one that the user has edited', 'new', 'new', 'old', 'new'],
    ['stays in a file', 'a=1\np=new\n', 'a=1\np=other\n', 'a=1\np=old\n', 'a=1\np=old\n'],
    ['does not hold back an edit of its file', 'a=2\np=new\n', 'a=2\np=other\n', 'a=1\np=old\n', 'a=2\np=new\n'],
    ['stays in a certificate', pem('now\nnew'), pem('now\nother'), pem('then\nold\nlong'), pem('then\nold\nlong')],
  ])('%s', (_, first, second, earlier, expected) => {
    expect(keep(secret(first), secret(second), secret(earlier))).toEqual(secret(expected));
  });

  test('is found by name in a list that was edited', () => {
    const pod = (...env: string[][]) => ({ kind: 'Pod', spec: { env: env.map(([name, value]) => ({ name, value })) } });
    const kept = keep(pod(['A', '1'], ['KEY', 'new']), pod(['A', '1'], ['KEY', 'other']), pod(['KEY', 'old']));
    expect(kept).toEqual(pod(['A', '1'], ['KEY', 'old']));
  });
});

test("a push moves what shares the workload's namespace, and leaves out that Namespace", () => {
  const ref = { apiVersion: 'apps/v1', kind: 'Deployment', name: 'web' };
  const objects = (namespace?: string) => [
    { apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name: 'web', namespace } },
    {
      apiVersion: 'v1',
      kind: 'RoleBinding',
      metadata: { name: 'b', namespace },
      subjects: [{ namespace }, { namespace: 'ci' }],
    },
    { apiVersion: 'v1', kind: 'Secret', metadata: { name: 's', namespace: 'other' } },
  ];
  const home = { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'prod' } };
  expect(movedToProject(ref, [home, ...objects('prod')], 'mine')).toEqual(objects('mine'));
  expect(movedToProject(ref, [home, ...objects('prod')], 'prod')).toEqual(objects('prod'));
  expect(movedToProject(ref, objects(), 'mine')).toBeUndefined();
  expect(movedToProject({ ...ref, name: 'absent' }, objects('prod'), 'mine')).toBeUndefined();
});
