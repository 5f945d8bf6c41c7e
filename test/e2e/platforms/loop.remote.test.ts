// An app's life on an engine that shares only the sandbox with odo, so each test builds on the one before.
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { httpGet, platform, testRegistry, useSandbox } from '../../support/index.js';
import { startWatch } from '../loop/trees.js';

const web = useSandbox({ name: 'web' });
const inWeb = async (script: string) => (await web.ok(['exec', '--', 'sh', '-c', script])).stdout;

test('a starter is created, pushed, and answers at its URL', async () => {
  await web.ok('create nodejs web --starter');
  // Docker has a mirror for its default registry only.
  web.write({ 'devfile.yaml': web.read('devfile.yaml').replace(/image: [^/]+/, `image: ${testRegistry()}`) });
  await web.ok('storage create notes --path /notes');
  const [url] = /http:\/\/localhost:\d+/.exec((await web.ok('push')).stdout);
  expect(await httpGet(url)).toContain('Hello from Node.js');
  expect((await web.ok('push')).stdout).toContain('No changes');
  expect((await web.ok('list component -o json')).json.components).toMatchObject([{ name: 'web', platform }]);
});

test('a save under watch is served', async () => {
  const { watch, url } = await startWatch(web);
  web.write({ 'server.js': `${web.read('server.js').replace('Hello from', 'Edited in')}\nconsole.log('edited');\n` });
  await expect.poll(() => httpGet(url)).toContain('Edited in Node.js');
  expect((await watch.stop()).code).toBe(0);
});

test("log has the app's output, and exec carries input and a status", async () => {
  expect((await web.ok('log')).stdout).toContain('edited');
  const result = await web.odo(['exec', '--', 'sh', '-c', 'tee /notes/first; exit 3'], { stdin: 'kept' });
  expect(result).toMatchObject({ code: 3, stdout: 'kept' });
});

test('a second component, and a built-in database, answer to their names', async () => {
  const api = web.component('api');
  await api.writeApp({ image: 'node-database-clients' });
  await api.ok('service create postgresql db --wait');
  await api.ok(['link', 'db', '--map', 'DATABASE_URL={{ .uri }}']);
  await api.ok('push');
  const query = ['exec', '--', 'sh', '-c', 'psql -qtA "$DATABASE_URL" -c "SELECT 6 * 7"'];
  await expect.poll(async () => (await api.odo(query)).stdout).toBe('42\n');
  const get = `fetch('http://api-app:${api.port}').then((answer) => answer.text()).then(console.log)`;
  expect((await web.ok(['exec', '--', 'node', '-e', get])).stdout).toBe('hello\n');
});

test("a volume's data outlives its pod", async () => {
  const [before, devfile] = [await inWeb('echo $HOSTNAME'), parse(web.read('devfile.yaml'))];
  devfile.components[0].container.memoryLimit = '700Mi';
  web.write({ 'devfile.yaml': stringify(devfile) });
  await web.ok('push');
  expect(await inWeb('echo $HOSTNAME')).not.toBe(before);
  expect(await inWeb('cat /notes/first')).toBe('kept');
});

test('deleting the application leaves nothing', async () => {
  await web.ok('app delete app --force');
  expect(await web.leftovers()).toEqual([]);
});
