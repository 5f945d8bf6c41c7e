import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { podman } from '../../support/hosted.js';
import { httpGet, testRegistry } from '../../support/index.js';
import { listen } from '../cluster/direct.js';
import { createSite, digestInRegistry, dockerfile } from './fixtures.js';

const inImage = (image, ...command) => podman('run', '--rm', '--network=none', image, ...command);

test('builds Dockerfiles from a path, a URL and git, and an s2i image, with no cluster', async () => {
  const box = await createSite();
  const marked = (word) => dockerfile(box, 'ARG WORD', `ENV GREETING="${word} $WORD"`);
  const web = createServer((_request, response) => response.end(marked('url')));
  const repository = box.component('repository');
  repository.write({ 'docker/File': marked('git') });
  const commit = 'git init -q && git add . && git -c user.name=t -c user.email=t@odo.test commit -qm first';
  await repository.spawn(['sh', '-c', commit]).succeeded();
  box.write({
    'docker/Own': Buffer.from(`\uFEFF${marked('path')}`, 'utf16le'),
    'docker/Own.dockerignore': '**.log\r\n(c+d)*\r\n',
    'sub/(c+d).txt': '',
    'sub/kept': '',
    'sub/debug.log': '',
    'Builder.dockerfile': `FROM busybox\nLABEL test=${box.namespace}\nCOPY run /usr/libexec/s2i/run\n`,
    '.s2i/environment': '# a comment\nWORD=it\'s "$5"\n',
  });
  box.write({ '.s2i/bin/assemble': '#!/bin/sh\nmv /tmp/src/page /tmp/assembled\n' });
  box.write({ run: '#!/bin/sh\necho "$(cat /tmp/assembled) $WORD"\n' }, 0o755);

  const image = (name, source) => ({ name, image: { imageName: `${box.repository}/${name}`, ...source } });
  await box.writeApp({
    components: [
      image('path', {
        dockerfile: { uri: 'docker/Own', buildContext: '${PROJECT_SOURCE}/sub', args: ['--build-arg WORD=a; b'] },
      }),
      image('url', {
        dockerfile: { location: `http://127.0.0.1:${await listen(box, web)}/Dockerfile`, args: ['WORD=$WHO'] },
      }),
      image('git', { dockerfile: { git: { remotes: { origin: repository.dir }, fileLocation: 'docker/File' } } }),
      image('builder', { dockerfile: { uri: 'Builder.dockerfile' } }),
      image('s2i', { s2i: { builderImage: `${box.repository}/builder` } }),
    ],
  });
  const { items } = (await box.ok('build-images --trust -o json', { env: { WHO: 'me' } })).json;
  expect(items.map(({ name, pushed }) => `${name} ${pushed}`)).toEqual(
    ['path', 'url', 'git', 'builder', 's2i'].map((name) => `${name} false`),
  );
  const describe = (name) => inImage(`${box.repository}/${name}`, 'sh', '-c', 'echo $GREETING; ls /www');
  expect(await describe('path')).toBe('path a; b\nkept\n');
  expect(await describe('url')).toMatch(/^url me\n/);
  expect(await describe('git')).toMatch(/^git\n/);
  expect(await inImage(`${box.repository}/s2i`)).toBe('first it\'s "$5"\n');
  await expect(httpGet(`http://${testRegistry()}/v2/${box.namespace}/path/tags/list`)).rejects.toThrow('404');

  expect((await box.odo('build-images --tag quay.io/team/web')).stderr).toContain('there are several');
});

test("a stack's Dockerfile is found by its id", async () => {
  const box = await createSite();
  const args = ['--layers=false', `--label=test=${box.namespace}`];
  const image = { imageName: `${box.repository}/web`, dockerfile: { devfileRegistry: { id: 'nodejs' }, args } };
  await box.writeApp({ components: [{ name: 'web', image }] });
  expect((await box.ok('build-images')).output).toMatch(/FROM \S*nodejs/);
  expect(await inImage(image.imageName, 'cat', 'page')).toBe('first');
});

test('Buildah builds and pushes', async () => {
  const box = await createSite();
  await box.writeApp();
  const words = `build-images --push --builder buildah --tag ${box.repository}/web:1 -o json`;
  const [{ digest }] = (await box.ok(words)).json.items;
  expect(await digestInRegistry(`${box.namespace}/web`, '1')).toBe(digest);
  expect(await inImage(`${box.repository}/web:1`, 'cat', '/www/page')).toBe('first');
});

test('a failed build shows its log, an interrupted one leaves no container, and no engine is a clear error', async () => {
  const box = await createSite();
  await box.writeApp();
  box.write({ Dockerfile: dockerfile(box, 'RUN echo "no compiler $((1 + 1))"; exit 1') });
  const failed = await box.odo('build-images -o json');
  expect([failed.code, failed.stdout]).toEqual([1, '']);
  expect(JSON.parse(failed.stderr).detail).toContain('no compiler 2');

  box.write({ Dockerfile: dockerfile(box, 'RUN echo "started $((1 + 1))"; sleep 600') });
  const running = box.start('build-images');
  const [, layer] = await running.waitFor(/[^]*--> (\w+)[^]*started 2/);
  const containers = () => podman('ps', '--all', '--external', '--format={{.Names}}');
  expect(await containers()).toContain(layer);
  expect((await running.stop('SIGINT')).code).toBe(1);
  expect(await containers()).not.toContain(layer);

  const env = { PODMAN_CMD: 'absent', BUILDAH_CMD: 'absent', DOCKER_CMD: 'absent' };
  expect((await box.odo('build-images', { env })).stderr).toContain('No image builder is available');
  expect((await box.odo('build-images --builder docker', { env })).stderr).toContain('Cannot run absent');
});
