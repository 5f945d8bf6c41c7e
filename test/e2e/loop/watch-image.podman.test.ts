import { expect, test } from 'vitest';
import { createSandbox, httpGet } from '../../support/index.js';
import { startWatch } from './trees.js';

test("an edit of an image's Dockerfile or when-changed file replaces the pod; another edit does not", async () => {
  const box = await createSandbox();
  const imageName = `localhost/${box.namespace}/dev`;
  const dockerfile = (word: string) =>
    `FROM node-busybox\nLABEL test=${box.namespace}\nCOPY packages /packages\nENV WORD=${word}\n`;
  const attributes = { 'dev.odo.when-changed': ['packages'] };
  const image = { name: 'dev', attributes, image: { imageName, autoBuild: true, dockerfile: { uri: 'Dockerfile' } } };
  await box.writeApp({ image: imageName, components: [image] });
  box.write({ Dockerfile: dockerfile('one'), packages: 'a' });
  const { watch, url } = await startWatch(box);
  await expect.poll(() => httpGet(`${url}/env/WORD`)).toBe('one');

  box.write({ Dockerfile: dockerfile('two') });
  await expect.poll(() => httpGet(`${url}/env/WORD`)).toBe('two');
  box.write({ packages: 'b' });
  await expect.poll(async () => (await box.odo('exec -- cat /packages')).stdout).toBe('b');

  box.write({ Dockerfile: 'FROM node-busybox\nNONSENSE\n' });
  await watch.waitFor(/NONSENSE/i);
  box.setMessage('still synced');
  await expect.poll(() => httpGet(url)).toBe('still synced');
  expect(await httpGet(`${url}/env/WORD`)).toBe('two');
  await watch.stop();
});

test('under --all, an image that fails its first build waits for a fix, and so does what needs it', async () => {
  const box = await createSandbox({ name: 'api' });
  const web = box.component('web');
  const imageName = `localhost/${box.namespace}/dev`;
  const image = { name: 'dev', image: { imageName, autoBuild: true, dockerfile: { uri: 'Dockerfile' } } };
  await box.writeApp({ image: imageName, components: [image] });
  await web.writeApp({ rest: { attributes: { 'dev.odo.depends-on': ['api'] } } });
  const copying = (file: string) => `FROM node-busybox\nLABEL test=${box.namespace}\nCOPY ${file} /\n`;
  box.write({ Dockerfile: copying('one'), 'lib/other': '' });
  const watch = box.start('watch --all --random-ports', { cwd: '..' });
  await watch.waitFor('Save a fix to build it again');

  box.write({ Dockerfile: copying('lib/two') });
  await watch.waitFor(/COPY lib\/two[^]*Save a fix to build it again/);
  expect(watch.text).not.toContain('[web]');

  box.write({ 'lib/two': '' });
  await watch.waitFor(/\[web\] Watching for changes/);
  box.setMessage('synced');
  await expect.poll(() => box.get('/')).toBe('synced');
  expect((await watch.stop()).code).toBe(0);
});
