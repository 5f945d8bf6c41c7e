import { beforeAll, expect, test } from 'vitest';
import { httpGet, useSandbox } from '../../support/index.js';
import { execCommand } from '../loop/trees.js';
import { startSession } from './clients.js';

const box = useSandbox();
let api;

const served = async (path) => httpGet(new URL(path, (await api.rest('GET', '/endpoints')).body.endpoints[0].url).href);

beforeAll(async () => {
  await box.writeApp({
    build: 'echo begun; while [ -e hold ]; do sleep 0.05; done; seq 50',
    commands: [
      execCommand('release', 'rm hold'),
      execCommand('fail', 'echo broken >&2; exit 3'),
      execCommand('linger', 'echo $$ >linger.pid; echo lingering; sleep 600'),
      execCommand('gone', '! kill -0 "$(cat linger.pid)"'),
      execCommand('flood', `node -e "for (let n = 0; n < 20000; n++) console.log('x'.repeat(1000))"`),
    ],
  });
  api = await startSession(box, 'dev --no-watch');
});

const run = async (client, command) =>
  client.finished(await client.rpc.request('operation/start', { kind: 'run', command }));

test('answers batches, and bad requests with the standard codes', async () => {
  const { raw, rpc } = await api.connect();
  const request = (method, id?, params?) => ({ jsonrpc: '2.0', method, id, params });
  const getId = 'websocketIdService/getId';
  const batch = await rpc.requestAdvanced([
    request(getId, 'a'),
    request('session/unsubscribe'),
    request('absent', 'b'),
  ]);
  expect(batch).toMatchObject([{ result: expect.stringMatching(/^[\w-]{32}$/) }, { error: { code: -32601 } }]);
  expect(await raw(JSON.stringify([request(getId, 0)]))).toEqual([{ jsonrpc: '2.0', id: 0, result: batch[0].result }]);
  expect(await raw('{')).toMatchObject({ id: null, error: { code: -32700 } });
  for (const text of ['[]', 'null', '{"method":"absent","id":1}', '{"jsonrpc":"2.0","method":1}']) {
    expect((await raw(text)).error.code).toBe(-32600);
  }
  await expect(rpc.request('operation/start', { kind: 'dance' })).rejects.toMatchObject({ code: -32602 });
  await expect(rpc.request('websocketIdService/setId', 'made-up')).rejects.toMatchObject({ code: -32001 });
  expect((await rpc.request('component/describe')).managedBy).toBe('odo');
  const { body: health } = await api.rest('GET', '/component/health');
  expect(await rpc.request('component/health')).toEqual({ ...health, status: 'serving' });
});

test('a client that drops its socket in mid-push reconnects and gets the rest', async () => {
  const first = await api.connect();
  const id = await first.rpc.request('websocketIdService/getId');
  box.write({ hold: '' });
  box.setMessage('pushed by the API');
  const push = await first.rpc.request('operation/start', { kind: 'push' });
  await expect.poll(first.lines).toEqual(['begun']);
  first.socket.terminate();

  const other = await api.connect();
  await run(other, 'release');
  await expect
    .poll(async () => (await api.rest('GET', `/operations/${push.operationId}`)).body.status)
    .toBe('succeeded');
  expect(other.lines()).toEqual([]);

  const second = await api.connect();
  second.rpc.notify('websocketIdService/setId', id);
  expect((await second.finished(push)).status).toBe('succeeded');
  const sequences = new Set([...first.notifications, ...second.notifications].map(({ sequence }) => sequence));
  expect([...sequences]).toEqual([...sequences].map((_, index) => index + 1));
  expect(second.lines().slice(-50)).toEqual(Array.from({ length: 50 }, (_, index) => String(index + 1)));
  await expect.poll(() => served('/')).toBe('pushed by the API');
});

test('work started over REST reports to the client that it names', async () => {
  const client = await api.connect();
  const id = await client.rpc.request('websocketIdService/getId');
  const { body } = await api.rest('POST', '/operations', { kind: 'run', command: 'fail' }, { 'X-Client-Id': id });
  expect(await client.finished(body)).toMatchObject({
    status: 'failed',
    error: { message: expect.stringContaining('3') },
  });
  expect(client.lines()).toEqual(['broken']);
});

test('cancelling a command stops it in the container', async () => {
  const client = await api.connect();
  const { operationId } = await client.rpc.request('operation/start', { kind: 'run', command: 'linger' });
  await expect.poll(client.lines).toEqual(['lingering']);
  expect((await run(client, 'gone')).status).toBe('failed');
  await client.rpc.request('operation/cancel', { operationId });
  expect((await client.finished({ operationId })).status).toBe('cancelled');
  await expect.poll(async () => (await run(client, 'gone')).status).toBe('succeeded');
});

test("follows the logs, and the session's own events", async () => {
  const [reader, observer] = [await api.connect(), await api.connect()];
  const logs = await reader.rpc.request('operation/start', { kind: 'logs' });
  await observer.rpc.request('session/subscribe');
  box.setMessage('logged');
  await reader.finished(await reader.rpc.request('operation/start', { kind: 'push' }));
  await expect.poll(reader.lines).toContain('listening: logged');
  await expect.poll(() => observer.notifications.map(({ event }) => event?.command?.commandId)).toContain('build');
  await reader.rpc.request('operation/cancel', { operationId: logs.operationId });
  expect((await reader.finished(logs)).status).toBe('cancelled');
});

test('has the logs of before the first request, and resumes a session that began with --no-watch', async () => {
  const client = await api.connect();
  const lines = async () =>
    (await client.rpc.request('session/logs')).lines.map(({ source, text }) => `${source} ${text}`);
  await expect.poll(lines).toEqual(expect.arrayContaining(['build begun', 'container listening: hello']));
  const isPaused = async () => (await client.rpc.request('session/overview')).components[0].paused;
  expect(await isPaused()).toBe(true);

  await client.finished(await client.rpc.request('operation/start', { kind: 'resume' }));
  expect(await isPaused()).toBe(false);
  box.setMessage('resumed');
  await expect.poll(lines).toContain('container listening: resumed');
  expect((await lines()).filter((line) => line === 'container listening: logged')).toHaveLength(1);
});

test('a client that does not read stalls nothing, and is told what it lost', async () => {
  const slow = await api.connect();
  const flood = await slow.rpc.request('operation/start', { kind: 'run', command: 'flood' });
  slow.socket.pause();
  await expect
    .poll(async () => (await api.rest('GET', `/operations/${flood.operationId}`)).body.status)
    .toBe('succeeded');
  slow.socket.resume();
  await slow.finished(flood);
  const gaps = slow.notifications.filter(({ method }) => method === 'notifications/dropped');
  const lost = gaps.reduce((sum, { from, to }) => sum + to - from + 1, 0);
  expect(lost).toBeGreaterThan(0);
  expect(slow.lines().length + lost).toBe(20_000);
});
