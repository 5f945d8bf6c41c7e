import { describe, expect, test } from 'vitest';
import { createSandbox, platform, useSandbox } from '../../support/index.js';
import { execCommand, inContainer } from './trees.js';

const TRACE = '"$ODO_STATE_DIR/trace"';
const tracing = (id: string, more?: object) => execCommand(id, `echo ${id} >>${TRACE}`, more);

describe('the commands of a devfile', () => {
  // Editing a command does not replace the pod, so one serves all of these.
  const box = useSandbox();
  const takeTrace = async () => (await inContainer(box, `cat ${TRACE} && rm ${TRACE}`)).split('\n');

  test('postStart runs until it has succeeded, before the build, and then never again', async () => {
    const commands = [execCommand('seed', `echo seed >>${TRACE}; test -e ready`)];
    await box.writeApp({ build: `echo build >>${TRACE}`, commands, rest: { events: { postStart: ['seed'] } } });
    expect((await box.odo('push')).stderr).toContain('postStart command "seed" failed with status 1');
    box.write({ ready: '' });
    await box.ok('push');
    await box.ok('push --force-build');
    expect(await takeTrace()).toEqual(['seed', 'seed', 'build', 'build']);
    await expect.poll(() => box.get()).toBe('hello');
  });

  test('a push with no change restarts nothing and has no events', async () => {
    const pid = await box.get('/pid');
    expect((await box.ok('push -o json')).stdout).toBe('');
    expect(await box.get('/pid')).toBe(pid);
  });

  test('a failed build shows its output once, leaves the app running, and is tried again', async () => {
    await box.writeApp({ build: 'echo to-out; printf to-err >&2; exit 3' });
    for (let push = 0; push < 2; push++) {
      const { code, output } = await box.odo('push');
      expect(code).toBe(1);
      expect(output).toContain('build command "build" failed with status 3');
      expect(output.match(/to-out|to-err/g)?.sort()).toEqual(['to-err', 'to-out']);
    }
    expect(await box.get()).toBe('hello');

    const events = (await box.odo('push -o json')).jsonLines;
    expect(events[0].devFileCommandExecutionBegin).toMatchObject({ commandId: 'build', componentName: 'runtime' });
    expect(events).toContainEqual({ logText: expect.objectContaining({ text: 'to-err', stream: 'stderr' }) });
    expect(events.at(-1).reportError.error).toContain('status 3');
  });

  test('composites run in order, together and nested', async () => {
    // Each of the two waits for the other, so they finish only if they run at the same time.
    const meet = (id: string, other: string) =>
      execCommand(id, `cd "$ODO_STATE_DIR"; touch ${id}; until [ -e ${other} ]; do sleep 0.05; done; echo met >>trace`);
    await box.writeApp({
      commands: [
        ...[tracing('first'), meet('left', 'right'), meet('right', 'left'), tracing('last'), tracing('migrate')],
        { id: 'both', composite: { commands: ['left', 'right'], parallel: true } },
        { id: 'all', composite: { commands: ['first', 'both', 'last'], group: { kind: 'build' } } },
        { id: 'serve', composite: { commands: ['migrate', 'run'] } },
      ],
    });
    box.setMessage('composed');
    await box.ok('push --run-command serve');
    expect(await takeTrace()).toEqual(['first', 'met', 'met', 'last', 'migrate']);
    await expect.poll(() => box.get()).toBe('composed');
  });

  test('command lines and values stay as typed, apart from variables', async () => {
    const env = [
      { name: 'ODD', value: `it's "$(false)" \`x\` pa$word\n\\ с` },
      { name: 'CACHE', value: '${PROJECT_SOURCE}/cache' },
    ];
    const line = 'test $$ -gt 1 && printf "%s|%s|%s|%s" "$(echo sub)" "$ODD" "${CACHE#$PROJECT_SOURCE}" "${PWD##*/}"';
    box.write({ 'a b/keep': '' });
    await box.writeApp({ commands: [execCommand('odd', line, { env, workingDir: '$PROJECT_SOURCE/a b' })] });
    const { stdout } = await box.ok('push --build-command odd --show-log');
    expect(stdout).toContain(`sub|${env[0].value}|/cache|a b`);
  });

  test('hotReloadCapable repeats the build and leaves the app alone', async () => {
    const hot = execCommand('hot', 'node server.js', { hotReloadCapable: true });
    await box.writeApp({ build: `echo build >>${TRACE}`, commands: [hot] });
    await box.ok('push --run-command hot');
    await expect.poll(() => box.get()).toBe('hello');
    const pid = await box.get('/pid');
    box.write({ 'page.html': 'new' });
    await box.ok('push --run-command hot');
    expect([await box.get('/pid'), await box.get('/file/page.html')]).toEqual([pid, 'new']);
    expect(await takeTrace()).toEqual(['build', 'build']);
  });

  test('a run command that leaves a daemon is not repeated, and its daemon is stopped for a restart', async () => {
    await box.writeApp({ run: 'node server.js &' });
    expect((await box.ok('push')).stderr).toContain('has finished already');
    expect((await box.ok('push')).stdout).toContain('No changes');
    box.setMessage('second daemon');
    await box.ok('push');
    await expect.poll(() => box.get()).toBe('second daemon');
  });

  test('a run command that dies at once is reported with its last lines', async () => {
    await box.writeApp({ run: 'echo last words; exit 7' });
    const { code, stderr } = await box.odo('push');
    expect(code).toBe(1);
    expect(stderr).toMatch(/"run" ended with status 7[^]*last words/);
  });

  test('an app that crashes later is started again, and `log` has its output', async () => {
    await box.writeApp();
    await box.ok('push');
    await expect.poll(() => box.get()).toBe('hello');
    const following = box.start('log -f');
    await following.waitFor('listening: hello');
    const pid = await box.get('/pid');
    await inContainer(box, `kill -9 ${pid}`);
    await following.waitFor(/status 137[^]*listening: hello/);
    expect(await box.get('/pid')).not.toBe(pid);
    expect((await following.stop()).code).toBe(0);
    expect((await box.ok('log')).stdout).toMatch(/^last words$/m);
    expect((await box.ok('logs')).stdout).toMatch(/^runtime: listening: hello$/m);
  });

  test('`test` and `run` show output and status, and Ctrl-C stops the command in the container', async () => {
    const commands = [
      execCommand('check', 'echo 2 passed; test -e fine', { group: { kind: 'test' } }),
      execCommand('slow', 'sleep 600 & echo "child $!"; wait', { previewUrl: { port: box.port, path: '/docs' } }),
    ];
    await box.writeApp({ commands });
    expect(await box.odo('test')).toMatchObject({ code: 1, stdout: expect.stringContaining('2 passed') });
    await inContainer(box, 'touch fine');
    await box.ok('test');
    expect((await box.odo('run chekc')).stderr).toContain('Did you mean `check`?');

    const slow = box.start('run slow');
    await slow.waitFor(/Preview of "slow": http:\/\/localhost:\d+\/docs/);
    const [, child] = await slow.waitFor(/child (\d+)\n/);
    expect((await slow.stop()).code).toBe(1);
    expect(await inContainer(box, `cat /proc/${child}/cmdline 2>/dev/null; true`)).toBe('');
  });

  test('a devfile with no run command pushes, with a warning, and stops the app', async () => {
    box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('kind: run', 'kind: debug') });
    expect((await box.ok('push')).stderr).toContain('no run command');
    await expect(box.get()).rejects.toThrow();
  });
});

test('several containers share the sources, and preStop runs on delete', async () => {
  const box = await createSandbox();
  const tools = { name: 'tools', container: { image: 'node-gnu', sourceMapping: '/src' } };
  // A database is a container that runs no command and keeps its own.
  const database = {
    name: 'db',
    container: { image: 'busybox', mountSources: false, command: ['sh', '-c', 'echo db up; exec sleep 9999'] },
  };
  await box.writeApp({
    components: [tools, database],
    commands: [
      execCommand('make', 'echo "made in $PROJECTS_ROOT" >made.txt', { component: 'tools', group: { kind: 'build' } }),
      execCommand('farewell', 'echo goodbye; exit 4'),
    ],
    rest: { events: { preStop: ['farewell'] } },
  });
  await box.ok('push');
  await expect.poll(() => box.get('/file/made.txt')).toMatch(platform === 'local' ? /^made in / : /^made in \/src\n/);
  expect((await box.ok('log --container db')).stdout).toBe('db up\n');
  expect((await box.ok('delete -f')).stderr).toMatch(/preStop[^]*status 4[^]*goodbye/);
});
