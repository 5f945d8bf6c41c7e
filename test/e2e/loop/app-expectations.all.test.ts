import { networkInterfaces } from 'node:os';
import { beforeAll, expect, test } from 'vitest';
import { httpGet, platform, useSandbox } from '../../support/index.js';
import { containerTree, execCommand, inContainer, localTree, startWatch } from './trees.js';

const box = useSandbox();

beforeAll(async () => {
  const script = platform === 'local' ? ['-c', 'sh "$PROJECT_SOURCE/worker.sh"'] : ['/projects/worker.sh'];
  await box.writeApp({
    run: "grep SigIgn /proc/self/status >signals; exec node -e \"process.stdin.on('end', process.exit).resume(); require('./server.js')\"",
    components: [
      {
        name: 'worker',
        // As if its image had a WORKDIR with files in it.
        attributes: platform === 'local' ? {} : { 'container-overrides': { workingDir: '/etc' } },
        container: { image: 'busybox', command: ['sh', ...script] },
      },
    ],
    commands: [
      execCommand('ask', '! test -t 0 || echo "on a terminal"; read -r name; echo "hello $name"; test "$name" = you'),
    ],
  });
  box.write({ 'worker.sh': 'echo working; exec sleep 9999\n', 'sub dir/file': 'inner' });
  await box.ok('push');
});

test("the run command's input stays open, and it does not ignore INT and QUIT", async () => {
  await expect.poll(() => box.get()).toBe('hello');
  const ignored = Number.parseInt((await inContainer(box, 'cat signals')).slice(-2), 16);
  expect(ignored & 0b110).toBe(0);
});

test('a container whose script is among the sources starts once they are there', async () => {
  await expect.poll(async () => (await box.ok('log --container worker')).stdout).toBe('working\n');
});

test('`run` passes on its input', async () => {
  expect((await box.ok('run ask', { stdin: 'you\n' })).stdout).toContain('hello you');
  expect((await box.odo('run ask', { stdin: 'me\n' })).stderr).toContain('"ask" failed with status 1');
});

test('`run` passes on its terminal', async () => {
  const asking = box.terminal('run ask');
  await asking.waitFor('on a terminal');
  asking.write('you\r');
  expect((await asking.succeeded()).output).toContain('hello you');
});

test.runIf(platform !== 'local')('`exec` stays in a working directory that has files of its own', async () => {
  expect((await box.ok('exec --container worker -- pwd')).stdout).toBe('/etc\n');
});

test('`exec` starts among the sources or in --workdir, and opens a shell if given no program', async () => {
  expect((await box.ok('exec -- cat worker.sh')).stdout).toContain('working');
  expect((await box.ok(['exec', '--workdir', 'sub dir', '--', 'cat', 'file'])).stdout).toBe('inner');
  expect(await box.odo('exec --workdir nowhere -- true')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no folder nowhere'),
  });
  expect((await box.ok('exec', { stdin: 'echo $((6 * 7))\n' })).stdout).toBe('42\n');
});

test('--force-build restores synced files, sends no others, and keeps what the container made', async () => {
  box.write({ changed: 'ours', deleted: 'ours', mode: '', 'linked/file': 'ours', untouched: 'ours' });
  await box.ok('push');
  // The edit keeps the size, and the time is put back.
  const edit = 'cp -p changed made && printf else >changed && touch -r made changed';
  await inContainer(box, `${edit} && rm -r deleted linked && chmod 600 mode && ln -s 'sub dir' linked`);
  const inode = () => inContainer(box, `node -p 'const { ino, ctimeMs } = fs.statSync("untouched"); [ino, ctimeMs]'`);
  const before = await inode();

  await box.ok('push --force-build');
  const tree = await containerTree(box);
  expect(tree).toMatchObject(localTree(box.dir));
  expect(tree).toHaveProperty('made');
  expect(await inode()).toBe(before);
});

test('the link is to localhost, and both loopback addresses answer', async () => {
  const { watch, url } = await startWatch(box);
  const { port } = new URL(url);
  expect(watch.text).toContain(`Forwarding from 127.0.0.1:${port} -> ${box.port}  http://localhost:${port}`);
  const hasIpv6 = Object.values(networkInterfaces()).some((list) => list?.some(({ address }) => address === '::1'));
  for (const host of ['localhost', '127.0.0.1', ...(hasIpv6 ? ['[::1]'] : [])]) {
    await expect.poll(() => httpGet(`http://${host}:${port}`)).toBe('hello');
  }
  await watch.stop();
});
