import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { load, offline, problemsOf, project, serving, summaries } from './support.js';

const HEADER = 'schemaVersion: 2.2.0\n';
const BASE = `${HEADER}metadata: { name: base }
variables: { tag: '18' }
components:
  - name: runtime
    container:
      image: node:{{tag}}
      args: [a, b]
      env: [{ name: A, value: '1' }, { name: B, value: '2' }]
`;
const WITH_FILES = `${HEADER}components:
  - { name: k, kubernetes: { uri: k8s/app.yaml } }
  - { name: i, image: { imageName: app, dockerfile: { uri: Dockerfile } } }
`;
const childOf = (uri, more = '') => `${HEADER}parent:\n  uri: ${uri}\n${more}`;

describe('a parent', () => {
  it('is overridden, sees overridden variables, and keeps its own positions', async () => {
    const overrides = `  variables: { tag: '20' }
  components:
    - name: runtime
      container: { args: [c], env: [{ name: B, value: '3' }] }
`;
    const path = project({ 'devfile.yaml': childOf('base/devfile.yaml', overrides), 'base/devfile.yaml': BASE });
    const parentPath = join(dirname(path), 'base/devfile.yaml');
    const { devfile, locate, sourceFiles } = await load(path);
    const env = [
      { name: 'A', value: '1' },
      { name: 'B', value: '3' },
    ];
    expect(devfile).toEqual({
      schemaVersion: '2.2.0',
      variables: { tag: '20' },
      components: [{ name: 'runtime', container: { image: 'node:20', args: ['c'], env } }],
    });
    const container = ['components', 'runtime', 'container'];
    expect(locate([...container, 'image'])).toMatchObject({ file: parentPath, line: 7, column: 14 });
    expect(locate([...container, 'env', 'A', 'value'])).toMatchObject({ file: parentPath, line: 9 });
    expect(locate([...container, 'env', 1, 'value'])).toMatchObject({ file: path, line: 7, column: 55 });
    expect(sourceFiles).toEqual([path, parentPath]);
  });

  it('has its relative references resolved against itself, on disk', async () => {
    const path = project({
      'devfile.yaml': childOf('base/devfile.yaml'),
      'base/devfile.yaml': WITH_FILES,
      'base/k8s/app.yaml': 'of the parent',
      'base/Dockerfile': '',
      'k8s/app.yaml': 'of the child',
    });
    const [manifest, image] = (await load(path)).devfile.components;
    expect(manifest.kubernetes.inlined).toBe('of the parent');
    expect(image.image.dockerfile.uri).toBe(join(dirname(path), 'base/Dockerfile'));
  });

  it('has them resolved on its server, and so has its own parent', async () => {
    const fetcher = serving({
      'https://stacks.test/a/devfile.yaml': childOf('../b/devfile.yaml'),
      'https://stacks.test/b/devfile.yaml': WITH_FILES,
      'https://stacks.test/b/k8s/app.yaml': 'remote',
    });
    const [manifest, image] = (await load(project(childOf('https://stacks.test/a/devfile.yaml')), { fetcher })).devfile
      .components;
    expect([manifest.kubernetes.inlined, image.image.dockerfile.uri]).toEqual([
      'remote',
      'https://stacks.test/b/Dockerfile',
    ]);
  });

  it('cannot, from a server, name a local file; nor does its token show', async () => {
    const local = project(BASE);
    const url = 'https://me:secret@stacks.test/devfile.yaml?token=secret';
    const problems = await problemsOf(project(childOf(url)), {
      fetcher: serving({ [url]: childOf(`file://${local}`) }),
    });
    expect(problems).toMatchObject([{ message: expect.stringMatching('not a path or an HTTP URL') }]);
    expect(problems[0].position.file).toBe('https://stacks.test/devfile.yaml');
  });

  it('is found by registry id and version', async () => {
    const asked = [];
    const stack = async (reference) =>
      asked.push(reference) && { bytes: Buffer.from(BASE), location: 'https://r.test/node' };
    const path = project(`${HEADER}parent: { id: node, version: 2.1.1, registryUrl: 'https://r.test' }\n`);
    expect((await load(path, { fetcher: { ...offline, stack } })).devfile.components[0].name).toBe('runtime');
    expect(asked).toEqual([{ id: 'node', version: '2.1.1', registryUrl: 'https://r.test' }]);
  });

  it.each([
    [childOf('absent.yaml'), /^error 3:8 Cannot read the parent: .*absent.yaml does not exist/],
    [childOf('loop.yaml'), /cycle: .*devfile.yaml -> .*loop.yaml -> .*devfile.yaml/],
    [childOf('old.yaml'), /it is a devfile 1.0/],
    ['schemaVersion: 2.1.0\nparent: { uri: base.yaml }\n', /parent has schema 2.2.0, which is later/],
    [
      childOf('base.yaml', '  components: [{ name: runtim, container: {} }]\n'),
      /no component "runtim" to override.*`runtime`/,
    ],
    [
      childOf('base.yaml', 'components: [{ name: runtime, volume: {} }]\n'),
      /^error 4:14 The parent already has the component/,
    ],
    [
      childOf('base.yaml', '  components: [{ name: runtime, container: { endpoints: [{ name: web }] } }]\n'),
      /^error 4:58 .*lacks `targetPort`, and there is no inherited value for it/,
    ],
  ])('is refused for fault %#', async (devfile, expected) => {
    const others = { 'base.yaml': BASE, 'loop.yaml': childOf('devfile.yaml'), 'old.yaml': 'apiVersion: 1.0.0\n' };
    const problems = await problemsOf(project({ 'devfile.yaml': devfile, ...others }));
    expect(summaries(problems)).toEqual([expect.stringMatching(expected)]);
  });

  it('is refused at the end of an endless chain', async () => {
    const fetcher = { ...offline, url: async () => Buffer.from(childOf('deeper/devfile.yaml')) };
    const [problem] = await problemsOf(project(childOf('https://stacks.test/devfile.yaml')), { fetcher });
    expect(problem.message).toMatch(/limit is 20 levels/);
  });
});

describe('a plugin of schema 2.0', () => {
  it('is overridden and merged ahead of the main content', async () => {
    const path = project({
      'devfile.yaml': `schemaVersion: 2.0.0
components:
  - { name: own, volume: {} }
  - { name: tools, plugin: { uri: plugin.yaml, components: [{ name: cache, volume: { size: 2Gi } }] } }
`,
      'plugin.yaml': 'schemaVersion: 2.0.0\ncomponents: [{ name: cache, volume: { size: 1Gi } }]\n',
    });
    const { components } = (await load(path)).devfile;
    expect(components).toEqual([
      { name: 'cache', volume: { size: '2Gi' } },
      { name: 'own', volume: {} },
    ]);
  });
});
