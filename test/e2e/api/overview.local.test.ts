import * as fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { httpGet, useSandbox } from '../../support/index.js';
import { execCommand } from '../loop/trees.js';
import { clientsOf } from './clients.js';

// One `watch --all --ui` serves all of these tests, which follow one another.
const web = useSandbox({ name: 'web' });
let backend, migration, watch, api, token;

const BACKEND = {
  build: 'echo compiling; while [ -e hold ]; do sleep 0.05; done; if [ -e wrong ]; then cat wrong; exit 3; fi',
  commands: [
    execCommand('check', 'echo 2 passed; echo "ERROR 1 failed"; exit 1', {
      label: 'Unit tests',
      group: { kind: 'test' },
    }),
    execCommand('debug', 'MODE=debug node server.js', { group: { kind: 'debug' } }),
    execCommand('flood', 'seq 100000'),
  ],
};

const overview = async () => (await api.rest('GET', '/overview')).body;

/** Follows the overview as the page does, until the component matches. */
async function until(name: string, expected: object) {
  let version;
  let found;
  const look = async () => {
    const answer = await api.client.rpc.request('session/overview', { after: version });
    version = answer.version;
    return (found = answer.components.find((component) => component.name === name));
  };
  await expect.poll(look, { interval: 1 }).toMatchObject(expected);
  return found;
}

/** The whole backlog. */
async function logs(params = {}) {
  const lines = [];
  for (let after; ;) {
    const batch = await api.client.rpc.request('session/logs', { ...params, after });
    lines.push(...batch.lines);
    if (batch.lines.length < 2000) return lines;
    after = batch.next;
  }
}

async function perform(request: object) {
  const started = await api.client.rpc.request('operation/start', request);
  return api.client.finished(started);
}

beforeAll(async () => {
  [backend, migration] = [web.component('backend'), web.component('migration')];
  await backend.writeApp(BACKEND);
  await web.writeApp({ rest: { attributes: { 'dev.odo.depends-on': ['backend'] } } });
  migration.write({
    'devfile.yaml': JSON.stringify({
      schemaVersion: '2.2.0',
      metadata: { name: 'migration' },
      components: [{ name: 'runtime', container: { image: 'node-busybox' } }],
      commands: [execCommand('task', 'echo migrated', { group: { kind: 'build' } })],
    }),
  });
  backend.write({ hold: '', wrong: '\x1b[31mapp.c:3:1: error: no\x1b[0m\x1b[2K\x07\n' });
  watch = web.start('watch --all --ui --random-ports', { cwd: '..' });
  const [, port] = await watch.waitFor(/Dashboard at http:\/\/127\.0\.0\.1:(\d+)\/ /);
  token = web.read(`.odo/api-token.${port}`);
  api = { port, ...clientsOf(web, port, token) };
  api.client = await api.connect({ Authorization: '' }, ['odo', `odo.token.${token}`]);
});

describe('before all have started', () => {
  test('shows a first push that runs, and who waits for it', async () => {
    await until('backend', { phase: 'starting', condition: 'busy', reason: 'Running "build"', neededBy: ['web'] });
    await until('web', {
      phase: 'waiting',
      status: 'waiting',
      reason: 'It starts when "backend" serves.',
      needs: [{ kind: 'component', name: 'backend', isLinked: false }],
    });
    await until('migration', { condition: 'idle', status: 'finished' });
    await expect
      .poll(() => logs({ component: 'backend' }))
      .toContainEqual(expect.objectContaining({ source: 'build', name: 'build', text: 'compiling' }));
  });

  test.each([
    ['POST', '/operations', { kind: 'push', component: 'web' }, 409, '"web" has not started yet'],
    ['POST', '/operations', { kind: 'push' }, 400, '"component" is missing'],
    ['POST', '/operations', { kind: 'debug', component: 'migration', enabled: true }, 400, 'no debug command'],
    ['GET', '/endpoints', undefined, 400, '"component" is missing'],
    ['GET', '/logs?component=other', undefined, 404, 'no component "other"'],
    ['GET', '/overview?after=soon', undefined, 400, '"after" must be'],
  ])('%s %s with %j is refused with %i', async (method, path, body, status, message) => {
    const refusal = { status, body: { message: expect.stringContaining(message) } };
    expect(await api.rest(method, path, body)).toMatchObject(refusal);
  });

  test('shows a failed build with its output, until a save mends it', async () => {
    backend.remove('hold');
    const { problems, saves } = await until('backend', { condition: 'broken', status: 'build failed' });
    expect(problems).toEqual([
      {
        severity: 'error',
        source: 'build',
        message: 'The build command "build" failed with status 3.',
        detail: 'compiling\n\x1b[31mapp.c:3:1: error: no\x1b[0m\\u0007',
      },
    ]);
    expect(saves.at(-1)).toMatchObject({ outcome: 'failed', commands: [{ id: 'build', failed: true }] });

    backend.remove('wrong');
    await until('backend', { condition: 'ok', status: 'serving', problems: [] });
    await until('web', { phase: 'running', condition: 'ok' });
  });
});

test('records a save: its files, its commands, and how long until it served', async () => {
  await watch.waitFor('Waiting for something to change in backend, migration, web');
  backend.setMessage('edited');
  await watch.waitFor('[backend] Pushing files...');
  await watch.waitFor(`[backend] Waiting for something to change in ${backend.dir}`);
  const { saves, endpoints } = await until('backend', { condition: 'ok' });
  const save = saves.at(-1);
  expect(save).toMatchObject({ trigger: 'files', files: ['server.js'], fileCount: 1, outcome: 'served' });
  expect(save.commands.map(({ id }) => id)).toEqual(['build', 'run']);
  expect(save.servedMs).toBeGreaterThan(save.pushMs);
  expect(await httpGet(endpoints[0].url)).toBe('edited');
  expect((await api.rest('GET', '/endpoints?component=backend')).body.endpoints[0].url).toBe(endpoints[0].url);
});

test('puts a crashed component first, and counts its restarts', async () => {
  web.write({ 'server.js': 'throw new TypeError("boom")' });
  const problem = { source: 'run', detail: expect.stringContaining('TypeError: boom') };
  const { saves } = await until('web', { status: 'crashed', problems: [problem] });
  expect(saves.at(-1).outcome).toBe('failed');
  expect((await overview()).components.map(({ name }) => name)).toEqual(['web', 'backend', 'migration']);
  await until('web', { restarts: expect.toSatisfy((count) => count > 0) });
  await expect
    .poll(() => logs({ component: 'web' }))
    .toContainEqual(
      expect.objectContaining({ source: 'container', name: 'runtime', text: 'TypeError: boom', level: 'error' }),
    );
  web.setMessage('mended');
  await until('web', { condition: 'ok', problems: [] });
  expect((await until('backend', {})).restarts).toBe(0);
});

test('shows where a devfile is wrong, while the last good one goes on', async () => {
  const good = web.read('devfile.yaml');
  web.write({ 'devfile.yaml': good.replace('component: runtime', 'component: absent') });
  const { problems } = await until('web', { status: 'devfile error', health: { status: 'serving' } });
  const line = good.split('\n').findIndex((text) => text.includes('component: runtime')) + 1;
  expect(problems).toMatchObject([{ source: 'devfile', position: { line, sourceLine: '      component: absent' } }]);
  web.write({ 'devfile.yaml': good });
  expect((await until('web', { condition: 'ok', problems: [] })).saves.at(-1).trigger).toBe('devfile');
});

test("runs the tests, and keeps their output under the operation's id", async () => {
  const { commands } = await until('backend', {});
  expect(commands).toContainEqual({ id: 'check', label: 'Unit tests', group: 'test', isDefault: true });
  const { operationId } = await perform({ kind: 'run', component: 'backend', command: 'check' });
  const lines = (await logs()).filter((line) => line.operationId === operationId);
  expect(lines.map(({ text, level }) => [text, level])).toEqual([
    ['Running "check":', 'info'],
    ['2 passed', undefined],
    ['ERROR 1 failed', 'error'],
    ['The test command "check" failed with status 1.', 'error'],
  ]);
  expect((await overview()).operations.at(-1)).toMatchObject({
    component: 'backend',
    command: 'check',
    status: 'failed',
  });
});

test('holds saves back while paused, restarts without them, and pushes them on resume', async () => {
  await perform({ kind: 'pause', component: 'backend' });
  await until('backend', { paused: true });
  const pid = await backend.get('/pid');
  backend.setMessage('held');
  expect(await perform({ kind: 'restart', component: 'backend' })).toMatchObject({ status: 'succeeded' });
  const { saves } = await until('backend', { condition: 'ok' });
  expect(saves.at(-1)).toMatchObject({ trigger: 'request', files: [], commands: [{ id: 'run' }] });
  expect(await backend.get('/pid')).not.toBe(pid);
  expect(await backend.get()).toBe('edited');

  await perform({ kind: 'resume', component: 'backend' });
  await expect.poll(() => backend.get()).toBe('held');
});

test('switches debugging on and off', async () => {
  for (const enabled of [true, false]) {
    expect(await perform({ kind: 'debug', component: 'backend', enabled })).toMatchObject({ status: 'succeeded' });
    const { commands } = await until('backend', { debug: enabled ? 'on' : 'off', condition: 'ok' });
    const starters = Object.fromEntries(commands.map(({ id, startedBy }) => [id, startedBy]));
    const [current, other] = enabled ? [starters.debug, starters.run] : [starters.run, starters.debug];
    expect([current, other]).toEqual([{ kind: 'restart' }, { kind: 'debug', enabled: !enabled }]);
    expect(await backend.get('/env/MODE')).toBe(enabled ? 'debug' : '');
  }
});

test("keeps the last 10,000 of 100,000 lines, at no other log's cost", async () => {
  const { operationId } = await perform({ kind: 'run', component: 'backend', command: 'flood', events: false });
  expect(api.client.notifications.filter((each) => each.operationId === operationId)).toHaveLength(1);
  const lines = await logs({ component: 'backend' });
  const flood = lines.filter((line) => line.operationId === operationId).map(({ text }) => text);
  expect([flood.length, flood[0], flood.at(-2)]).toEqual([10_000, '90002', '100000']);
  expect(lines.map(({ text }) => text)).toEqual(expect.arrayContaining(['compiling', 'listening: edited']));
  expect((await api.rest('GET', '/logs?after=0')).body).toMatchObject({
    truncated: ['backend'],
    lines: { length: 2000 },
  });
});

describe('access', () => {
  const get = (path: string, headers = {}) => fetch(`http://127.0.0.1:${api.port}${path}`, { headers });

  test('the page needs no token, and comes with a strict policy', async () => {
    const { status, headers } = await get('/');
    expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
    expect(headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self'; .*frame-ancestors 'none'/,
    );
    expect(headers.get('x-content-type-options')).toBe('nosniff');
    expect((await get('/dashboard.js')).status).toBe(200);
    expect((await get('/', { Origin: 'https://page.test' })).status).toBe(403);
    for (const path of ['/odo.cjs', `/api/v1/overview?token=${token}`]) expect((await get(path)).status).toBe(401);
  });

  test('a WebSocket takes the token as a subprotocol, and never sends it back', async () => {
    expect(api.client.socket.protocol).toBe('odo');
    await expect(api.connect({ Authorization: '' }, ['odo', 'odo.token.wrong'])).rejects.toThrow('401');
  });

  test('without a terminal, the token is only in files that the user alone can read', async () => {
    const launchFile = backend.path(`.odo/dashboard.${api.port}.html`);
    expect(backend.read(launchFile)).toContain(`url=http://127.0.0.1:${api.port}/#token=${token}"`);
    expect(fs.statSync(launchFile).mode & 0o777).toBe(0o600);
    expect(watch.output.split('\n').filter((line) => line.includes(`:${api.port}/`))).toEqual([
      expect.stringContaining(launchFile),
    ]);
    expect(watch.output + JSON.stringify([await logs(), await overview()])).not.toContain(token);
  });
});

test('stops all components on request, and answers those who wait', async () => {
  const { version } = await overview();
  const last = api.client.rpc.request('session/overview', { after: version });
  await api.rest('DELETE', '/instance');
  expect((await last).version).toBeGreaterThan(version);
  expect((await watch.exited).code).toBe(0);
  for (const component of [web, backend]) {
    expect(fs.readdirSync(component.path('.odo')).filter((name) => /^(api-token|dashboard)/.test(name))).toEqual([]);
  }
});
