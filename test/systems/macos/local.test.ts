import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectSynced, inContainer } from '../../e2e/loop/trees.js';
import { noise, spliced } from '../../support/content.js';
import { createSandbox, freePort, type Sandbox } from '../../support/index.js';

/** By the real `/proc`. Where nothing reaps orphans, an ended process stays listed. */
function isAlive(pid: string) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid.trim()}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Puts the home folder behind a link, as /tmp and /var are, under a name that `ps` cannot print as it is. */
function giveAwkwardHome(box: Sandbox) {
  box.env.HOME = join(box.root, "Zoe\u0308 O'Neil");
  fs.symlinkSync(box.home, box.env.HOME);
}

/** A line of shell that starts one of the system's programs, lets it lose its parent, and notes its id. */
const orphan = (box: Sandbox) => `(sleep 600 & echo $! >>${box.path('../orphans')})`;
const orphans = (box: Sandbox) => box.read('../orphans').trim().split('\n');

function keeperReports(box: Sandbox) {
  const store = join(box.home, '.odo/platforms');
  const files = fs.readdirSync(store, { recursive: true, encoding: 'utf8' });
  return box.read(
    join(
      store,
      files.find((path) => path.endsWith('containers/runtime/status')),
    ),
  );
}

test('the simulation hides what macOS hides', async () => {
  const box = await createSandbox();
  const script = `ls /proc; command -v setsid sha1sum; tar --version | cut -c1-6; echo "$BASH\\c"
    ps -Eww -o command= -p $$ | grep -c HOM[E]=; ps -Eww -o command= -p $PPID | grep -c HOM[E]=`;
  // Node.js counts as the system's own if Debian installed it, so a copy runs.
  fs.copyFileSync(process.execPath, box.path('node'));
  const run = `child_process.spawnSync('sh', ['-c', ${JSON.stringify(script)}], { stdio: 'inherit' })`;
  const node = box.node.map((word) => (word === process.execPath ? box.path('node') : word));
  expect((await box.spawn([...node, '-e', run]).exited).stdout).toMatch(/^bsdtar\n\S*\/sh0\n1\n$/);
});

test('a restart and a delete end the orphans of a command, in a home with an awkward name', async () => {
  const box = await createSandbox();
  giveAwkwardHome(box);
  await box.writeApp({ run: `${orphan(box)}; node server.js` });
  await box.ok('push');
  box.setMessage('edited');
  await box.ok('push');
  expect(await box.get()).toBe('edited');
  await expect.poll(() => orphans(box).map(isAlive)).toEqual([false, true]);

  const running = box.start(['exec', '--', 'sh', '-c', 'echo "pid $$"; exec sleep 600']);
  const [, pid] = await running.waitFor(/pid (\d+)\n/);
  await box.ok('delete -f');
  await expect.poll(() => [...orphans(box), pid].filter(isAlive)).toEqual([]);
  expect(await box.leftovers()).toEqual([]);
});

test('a command that signals its whole group does not end the container', async () => {
  const box = await createSandbox();
  await box.writeApp({ run: `trap 'kill 0' EXIT; node server.js` });
  await box.ok('push');
  const before = keeperReports(box);
  box.setMessage('edited');
  await box.ok('push');
  expect([await box.get(), keeperReports(box)]).toEqual(['edited', before]);
});

test("when the container's first process is killed, its commands end before they start again", async () => {
  const box = await createSandbox();
  await box.writeApp({ run: `${orphan(box)}; node server.js` });
  await box.ok('push');
  const [keeper] = /(?<=^running )\d+/.exec(keeperReports(box));
  const first = fs.readFileSync(`/proc/${keeper}/task/${keeper}/children`, 'utf8');
  const app = await box.get('/pid');
  process.kill(Number(first), 'SIGKILL');

  await expect.poll(() => orphans(box).map(isAlive)).toEqual([false, true]);
  expect(isAlive(app)).toBe(false);
  await expect.poll(() => box.get()).toBe('hello');
});

test('health names a wrong port', async () => {
  const box = await createSandbox();
  const other = await freePort();
  await box.writeApp({ run: `PORT=${other} node server.js` });
  expect((await box.ok('push')).stderr).toContain(
    `is port ${box.port}, but the command "run" listens on port ${other}`,
  );
});

test('--force-build sends only the files that differ, and a delta works with the utilities of BSD', async () => {
  const box = await createSandbox();
  await box.writeApp();
  box.write({ kept: 'a', changed: 'b', empty: '', jar: noise(1_200_000) });
  fs.symlinkSync('kept', box.path('link'));
  await box.ok('push');
  await inContainer(box, 'echo other >changed');
  expect((await box.ok('push --force-build')).stdout).toMatch(/Syncing files: changed \[/);

  box.write({ jar: spliced(noise(1_200_000), 500_000, 0, 'new') });
  const { stderr } = await box.ok('push -v 9');
  expect([/jar is sent as a delta/.test(stderr), /sent again/.test(stderr)]).toEqual([true, false]);
  await expectSynced(box);
});
