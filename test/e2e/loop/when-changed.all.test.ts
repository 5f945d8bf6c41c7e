import { beforeAll, expect, test } from 'vitest';
import { platform, useSandbox } from '../../support/index.js';
import { execCommand, inContainer, startWatch } from './trees.js';

const box = useSandbox();
const listed = (command: object, list: unknown) => ({ ...command, attributes: { 'dev.odo.when-changed': list } });
const commandsIn = (text: string) => [...text.matchAll(/✓ +(?:Running|Starting) "(\w+)"/g)].map(([, id]) => id);
const CHOICE = ['--run-command', 'serve'];

async function push(files = {}, flags: string[] = []) {
  box.write(files);
  return commandsIn((await box.ok(['push', ...CHOICE, ...flags])).output);
}

function writeApp(container = {}, installList: unknown = ['deps/', '!*.md']) {
  return box.writeApp({
    container,
    commands: [
      execCommand('seed', 'true'),
      listed(execCommand('install', '! grep -rq broken deps'), installList),
      listed(execCommand('compile', 'true'), ['*.ts']),
      { id: 'all', composite: { commands: ['install', 'compile'], parallel: false, group: { kind: 'build' } } },
      listed(execCommand('serve', 'node server.js', { hotReloadCapable: true }), ['app.config']),
    ],
    rest: { events: { postStart: ['seed'] } },
  });
}

beforeAll(() => writeApp());

test('separate pushes run only the commands whose files changed', async () => {
  expect(await push({ 'deps/a': '1' })).toEqual(['seed', 'install', 'compile', 'serve']);
  await expect.poll(() => box.get()).toBe('hello');
  const pid = await box.get('/pid');
  expect(await push({ 'deps/README.md': 'words' })).toEqual([]);
  expect([await box.get('/pid'), await box.get('/file/deps/README.md')]).toEqual([pid, 'words']);
  expect(await push({ 'app.config': '1' })).toEqual(['serve']);
  box.remove('deps');
  expect(await push()).toEqual(['install', 'serve']);
  expect((await box.ok(['push', ...CHOICE])).stdout).toContain('No changes');
});

test('a failed build runs again until it succeeds, and what waited behind it is not forgotten', async () => {
  box.write({ 'deps/a': 'broken', 'a.ts': '1' });
  expect((await box.odo(['push', ...CHOICE])).stderr).toContain('"install" failed');
  box.write({ 'README.md': '1' });
  expect((await box.odo(['push', ...CHOICE])).stderr).toContain('"install" failed');
  expect(await push({ 'deps/a': '2' })).toEqual(['install', 'compile', 'serve']);
});

test('a watch goes on from the last push, and a push from the watch', async () => {
  const { watch } = await startWatch(box, CHOICE);
  box.write({ 'README.md': '2' });
  await expect.poll(() => box.get('/file/README.md')).toBe('2');
  box.write({ 'a.ts': '2' });
  // The container notes a command's success after it, so the push must have ended before the watch stops.
  await watch.waitFor(/✓ +Starting "serve"[^]*Waiting for something to change/);
  expect(commandsIn(watch.text)).toEqual(['compile', 'serve']);
  await watch.stop();
  expect(await push({ 'README.md': '3' })).toEqual([]);
});

test.runIf(platform === 'cluster')('a restarted container gets its postStart and build commands again', async () => {
  await box.odo('exec -- kill 1');
  await expect.poll(async () => (await box.odo('exec -- cat /opt/odo/runtime/hosts')).code).toBe(0);
  const seen: string[] = [];
  const pushOnce = async () => seen.push(...commandsIn((await box.odo(['push', ...CHOICE])).output));
  await expect.poll(pushOnce).toBeGreaterThan(0);
  expect(seen).toEqual(['seed', 'install', 'compile', 'serve']);
  expect(await push()).toEqual([]);
});

test('a new pod runs everything', async () => {
  await writeApp({ env: [{ name: 'NEW', value: 'pod' }] });
  expect(await push()).toEqual(['seed', 'install', 'compile', 'serve']);
  expect(await inContainer(box, 'echo $NEW')).toBe('pod');
});

test.each([
  ['deps/', 'must be a list'],
  [['a', './b'], 'matches nothing'],
  [['../b'], 'cannot leave'],
  [[''], 'is empty'],
])('validate refuses %j', async (list, message) => {
  await writeApp({}, list);
  const { code, output } = await box.odo('validate');
  expect(code).toBe(1);
  expect(output).toMatch(new RegExp(`devfile\\.yaml:\\d+:\\d+[^]*${message}`));
});
