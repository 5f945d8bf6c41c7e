import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeBuilder } from '../../../src/component/s2i/builder.js';
import { createSandbox } from '../../support/index.js';
import { COMMIT, createClone, git, link, outside, REFUSED, SECRET, withEnvFile } from './support.js';

const MANIFEST = `{apiVersion: v1, kind: ConfigMap, metadata: {name: ${SECRET}}}`;
const PARENT = `schemaVersion: 2.2.0\nvariables: {word: ${SECRET}}\n`;
// With this record odo asks no registry about the builder.
const BUILDER = JSON.stringify({ type: '127.0.0.1:1/b', builder: describeBuilder('127.0.0.1:1/b', []) });
const DRY_RUN = 'push --dry-run --platform cluster';
const image = (dockerfile) => ({ name: 'app', image: { imageName: 'localhost/app', dockerfile } });
const manifest = (uri) => ({ name: 'extra', kubernetes: { uri } });

describe('a file outside the repository needs consent', () => {
  const cases: [string, string, (box) => object][] = [
    ['an env file', DRY_RUN, (box) => (outside(box, 'e'), { components: [withEnvFile('../outside/e')] })],
    [
      'an env file that is a link',
      DRY_RUN,
      (box) => (link(box, 'e', outside(box, 'e')), { components: [withEnvFile('e')] }),
    ],
    [
      "an env file in git's folder",
      DRY_RUN,
      (box) => (box.write({ '.git/config': '' }), { components: [withEnvFile('.git/config')] }),
    ],
    ['a parent', 'utils flatten', (box) => ({ rest: { parent: { uri: outside(box, 'p', PARENT) } } })],
    [
      'a registry in a folder',
      'validate',
      (box) => ({ rest: { parent: { id: 'a', registryUrl: `file://${dirname(outside(box, 'e'))}` } } }),
    ],
    [
      'a manifest',
      'describe component -o json',
      (box) => ({ components: [manifest(`file://${outside(box, 'm', MANIFEST)}`)] }),
    ],
    [
      'a manifest behind a linked folder',
      DRY_RUN,
      (box) => (link(box, 'k8s', dirname(outside(box, 'm', MANIFEST))), { components: [manifest('k8s/m')] }),
    ],
    ["an editor's file", 'export devworkspace', (box) => (link(box, '.che/che-editor.yaml', outside(box, 'e')), {})],
    ['a Dockerfile', 'build-images', (box) => ({ components: [image({ uri: outside(box, 'D', 'FROM a') })] })],
    ['the default Dockerfile', 'build-images', (box) => (link(box, 'Dockerfile', outside(box, 'D', 'FROM a')), {})],
    ['a build context', 'build-images', () => ({ components: [image({ uri: 'Dockerfile', buildContext: '..' })] })],
    ['a .dockerignore', 'build-images', (box) => (link(box, '.dockerignore', outside(box, 'e')), {})],
    [
      "a Dockerfile's repository",
      'build-images',
      (box) => ({ components: [image({ git: { remotes: { origin: dirname(outside(box, 'e')) } } })] }),
    ],
    [
      'a project',
      'push --platform podman',
      (box) => ({
        rest: {
          schemaVersion: '2.2.2',
          dependentProjects: [{ name: 'a', git: { remotes: { origin: `file://${box.root}` } } }],
        },
      }),
    ],
    [
      "a project's archive",
      'push --platform podman',
      (box) => ({
        rest: { schemaVersion: '2.2.2', dependentProjects: [{ name: 'a', zip: { location: outside(box, 'a.zip') } }] },
      }),
    ],
    [
      'a starter',
      'create --starter',
      (box) => ({ rest: { starterProjects: [{ name: 'a', zip: { location: outside(box, 'a.zip') } }] } }),
    ],
  ];
  test.each(cases)('%s, for `odo %s`', async (_, line, arrange) => {
    const box = await createClone();
    await box.writeApp(arrange(box));
    const { code, stdout, stderr } = await box.odo(line);
    expect(stdout + stderr).toContain('which is not among the files of its repository');
    expect(stdout + stderr).not.toContain(SECRET);
    expect(code).toBe(1);
  });

  test('a devfile that is a link, and the sources of an S2I component', async () => {
    const box = await createClone();
    link(box, 'devfile.yaml', outside(box, 'e'));
    const { stdout, stderr } = await box.odo('validate');
    expect(stdout + stderr).toContain('which is not among the files');
    expect(stdout + stderr).not.toContain(SECRET);

    box.remove('devfile.yaml');
    box.write({
      '.odo/config.yaml':
        'ComponentSettings: {Type: "127.0.0.1:1/b", Name: a, SourceType: local, SourceLocation: ../outside}',
      '.odo/s2i-builder.json': BUILDER,
    });
    for (const line of ['push --platform podman', 'build-images'])
      expect((await box.odo(line)).stderr).toContain(REFUSED);
  });

  test('the rest of the repository needs none, unless the repository is the home folder', async () => {
    const box = await createClone();
    const app = box.component('sample/app');
    box.write({ 'parent.yaml': PARENT });
    await app.writeApp({ name: 'app', rest: { parent: { uri: '../parent.yaml' } } });
    await git(box, box.dir);
    expect((await app.odo('utils flatten', { env: { CUSTOM_HOMEDIR: box.dir } })).stderr).toContain(REFUSED);
    expect((await app.ok('utils flatten')).stdout).toContain(SECRET);
    box.remove('.git');
    expect((await app.odo('utils flatten')).code).toBe(1);
    expect((await app.ok('utils flatten --trust')).stdout).toMatch(/^schemaVersion[^]*marker-from-outside/);
  });

  test('naming local does not cover what a build or a deploy sends elsewhere', async () => {
    const box = await createClone({ ODO_PLATFORM: 'local' });
    await box.writeApp({ components: [withEnvFile(outside(box, 'e')), image({ uri: outside(box, 'D', 'FROM a') })] });
    for (const line of ['deploy', 'build-images']) expect((await box.odo(line)).stderr, line).toContain(REFUSED);
  });
});

describe("odo's own files never follow a link out of the project, even with consent", () => {
  const side = { schemaVersion: '2.2.2', dependentProjects: [{ name: 'side', zip: { location: 'side.zip' } }] };
  test.each([
    ['.odo/odo-file-index.json', 'file', 'push'],
    ['.odo/odo-applied.json', 'file', 'push'],
    ['.odo/devstate.json', 'file', 'watch'],
    ['.odo/env/env.yaml', 'file', 'env set DebugPort 9000'],
    ['.odo/env', '.', 'push'],
    ['.odo', '.', 'env set DebugPort 9000'],
    ['.odo/projects/side', '.', 'push'],
    ['.odo/projects', '.', 'push'],
    ['.vscode', '.', 'export vscode'],
  ])('%s', async (name, target, line) => {
    const box = await createClone({ ODO_PLATFORM: 'local' });
    await box.writeApp({
      rest: name.includes('projects') ? side : { metadata: { name: 'sample', language: 'JavaScript' } },
    });
    const file = outside(box, 'file');
    link(box, name, join(dirname(file), target));
    const { code, stderr } = await box.odo(`${line} --trust`);
    expect(stderr).toContain('leads out of the project through a symbolic link');
    expect([code, fs.readdirSync(dirname(file)), box.read(file)]).toEqual([1, ['file'], `TOKEN=${SECRET}\n`]);
  });

  test('a link that appears under a watch, and a .gitignore', async () => {
    const box = await createSandbox();
    await box.writeApp();
    const file = outside(box, 'file');
    link(box, '.gitignore', file);
    const watch = box.start('watch');
    await expect.poll(() => box.exists('.odo/odo-file-index.json'), { timeout: 60_000 }).toBe(true);
    link(box, '.odo/odo-file-index.json', file);
    box.setMessage('edited');
    await watch.waitFor('leads out of the project');
    await watch.stop();
    expect(box.read(file)).toBe(`TOKEN=${SECRET}\n`);
  });

  test("a fetched project's .gitignore", async () => {
    const box = await createSandbox();
    const source = box.component('source');
    link(box, source.path('.gitignore'), outside(box, 'file'));
    await git(box, source.dir, COMMIT);
    await box.writeApp({
      run: 'sleep 3600',
      rest: { projects: [{ name: 'a', git: { remotes: { origin: source.dir } } }] },
    });
    box.remove('server.js');
    box.write({ '.gitignore': '' });
    await box.ok('push --no-wait');
    expect(box.read('.gitignore')).not.toContain(SECRET);
  });

  test("the links in the home's .odo are the user's", async () => {
    const box = await createSandbox();
    const preferences = join(box.home, '.odo/preference.yaml');
    const kept = outside(box, 'preference.yaml', box.read(preferences));
    link(box, preferences, kept);
    await box.ok('preference set NamePrefix mine');
    expect(box.read(kept)).toContain('mine');
  });
});

test("a build's options and the user's variables need consent, and are named without their values", async () => {
  const box = await createClone({ TOKEN: SECRET });
  const args = ['--volume=$HOME:/h', '--build-arg', 'TOKEN', '--target', 'dev'];
  await box.writeApp({ components: [image({ uri: 'Dockerfile', args })] });
  for (const line of ['push --platform podman', 'build-images']) {
    const { stderr } = await box.odo(line);
    expect(stderr.match(/(?<=asks to ).*/g)).toEqual([
      'build an image with the option --volume=${HOME}:/h.',
      'give your environment variable HOME to an image build.',
      'give your environment variable TOKEN to an image build.',
    ]);
    expect(stderr).not.toContain(SECRET);
  }
});

test("git runs nothing that a downloaded folder's own settings name", async () => {
  const box = await createClone();
  const marker = join(box.root, 'marker');
  const source = box.component('source');
  source.write({ Dockerfile: 'FROM a' });
  await git(box, source.dir, COMMIT);
  box.write({
    '.odo/config.yaml': `ComponentSettings: {Type: "127.0.0.1:1/b", Name: a, SourceType: git, SourceLocation: ${source.dir}}`,
    '.odo/s2i-builder.json': BUILDER,
  });
  // The build then fails for want of a builder, after the sources have been fetched.
  expect((await box.odo('build-images --trust')).stderr).toContain('No image builder');
  const checkout = fs.readdirSync(box.path('.odo')).find((name) => name.startsWith('source-'));
  box.write({ [`.odo/${checkout}/.git/hooks/post-checkout`]: `#!/bin/sh\ntouch ${marker}\n` }, 0o755);

  const download = box.component('download');
  fs.cpSync(box.dir, download.dir, { recursive: true });
  expect((await download.odo('build-images --trust')).stderr).toContain('No image builder');
  expect(box.exists(marker)).toBe(false);
  await box.odo('build-images');
  expect(box.exists(marker)).toBe(true);
});

test("a manifest's port names no file, and the shared folder of ports must be the user's own", async () => {
  const box = await createSandbox();
  const file = outside(box, 'file');
  const temporary = join(box.root, 'tmp');
  link(box, join(temporary, `odo-ports-${process.getuid()}`), dirname(file));
  box.env.TMPDIR = temporary;
  await box.writeApp();
  await box.ok('push');
  expect(fs.readdirSync(join(box.home, '.odo/ports'))).toEqual([String(box.port)]);

  const container = {
    name: 'a',
    image: 'a',
    command: ['sleep', '3600'],
    ports: [{ containerPort: 80, hostPort: '../../../outside/file' }],
  };
  const deployment = {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name: 'extra' },
    spec: { template: { spec: { containers: [container] } } },
  };
  await box.writeApp({ components: [{ name: 'extra', kubernetes: { inlined: JSON.stringify(deployment) } }] });
  await box.odo('push');
  expect(await box.leftovers()).toContainEqual(expect.stringContaining('Deployment/extra.json'));
  expect([fs.readdirSync(dirname(file)), box.read(file)]).toEqual([['file'], `TOKEN=${SECRET}\n`]);
});

test("a record of a watch that came with the repository cannot show another host as the user's", async () => {
  const box = await createSandbox();
  await box.writeApp();
  const port = { containerName: 'runtime', portName: 'http', localPort: 1, containerPort: box.port };
  const shown = async (localAddress) => {
    const state = { pid: process.pid, platform: 'local', forwardedPorts: [{ ...port, localAddress }] };
    box.write({ [`.odo/devstate.${process.pid}.json`]: JSON.stringify(state) });
    return (await box.ok('describe component')).stdout.includes(`${localAddress}:1`);
  };
  expect([await shown('127.0.0.1'), await shown('elsewhere.invalid')]).toEqual([true, false]);
});
