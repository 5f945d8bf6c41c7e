import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { createSandbox, httpGet, platform } from '../../support/index.js';

// Like a database, it listens on loopback while it prepares, and on every address only when the test says so.
const SLOW_SERVER = `const serve = (host) => require('http').createServer((_, reply) => reply.end('db')).listen(5432, host);
const first = serve('127.0.0.1');
process.on('SIGTERM', () => process.exit());
const timer = setInterval(() => {
  if (!require('fs').existsSync('/tmp/prepared')) return;
  clearInterval(timer);
  first.close(() => serve('0.0.0.0'));
}, 100);`;

const imageOnly = (script) =>
  stringify({
    schemaVersion: '2.2.0',
    metadata: { name: 'db' },
    components: [
      {
        name: 'db',
        container: {
          image: 'node-busybox',
          command: ['node', '-e', script],
          mountSources: false,
          endpoints: [{ name: 'db', targetPort: 5432, exposure: 'internal' }],
        },
      },
    ],
  });

test('a component starts when an image-only one that it depends on has opened its port', async () => {
  const box = await createSandbox({ name: 'api' });
  const [db, above] = [box.component('db'), { cwd: '..' }];
  db.write({ 'devfile.yaml': imageOnly(SLOW_SERVER) });
  await box.writeApp({ rest: { attributes: { 'dev.odo.depends-on': ['db'] } } });
  const finishPreparing = () => db.ok('exec -- touch /tmp/prepared');

  const push = box.start('push --all', above);
  await push.waitFor(/\[db\] .*Waiting until it serves/);
  expect(push.text).not.toContain('[api]');
  await finishPreparing();
  await push.waitFor(/\[api\] /);
  expect(await db.get('/', 5432)).toBe('db');
  const { stdout, stderr } = await push.succeeded();
  expect(stdout).toMatch(/\[db\] .*✓ +Waiting until it serves/);
  expect(stderr).not.toMatch(/no run command|No container mounts/);

  const watch = box.start('watch --all --random-ports -o json', above);
  const [, port] = await watch.waitFor(/"portForwarding".*"localPort":(\d+).*"component":"db"/);
  await watch.waitFor(/"health":\{"status":"serving","reason":"Port 5432 is open.".*"component":"db"/);
  if (platform === 'cluster') {
    await box.kubectl('delete pod -l component=db');
    await expect.poll(finishPreparing).toBeDefined();
    await expect.poll(() => httpGet(`http://127.0.0.1:${port}`)).toBe('db');
  }
  expect((await watch.stop()).code).toBe(0);

  await box.ok('app delete -f --wait', above);
  await expect.poll(() => box.leftovers()).toEqual([]);
});
