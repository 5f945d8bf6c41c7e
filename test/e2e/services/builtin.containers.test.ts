import { beforeAll, expect, test } from 'vitest';
import { engineResources, removeContainers } from '../../support/hosted.js';
import { platform, useSandbox } from '../../support/index.js';
import { startSession } from '../api/clients.js';

const shop = useSandbox({ name: 'shop' });
/** Everything that odo has printed, to be searched for passwords. */
let printed = '';

async function odo(words) {
  const result = await shop.ok(words);
  printed += result.output;
  return result;
}

// The real clients, told nothing but what the links give.
const APP = `const { env } = process;
const run = (program, ...args) => require('child_process').execFileSync(program, args, { stdio: 'pipe' }).toString().trim();
const file = (name) => require('fs').readFileSync(env.SERVICE_BINDING_ROOT + '/cache/' + name, 'utf8');
const sql = (text) => run('psql', '-qtA', env.DATABASE_URL, '-c', text);
const redis = (...args) => run('redis-cli', '-u', file('uri'), ...args);
const routes = {
  '/write': () => sql("CREATE TABLE orders (item text); INSERT INTO orders VALUES ('teapot')") + redis('SET', 'visits', '41'),
  '/read': () => sql('SELECT item FROM orders') + ' ' + redis('GET', 'visits'),
  '/secrets': () => env.DB_PASSWORD + ' ' + file('password'),
  '/guess': () => run('psql', '-w', '-h', env.DB_HOST, '-U', env.DB_USERNAME, env.DB_DATABASE, '-c', 'SELECT 1'),
  '/ping': () => run('redis-cli', '-h', file('host'), 'PING'),
};
require('http').createServer((request, response) => {
  try {
    response.end(routes[request.url]());
  } catch (error) {
    response.end('failed: ' + error.stderr);
  }
})`;

async function deleteAllPods() {
  if (platform === 'cluster') return shop.kubectl('delete pods --all');
  const { containers } = await engineResources(shop.home);
  await removeContainers(containers, 5);
}

beforeAll(async () => {
  await shop.writeApp({ image: 'node-database-clients' });
  shop.write({ 'server.js': `${APP}.listen(${shop.port});` });
});

test('services are made at once, and saved', async () => {
  await odo('service create postgresql db -p database=orders');
  const { json } = await odo('service create redis --inlined --wait -o json');
  expect(json).toMatchObject({
    metadata: { name: 'redis/redis' },
    inDevfile: true,
    deployed: true,
    status: { status: 'Ready' },
  });
  expect(shop.read('kubernetes/odo-service-db.yaml')).toContain('image: docker.io/library/postgres:17');
  expect((await shop.odo('service create redis db')).stderr).toContain('Service postgresql/db exists already');
  expect((await odo('service list')).stdout).toMatch(/postgresql\/db +Yes \(app\) +Pushed .*\nredis\/redis .* Ready/);
  expect((await odo('service describe db')).stdout).toMatch(/database +orders/);
  expect((await odo('list -o json')).json.devfileComponents.map(({ metadata }) => metadata.name)).toEqual(['shop']);
});

test("log and logs show a service's log", async () => {
  await expect.poll(async () => (await odo('log db')).stdout).toContain('ready to accept connections');
  expect((await odo('logs redis/redis')).stdout).toMatch(/^\S+: .*Ready to accept connections/m);
  expect((await odo('log redis --tail 1')).stdout.split('\n')).toHaveLength(2);
  expect((await shop.odo('log absent')).stderr).toContain('`odo service list`');
});

test('a linked application writes a row and a key, and reads them after every pod is deleted', async () => {
  const { json } = await odo(['link', 'db', '--map', 'DATABASE_URL={{ .uri }}', '-o', 'json']);
  const variables = [
    'DATABASE_URL',
    'DB_DATABASE',
    'DB_HOST',
    'DB_PASSWORD',
    'DB_PORT',
    'DB_TYPE',
    'DB_URI',
    'DB_USERNAME',
  ];
  expect(json.status).toEqual({ applied: false, variables });
  await odo('add binding --service redis/redis --name cache');
  await odo('push -v 9');
  await expect.poll(() => shop.get('/ping')).toContain('NOAUTH');
  await expect.poll(() => shop.get('/guess')).toContain('no password supplied');
  expect(await shop.get('/write')).toBe('OK');
  expect((await odo('push')).stdout).toContain('No changes');

  await deleteAllPods();
  await odo('push');
  await expect.poll(() => shop.get('/read')).toBe('teapot 41');
});

test("a watch's overview has the services and their state", async () => {
  const { program, rest } = await startSession(shop, 'watch');
  const overview = async () => (await rest('GET', '/overview')).body.components[0];
  await expect.poll(overview).toMatchObject({
    services: [
      { name: 'db', type: 'postgresql', condition: 'ok', status: 'Ready' },
      { name: 'redis', type: 'redis', condition: 'ok', status: 'Ready' },
    ],
    needs: ['db', 'redis'].map((name) => ({ kind: 'service', name, isLinked: true })),
  });
  printed += JSON.stringify([await overview(), await rest('GET', '/logs')]);
  await program.stop();
});

test('the passwords are in no file and no output', async () => {
  for (const command of [
    'describe',
    'describe -o json',
    'describe binding',
    'service list -o json',
    'diff',
    'push --dry-run',
  ]) {
    printed += (await shop.odo(command)).output;
  }
  const passwords = (await shop.get('/secrets')).split(' ');
  expect(passwords).toEqual([expect.stringMatching(/^\w{32}$/), expect.stringMatching(/^\w{32}$/)]);
  for (const text of passwords.flatMap((password) => [password, Buffer.from(password).toString('base64')])) {
    expect(printed).not.toContain(text);
    expect((await shop.spawn(['grep', '-r', text, '.']).exited).code).toBe(1);
  }
});

test('service delete unlinks it and takes its data; app delete takes the rest', async () => {
  expect((await shop.odo('service delete db')).stderr).toContain('--force');
  await odo('service delete postgresql/db --force');
  expect(shop.exists('kubernetes')).toBe(false);
  expect((await odo('list binding -o json')).json.bindingsInDevfile).toEqual(['cache']);
  await expect.poll(async () => (await shop.leftovers()).filter((name) => name.includes('svc-db-'))).toEqual([]);

  await odo('app delete app --force');
  await expect.poll(() => shop.leftovers()).toEqual([]);
});

test('a push makes a saved service again', async () => {
  expect((await odo('service list')).stdout).toMatch(/redis\/redis +Yes \(shop\) +Not pushed/);
  await odo('push');
  await expect.poll(() => shop.get('/ping')).toContain('NOAUTH');
});
