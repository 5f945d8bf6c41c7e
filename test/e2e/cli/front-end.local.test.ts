import { chmodSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createSandbox, useSandbox } from '../../support/index.js';
import { CLI } from '../../support/project.js';

const box = useSandbox();
const ESCAPE = '\x1b[';

describe('help', () => {
  test('is the same page however it is asked for', async () => {
    const lines = ['config set --help', 'help config set', '-h configuration set --no-such-flag'];
    const [page, ...others] = await Promise.all(lines.map(async (line) => (await box.ok(line)).stdout));
    expect(page).toContain('odo config set [key] [value] [flags]');
    expect(page).toContain('odo config set Memory 512Mi');
    expect(others).toEqual([page, page]);
    expect((await box.ok('config set --help -o json')).json.path).toBe('config set');
  });

  test.each([
    ['pusj --force-build', 'Did you mean `push`?'],
    ['help pusj', 'Did you mean `push`?'],
    ['url lst', 'Did you mean `list`?'],
    ['list --all-app', 'Did you mean `--all-apps`?'],
    ['url', 'Its commands are: create, delete, list.'],
  ])('odo %s fails with advice', async (line, advice) => {
    expect(await box.odo(line)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(advice) });
  });

  test.each(['--help', 'version --client', '__complete pu', 'preference view'])(
    'odo %s loads no networking',
    async (line) => {
      box.write({
        'spy.cjs': `process.on('exit', () => require('fs').writeSync(2, process.moduleLoadList.join('\\n')));`,
      });
      const { stderr } = await box.ok(line, { env: { NODE_OPTIONS: '--require ./spy.cjs' } });
      expect(stderr).toMatch(/NativeModule fs$/m);
      expect(stderr).not.toMatch(/NativeModule (net|tls|https?|child_process)$/m);
    },
  );
});

describe('-o json', () => {
  test.each(['-o json config view', 'config -o=json view', 'config view --output json --bad', 'nonsense -ojson'])(
    'the error of odo %s is one document on stderr',
    async (line) => {
      const { code, stdout, stderr } = await box.odo(line);
      expect([code, stdout]).toEqual([1, '']);
      expect(JSON.parse(stderr)).toMatchObject({
        kind: 'Error',
        apiVersion: 'odo.dev/v1alpha1',
        metadata: { creationTimestamp: null },
        message: expect.stringMatching(/\w+/),
      });
    },
  );

  test('a warning goes to stderr, or into the error that follows it', async () => {
    const app = box.component('warned');
    await app.writeApp({ run: 'echo {{unknown}}' });
    const viewed = await app.ok('config view -o json');
    expect(viewed.json.kind).toBe('DevfileConfiguration');
    expect(viewed.stderr).toContain('unknown');
    const failed = await app.odo('config set Memory lots -o json');
    expect(JSON.parse(failed.stderr).warnings).toMatchObject([{ message: expect.stringContaining('unknown') }]);
  });
});

describe('streams', () => {
  test('colour is for a terminal, unless NO_COLOR is set', async () => {
    expect((await box.odo('url')).stderr).not.toContain(ESCAPE);
    expect((await box.terminal('url').exited).output).toContain(`${ESCAPE}31m`);
    const plain = await box.terminal('url', { env: { NO_COLOR: '1' } }).exited;
    expect(plain.output).toContain('needs a command');
    expect(plain.output).not.toContain(ESCAPE);
  });

  test('a long result arrives whole, and a reader that leaves is no error', async () => {
    const app = box.component('long');
    const value = 'x'.repeat(1_000_000);
    await app.writeApp({ container: { env: [{ name: 'LONG', value }] } });
    expect((await app.ok('config view -o json')).json.spec.Configs[0].EnvironmentVariables[0].Value).toBe(value);
    const piped = app.spawn(['sh', '-c', '"$0" "$1" config view | head -c 9', process.execPath, CLI]);
    expect(await piped.exited).toMatchObject({ stdout: 'Component', stderr: '' });
  });

  test('output that cannot be written is a failure', async () => {
    const closed = box.spawn(['sh', '-c', '"$0" "$1" preference view 1</dev/null', process.execPath, CLI]);
    expect(await closed.exited).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Cannot write to standard output'),
    });
  });
});

describe('signals', () => {
  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s ends a command that follows, as a success', async (signal) => {
    const app = box.component(signal.toLowerCase());
    await app.writeApp();
    const status = app.start('status --follow');
    await status.waitFor('There is no pod.');
    expect(await status.stop(signal)).toMatchObject({ code: 0, stderr: '' });
  });

  test('the first Ctrl-C waits for the clean-up, and the second does not', async () => {
    const own = await createSandbox();
    const linger = { id: 'linger', exec: { component: 'runtime', commandLine: 'sleep 600' } };
    await own.writeApp({ commands: [linger], rest: { events: { preStop: ['linger'] } } });
    const dev = own.terminal('dev --random-ports');
    const [, localPort] = await dev.waitFor(/Forwarding from 127\.0\.0\.1:(\d+) -> /);
    await dev.waitFor('Watching for changes');
    expect((await own.ok('describe component -o json')).json.devForwardedPorts).toMatchObject([
      { platform: 'local', containerName: 'runtime', localPort: Number(localPort), containerPort: own.port },
    ]);
    dev.write('\x03');
    await dev.waitFor('linger');
    dev.write('\x03');
    expect((await dev.exited).code).toBe(1);
  });

  test('a long step spins on a terminal, and Ctrl-C fails the push', async () => {
    const own = await createSandbox();
    await own.writeApp({ build: 'sleep 600' });
    const push = own.terminal('push');
    await push.waitFor(/[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏].*build/i);
    push.write('\x03');
    expect((await push.exited).code).toBe(1);
    expect(push.text).toContain('Interrupted.');
  });
});

describe('plug-ins', () => {
  const withPlugins = () => {
    const script = '#!/bin/sh\nprintf "%s|" "${0##*/}" "$@"; cat; exit 7\n';
    for (const name of ['odo-a', 'odo-a-b_c', 'odo-config', 'odo-inert'])
      box.write({ [`plugins/${name}`]: script }, 0o755);
    chmodSync(box.path('plugins/odo-inert'), 0o644);
    return { env: { PATH: `${box.path('plugins')}:${box.env.PATH}` }, stdin: 'input' };
  };

  test('the longest name wins, and gets the other words, the input and the say on the exit code', async () => {
    const options = withPlugins();
    expect(await box.odo(['a', 'b-c', 'd e', '-o', 'json'], options)).toMatchObject({
      code: 7,
      stdout: 'odo-a-b_c|d e|-o|json|input',
    });
    expect((await box.odo('a b', options)).stdout).toBe('odo-a|b|input');
  });

  test('none replaces a command, or comes from a relative PATH entry or a file that is no program', async () => {
    const options = withPlugins();
    expect((await box.odo('config', options)).stderr).toContain('needs a command');
    expect((await box.odo('inert', options)).stderr).toContain('Unknown command');
    expect((await box.odo('a', { env: { PATH: 'plugins' } })).stderr).toContain('Unknown command');
  });
});
