import { describe, expect, test } from 'vitest';
import { freePort, httpGet, platform, useSandbox, type Program } from '../../support/index.js';
import { execCommand, startWatch } from './trees.js';

const THROWS = "console.log('connecting'); setTimeout(() => { throw new Error('no database'); }, 1500);";
const listens = (address: string, afterMs = 0) =>
  `setTimeout(() => require('http').createServer((_, out) => out.end('up')).listen(${address}), ${afterMs});`;
const count = (program: Program, text: string) => program.text.split(text).length - 1;

describe('health', () => {
  // Editing a command does not replace the pod, so one serves nearly all of these.
  const box = useSandbox();
  const health = async () => (await box.ok('status -o json')).json.status.health;

  test('push ends when the app serves, and every command says so', async () => {
    await box.writeApp();
    box.write({ 'server.js': listens(String(box.port), 1500) });
    const events = (await box.ok('push -o json')).jsonLines;
    expect(await box.get()).toBe('up');
    const serving = { status: 'serving', commands: [{ id: 'run', container: 'runtime', status: 'serving' }] };
    expect(events.at(-1).health).toMatchObject(serving);

    const lines = ['list', 'list --path .', 'describe', 'describe component', 'status'];
    const [list, paths, described, odo3, status] = await Promise.all(
      lines.map(async (line) => (await box.ok(`${line} -o json`)).json),
    );
    for (const each of [list.devfileComponents[0], paths.devfileComponents[0], described, status]) {
      expect(each.status).toMatchObject({ state: 'Pushed', health: serving });
    }
    for (const each of [list.components[0], odo3]) expect(each.health).toMatchObject(serving);
  });

  test('an app that throws after 1.5 s fails the push, also one with no change, and stays crashed', async () => {
    box.write({ 'server.js': THROWS });
    const { code, stderr, stdout } = await box.odo('push');
    expect([code, stdout]).toEqual([1, expect.not.stringContaining('Pushed')]);
    expect(stderr).toMatch(/"run" ended with status 1[^]*connecting[^]*Error: no database/);
    expect(stderr).toContain(platform === 'local' ? box.path('server.js') : '/projects/server.js');
    expect((await box.odo('push')).stderr).toContain('Error: no database');
    if (platform === 'local') expect((await box.ok('log')).stdout).toContain(box.path('server.js'));

    // From another folder, with no devfile at hand.
    const elsewhere = box.component('elsewhere');
    const lines = ['list', 'list component', 'describe sample', 'describe component --name sample', 'status sample'];
    for (const { stdout } of await Promise.all(lines.map((line) => elsewhere.ok(line)))) {
      expect(stdout).toMatch(/crashed[^]*"run" ended with status 1/);
    }
    expect(await health()).toMatchObject({ exitCode: 1, lastLines: expect.arrayContaining(['Error: no database']) });
    expect((await box.ok('push --force-build --no-wait')).stdout).toContain('Pushed');
  });

  test('an app that exits with 0, or opens no port in its time, is a warning and gets no ✓', async () => {
    await box.writeApp({ run: 'echo all done' });
    const exited = await box.ok('push');
    expect(exited.stderr).toMatch(/finished already[^]*all done/);
    expect(exited.stdout).toMatch(/^Pushed/m);

    await box.writeApp({ run: 'echo warming up; sleep 600', startTimeout: 3 });
    const following = box.start('status -f -o json');
    await following.waitFor('"health":{"status":"exited"');
    const silent = await box.ok('push');
    expect(silent.stderr).toMatch(new RegExp(`has not opened port ${box.port}. odo has stopped waiting after 3 s`));
    expect(silent.stdout).toMatch(/^Pushed/m);
    await following.waitFor('"health":{"status":"starting"');
    await following.stop();

    const again = await box.ok('push');
    expect(again.stderr).toContain('has not opened port');
    expect(again.output).not.toMatch(/waiting|✓ +No changes/i);
  });

  test('a build is seen from outside, and so is its failure, which names Windows line ends', async () => {
    box.write({ mvnw: '#!/bin/sh\r\necho built\r\n' }, 0o755);
    await box.writeApp({ build: 'until [ -e go ]; do sleep 0.1; done; ./mvnw package' });
    const push = box.start('push');
    await expect.poll(health).toMatchObject({ status: 'building' });
    await box.ok(['exec', '--', 'sh', '-c', 'touch "$PROJECT_SOURCE/go"']);
    expect((await push.exited).stderr).toContain('mvnw has Windows line ends (CRLF)');
    expect(await health()).toMatchObject({ status: 'build-failed', lastLines: [expect.stringContaining('mvnw')] });

    await box.writeApp({ run: './mvnw run' });
    expect((await box.odo('push')).stderr).toContain('mvnw has Windows line ends (CRLF)');
    expect(await health()).toMatchObject({ status: 'crashed' });
  });

  test('each member of a parallel run command has its own health', async () => {
    const commands = [
      execCommand('styles', 'sleep 600'),
      { id: 'both', composite: { commands: ['run', 'styles'], parallel: true } },
    ];
    await box.writeApp({ commands });
    expect((await box.ok('push --run-command both')).stderr).toBe('');
    expect((await health()).commands).toMatchObject([
      { id: 'run', status: 'serving', reason: expect.stringContaining(`listens on port ${box.port}`) },
      { id: 'styles', status: 'serving', reason: expect.stringContaining('no endpoint of its own') },
    ]);
  });

  test('an app that waits for a debugger does not hold the push', async () => {
    const port = await freePort();
    const line = `node --inspect-brk=127.0.0.1:${port} server.js`;
    const endpoints = [
      { name: 'http', targetPort: box.port },
      { name: 'debug', targetPort: port, exposure: 'none' },
    ];
    await box.writeApp({
      commands: [execCommand('debug', line, { group: { kind: 'debug' } })],
      container: { endpoints },
    });
    const { stdout, stderr } = await box.ok('push --debug');
    expect([stdout, stderr]).toEqual([expect.stringContaining(`waiting for a debugger on port ${port}`), '']);
  });

  test('a wrong port comes with the command that changes it, and the loopback with a better command line', async () => {
    const actual = await freePort();
    await box.writeApp({ run: 'node server.js 127.0.0.1' });
    box.write({ 'server.js': listens(`${actual}, process.argv[2]`) });
    const { stderr } = await box.ok('push');
    expect(stderr).toContain(`"http" is port ${box.port}, but the command "run" listens on port ${actual}`);
    await box.ok(/`odo (config set .*?)`/.exec(stderr)![1]);
    box.port = actual;

    const moved = await box.ok('push');
    if (platform === 'local') expect(moved.stderr).toBe('');
    else expect(moved.stderr).toMatch(/loopback only[^]*commandLine to: node server.js 0.0.0.0/);
    expect(await health()).toMatchObject({ status: 'serving' });
  });

  test('watch is ready when the app serves, reports a crash once, and syncs while it waits', async () => {
    await box.writeApp();
    box.write({ 'server.js': "console.log('never listens'); setInterval(() => {}, 1000);" });
    const watch = box.start('watch');
    await watch.waitFor('never listens');
    box.write({ 'server.js': listens(String(box.port), 500) });
    const [url] = await watch.waitFor(/http:\/\/localhost:\d+/);
    await watch.waitFor('Watching for changes');
    expect(await httpGet(url)).toBe('up');

    box.write({ 'server.js': "console.log('pid', process.pid); throw new Error('broken ' + 'edit');" });
    await watch.waitFor(/✗ +The command "run" ended with status 1[^]*broken edit/);
    await watch.waitFor('Save a fix');
    await expect.poll(async () => (await box.ok('log')).stdout.split('broken edit').length - 1).toBeGreaterThan(2);
    // Once in the log as it happened, and once in the failure. After a save, a trace still on its way would count as news.
    expect(count(watch, 'broken edit')).toBe(2);
    box.setMessage('mended');
    await watch.waitFor('listening: mended');
    expect(count(watch, '✗  The command')).toBe(1);
    if (platform === 'local') expect(watch.text).toContain(`runtime: ${box.path('server.js')}:1`);
    await watch.stop();
  });

  test('a reloader that outlives its child has crashed, and a save mends it', async () => {
    const hot = execCommand('hot', 'node --watch server.js', { hotReloadCapable: true });
    await box.writeApp({ commands: [hot] });
    box.write({ 'server.js': "throw new Error('dead child');" });
    const { watch } = await startWatch(box, ['--run-command', 'hot']);
    expect(watch.text).toMatch(/its reloader waits for a change[^]*dead child/);
    expect(watch.text).toContain('"hot" relies on `node --watch`');
    box.setMessage('reloaded');
    await watch.waitFor('"hot" runs again');
    await watch.stop();
  });

  test('dev shows a crash although it shows no log, and its event stream has each change', async () => {
    await box.writeApp();
    box.write({ 'server.js': THROWS });
    const dev = box.start('dev -o json');
    await dev.waitFor(/"health":\{"status":"crashed".*no database/);
    await dev.waitFor(/"reportError".*ended with status 1/);
    await dev.waitFor('"watching"');
    box.setMessage('mended');
    await dev.waitFor('"health":{"status":"serving"');
    expect(count(dev, '"reportError"')).toBe(1);
    await dev.stop();
  });
});
