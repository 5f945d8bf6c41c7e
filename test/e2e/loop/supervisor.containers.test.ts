import { expect, test } from 'vitest';
import { createSandbox, httpGet, platform } from '../../support/index.js';
import { inContainer, startWatch } from './trees.js';

const RESTARTS = platform === 'cluster' ? 200 : 20;

// Everything ignores TERM. One child leaves the process group, and one is an orphan.
const STUBBORN = `trap '' TERM
setsid sleep 1001 &
(sleep 1002 &)
(nc -ll -p "$1" -e true || echo port taken) &
until netstat -ltn | grep -q ":$1 "; do sleep 0.01; done
echo "up $(cat turn)"
sleep 1003
`;

test(`after ${RESTARTS} restarts of a stubborn app there is one tree and no zombie`, { timeout: 400_000 }, async () => {
  const box = await createSandbox();
  await box.writeApp({
    run: 'sh stubborn.sh 8000',
    port: 8000,
    container: { env: [{ name: 'ODO_STOP_GRACE', value: '0' }] },
  });
  box.write({ 'stubborn.sh': STUBBORN, turn: '0' });
  const { watch } = await startWatch(box);
  for (let turn = 0; turn < RESTARTS; turn++) {
    box.write({ turn: String(turn + 1) });
    await watch.waitFor(`up ${turn + 1}\n`);
  }
  expect(watch.text.match(/port taken|in use/)?.[0]).toBeUndefined();

  const summary = async () => {
    const rows = (await inContainer(box, 'ps -o stat,args')).split('\n');
    return rows
      .filter((row) => /^Z|^\S+ +(sleep 100|nc )/.test(row))
      .map((row) => row.replace(/^[^Z]\S* +/, ''))
      .sort();
  };
  await expect.poll(summary).toEqual(['nc -ll -p 8000 -e true', 'sleep 1001', 'sleep 1002', 'sleep 1003']);
});

test('an app gets time to end, and comes back with its container when no CLI runs', async () => {
  const box = await createSandbox();
  const run = `trap 'sleep 1; echo tidy >>"$ODO_STATE_DIR/ends"; exit' TERM; node server.js & wait`;
  await box.writeApp({ image: 'node-no-tar', run, container: { env: [{ name: 'ODO_STOP_GRACE', value: '60' }] } });
  await box.ok('push');
  box.setMessage('second');
  await box.ok('push');
  expect(await inContainer(box, 'cat "$ODO_STATE_DIR/ends"')).toBe('tidy');
  await expect.poll(() => box.get()).toBe('second');

  await inContainer(box, `sed -i s/second/resumed/ server.js`);
  await box.odo(['exec', '--', 'sh', '-c', 'kill 1']);
  await expect.poll(() => box.get()).toBe('resumed');
});

test("a devfile's own command runs as a child, and an app on the container's loopback is forwarded", async () => {
  const box = await createSandbox();
  await box.writeApp({ container: { command: ['sh', '-c', 'echo own command; exec sleep 9999'] } });
  box.write({ 'server.js': box.read('server.js').replace(/(\.listen\([^,]*),/, "$1, '127.0.0.1',") });
  const { url } = await startWatch(box);
  await expect.poll(() => httpGet(url)).toBe('hello');
  expect((await box.ok('log')).stdout).toContain('own command');
});

test('an image with no shell gets a message that says so', async () => {
  const box = await createSandbox();
  await box.writeApp({ image: 'no-shell' });
  const { code, stderr } = await box.odo('push');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/no shell/)]);
});
