import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { engine, engineResources, podRecords, removeContainers } from '../../support/hosted.js';
import { platform } from '../../support/index.js';
import { createSite, digestInRegistry, dockerfile, imageComponent } from '../deploy/fixtures.js';

test('an image gets the context alone, and an unchanged build has the same digest', async () => {
  const box = await createSite();
  await box.writeApp({ components: [imageComponent(`${box.repository}/web:1`)] });
  box.write({ '.dockerignore': '*.js\n*.yaml\n.*\nDockerfile\n' });
  const build = async (env = {}) =>
    (await box.ok(`build-images --push --builder ${platform} -o json`, { env })).json.items[0].digest;
  const files = async () =>
    (await engine('run', '--rm', '--network=none', `${box.repository}/web:1`, 'find', '/www', '-mindepth', '1'))
      .split('\n')
      .filter(Boolean)
      .sort();

  const digest = await build();
  expect(digest).toBe(await digestInRegistry(`${box.namespace}/web`, '1'));
  expect(await files()).toEqual(['/www/page']);
  expect(await build()).toBe(digest);

  // The project has a folder with the name of the temporary one, as Rails has `tmp` and Symfony `var`.
  const namesake = fs.realpathSync(tmpdir()).split('/')[1];
  box.write({ [`${namesake}/own`]: '' });
  const expected = ['/www/page', `/www/${namesake}`, `/www/${namesake}/own`].sort();
  await build();
  expect(await files()).toEqual(expected);
  await build({ TMPDIR: box.path(namesake) });
  expect(await files()).toEqual(expected);
});

test('the dev container runs an image that the push builds, and builds it again once it is pruned', async () => {
  const box = await createSite();
  const imageName = `localhost/${box.namespace}/dev`;
  const image = { name: 'dev', image: { imageName, autoBuild: true, dockerfile: { uri: 'Dockerfile' } } };
  const setWord = (word: string, comment = '') =>
    box.write({ Dockerfile: `FROM node-busybox\nLABEL test=${box.namespace}\nENV WORD=${word}\n${comment}` });
  const pod = () => podRecords(box.home, platform)[0].uid;
  await box.writeApp({ image: imageName, components: [image] });
  setWord('one');
  await box.ok('push');
  expect(await box.get('/env/WORD')).toBe('one');

  const first = pod();
  setWord('one', '# The same image.\n');
  await box.ok('push');
  expect(pod()).toBe(first);

  setWord('two');
  await box.ok('push');
  expect(await box.get('/env/WORD')).toBe('two');

  await removeContainers((await engineResources(box.home)).containers);
  await engine('rmi', imageName);
  await box.ok('push');
  expect(await box.get('/env/WORD')).toBe('two');
});

test('a failed build shows its log, and an interrupted one stops', async () => {
  const box = await createSite();
  await box.writeApp();
  box.write({ Dockerfile: dockerfile(box, 'RUN echo "no compiler $((1 + 1))"; exit 1') });
  const failed = await box.odo(`build-images --builder ${platform} -o json`);
  expect(JSON.parse(failed.stderr).detail).toContain('no compiler 2');

  box.write({ Dockerfile: dockerfile(box, 'RUN echo "started $((1 + 1))"; sleep 60') });
  const running = box.start(`build-images --builder ${platform}`);
  await running.waitFor('started 2');
  expect((await running.stop('SIGINT')).code).toBe(1);
});
