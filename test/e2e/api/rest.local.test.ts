import { once } from 'node:events';
import * as fs from 'node:fs';
import net from 'node:net';
import { beforeAll, describe, expect, test } from 'vitest';
import { httpGet, useSandbox } from '../../support/index.js';
import { startSession } from './clients.js';

const box = useSandbox();
let api;

beforeAll(async () => {
  await box.writeApp({ build: 'while [ -e hold ]; do sleep 0.05; done' });
  api = await startSession(box, 'dev');
});

describe('the guard', () => {
  test('keeps the token in a file that only the user can read, beside the port', () => {
    expect(api.tokenFile).toBe(box.path(`.odo/api-token.${api.port}`));
    expect(fs.statSync(api.tokenFile).mode & 0o777).toBe(0o600);
    expect(JSON.parse(box.read('.odo/devstate.json')).apiServerPort).toBe(api.port);
    expect(api.program.output).not.toContain(box.read(api.tokenFile));
  });

  test.each([
    [{ Authorization: '' }, 401],
    [{ Authorization: 'Bearer wrong' }, 401],
    [{ Host: 'rebound.test' }, 403],
    [{ Origin: 'https://page.test' }, 403],
    [{ Origin: 'null' }, 403],
  ])('refuses %j, over REST and WebSocket alike', async (headers, status) => {
    expect((await api.rest('DELETE', '/instance', undefined, headers)).status).toBe(status);
    await expect(api.connect(headers)).rejects.toThrow(String(status));
  });

  test('listens on 127.0.0.1 alone', async () => {
    const socket = net.connect({ host: '127.0.0.2', port: api.port, signal: AbortSignal.timeout(5000) });
    await expect(once(socket, 'connect')).rejects.toThrow();
  });

  test('limits the size of a message', async () => {
    const content = 'x'.repeat(1024 * 1024 + 1);
    expect((await api.rest('PUT', '/devfile', { content })).status).toBe(413);
    const { socket } = await api.connect();
    socket.send(content);
    expect((await once(socket, 'close'))[0]).toBe(1009);
  });
});

test('tells of the instance, the component and its endpoints', async () => {
  expect((await api.rest('GET', '/instance')).body).toEqual({ componentDirectory: box.dir, pid: api.program.pid });
  expect((await api.rest('GET', '/component')).body).toEqual((await box.ok('describe component -o json')).json);
  const { health } = (await box.ok('describe component -o json')).json;
  expect((await api.rest('GET', '/component/health')).body).toEqual({ ...health, status: 'serving' });
  expect((await api.rest('GET', '/telemetry')).body).toEqual({ enabled: false });
  const { endpoints } = (await api.rest('GET', '/endpoints')).body;
  expect(endpoints).toMatchObject([{ endpoint: 'http', containerPort: box.port }]);
  await expect.poll(() => httpGet(endpoints[0].url)).toBe('hello');
});

test.each([
  ['GET', '/nothing', undefined, 404, 'There is no /nothing'],
  ['PUT', '/instance', undefined, 405, 'takes GET and DELETE'],
  ['POST', '/component/command', { name: 'dance' }, 400, '"name" must be "push"'],
  ['POST', '/operations', '{', 400, 'not JSON'],
  ['POST', '/operations', { kind: 'run' }, 400, '"command" is missing'],
  ['POST', '/operations', { kind: 'run', command: 'absent' }, 400, 'absent'],
  ['GET', '/operations/unknown', undefined, 404, 'No operation'],
])('%s %s with %j is refused with %i', async (method, path, body, status, message) => {
  expect(await api.rest(method, path, body)).toMatchObject({
    status,
    body: { message: expect.stringContaining(message) },
  });
});

test('replaces the devfile only with a valid one, and announces it', async () => {
  const events = api.listen('/notifications');
  await events.waitFor('text/event-stream');
  const { content } = (await api.rest('GET', '/devfile')).body;
  const refused = await api.rest('PUT', '/devfile', { content: content.replace('image:', 'imag:') });
  expect(refused.status).toBe(422);
  expect(refused.body.problems[0].position.line).toBeGreaterThan(1);
  expect(box.read('devfile.yaml')).toBe(content);

  const changed = content.replace('node server.js', 'GREETING=hi node server.js');
  expect((await api.rest('PUT', '/devfile', { content: changed })).status).toBe(200);
  await events.waitFor(/event: DevfileUpdated\ndata: .*GREETING=hi/);
  await expect.poll(() => box.get('/env/GREETING')).toBe('hi');
});

test("odo 3's push is accepted, but not while one is running", async () => {
  const push = () => api.rest('POST', '/component/command', { name: 'push' });
  await expect.poll(async () => (await push()).status).toBe(200);
  box.write({ hold: '' });
  const { status, body } = await api.rest('POST', '/operations', { kind: 'push', forceBuild: true });
  expect(status).toBe(202);
  expect((await push()).status).toBe(429);
  await api.rest('DELETE', `/operations/${body.operationId}`);
  expect((await api.rest('GET', '/operations')).body.operations.at(-1).operationId).toBe(body.operationId);
});

test('a port that is taken is an error', async () => {
  const other = box.component('other');
  await other.writeApp();
  const { code, stderr } = await other.odo(`watch --api-server-port ${api.port}`);
  expect([code, stderr]).toEqual([1, expect.stringContaining(`cannot listen on port ${api.port}: it is in use`)]);
});

test('stops the session, tells its clients, and removes the token', async () => {
  const client = await api.connect();
  const logs = await client.rpc.request('operation/start', { kind: 'logs' });
  const closed = once(client.socket, 'close');
  await api.rest('DELETE', '/instance');
  expect((await api.program.exited).code).toBe(0);
  expect((await closed)[0]).toBe(1001);
  expect((await client.finished(logs)).status).toBe('cancelled');
  expect(fs.existsSync(api.tokenFile)).toBe(false);
});
