import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { ConnectionError } from '../../../src/base/errors.js';
import { TYPES } from '../../../src/kube/object.js';
import { useSandbox } from '../../support/index.js';
import { connect, deployment, listen, splice, textOf, WAIT } from './direct.js';
import { startGateway } from './gateway.js';

const box = useSandbox();
let original, direct, target;

beforeAll(async () => {
  original = box.read(box.kubeconfig);
  direct = connect(box).platform;
  const stored = await direct.apply(deployment('app', { command: ['sh', '-c', 'echo started; sleep 3600'] }));
  target = { pod: await direct.awaitPod(stored, WAIT), container: 'main' };
  await vi.waitUntil(async () => (await textOf(await direct.logs(target))).includes('started'), 60_000);
});

afterEach(() => void box.write({ [box.kubeconfig]: original }));

function useCluster(cluster: object) {
  const config = parse(original);
  config.clusters[0].cluster = cluster;
  box.write({ [box.kubeconfig]: stringify(config) });
}

async function useGateway(options: Parameters<typeof startGateway>[1]) {
  const gateway = await startGateway(box, options);
  useCluster({ server: gateway.url, 'certificate-authority-data': btoa(gateway.cert) });
  return gateway;
}

describe('a busy server', () => {
  /** Answers the first requests with these pauses. Returns the time at which each request came. */
  async function busyFor(...pauses: number[]) {
    const times: number[] = [];
    await useGateway({
      intercept(_request, response) {
        const pause = pauses[times.push(performance.now()) - 1];
        return pause !== undefined && response.writeHead(429, { 'Retry-After': pause }).end('Too many requests');
      },
    });
    return times;
  }

  test('is given the 16 seconds that it asks for, and the user is told', async () => {
    const times = await busyFor(16);
    const { stderr } = await box.ok(['project', 'set', box.namespace]);
    expect(stderr).toContain('it is busy, and asks odo to wait 16 s');
    expect(times[1] - times[0]).toBeGreaterThan(15_900);
  });

  test('is asked ten more times, as by kubectl', async () => {
    await busyFor(...Array(10).fill(0));
    expect(await connect(box).cluster.list(TYPES.pod)).toHaveLength(1);
    const times = await busyFor(...Array(20).fill(0));
    await expect(connect(box).cluster.list(TYPES.pod)).rejects.toBeInstanceOf(ConnectionError);
    expect(times).toHaveLength(11);
  });

  test('is asked again for an exec', async () => {
    const times = await busyFor(0, 1);
    expect(await textOf((await connect(box).platform.exec(target, ['echo', 'ran'])).stdout)).toBe('ran\n');
    expect(times).toHaveLength(3);
  });

  test('does not hold up Ctrl-C', async () => {
    const times = await busyFor(32);
    const warnings = [];
    const { cluster } = connect(box, { onWarning: (text) => warnings.push(text) });
    const list = cluster.list(TYPES.pod);
    await expect.poll(() => warnings).toHaveLength(1);
    cluster.api.cancelReads(new Error('interrupted'));
    await expect(list).rejects.toThrow('interrupted');
    expect(times).toHaveLength(1);
  });
});

describe.each(['drop', 'refuse'] as const)('behind a gateway that would %s a WebSocket', (webSockets) => {
  test('logs are read and followed', async () => {
    await useGateway({ webSockets });
    const { platform } = connect(box);
    expect(await textOf(await platform.logs(target))).toMatch(/^started\n/);
    const stop = new AbortController();
    const log = await platform.logs(target, { follow: true, signal: stop.signal });
    let text = '';
    log.on('data', (part) => (text += part));
    await (
      await direct.exec(target, ['sh', '-c', `echo ${webSockets} >/proc/1/fd/1`])
    ).exited;
    await expect.poll(() => text).toMatch(new RegExp(`^started\n.*${webSockets}\n$`, 's'));
    stop.abort();
    await once(log, 'end');
  });

  test('exec, port forwarding and doctor name the cause', async () => {
    await useGateway({ webSockets });
    const { platform } = connect(box);
    await expect(platform.exec(target, ['true'])).rejects.toThrow('does not allow WebSockets');
    await expect(platform.connect(target.pod, 7000)).rejects.toThrow('does not allow WebSockets');
    const { code, json } = await box.odo('doctor -o json');
    expect(code).toBe(1);
    expect(json.checks.find(({ name }) => name === 'streams')).toMatchObject({
      status: 'error',
      message: expect.stringContaining('does not allow WebSockets'),
    });
  });
});

test('WebSocket frames are masked under TLS too', async () => {
  const { uploaded } = await useGateway({});
  const stream = await connect(box).platform.exec(target, ['cat']);
  stream.stdin.end('words to be masked');
  expect(await textOf(stream.stdout)).toBe('words to be masked');
  expect(Buffer.concat(uploaded).length).toBeGreaterThan('words to be masked'.length);
  expect(Buffer.concat(uploaded).includes('words to be masked')).toBe(false);
});

test('a remote plain-HTTP server gets no token, and the error says so', async () => {
  const authorizations = new Set();
  const gateway = await startGateway(box, {
    tls: false,
    intercept: ({ headers }) => void authorizations.add(headers.authorization),
  });
  // Only this proxy knows the server's name.
  const proxy = http.createServer().on('connect', (_request, client: net.Socket) => {
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    splice(client, net.connect(Number(new URL(gateway.url).port), '127.0.0.1'));
  });
  useCluster({ server: 'http://cluster.test', 'proxy-url': `http://127.0.0.1:${await listen(box, proxy)}` });
  const { code, stderr } = await box.odo('project list');
  expect(code).toBe(1);
  expect(stderr).toMatch(/does not send credentials over plain HTTP.*https address/s);
  expect([...authorizations]).toEqual([undefined]);
});

test('doctor does not send the user to doctor', async () => {
  const proxy = await box.proxyCluster();
  proxy.refusing = true;
  expect((await box.odo('project list')).stderr).toContain('`odo doctor` says more');
  const { json } = await box.odo('doctor -o json');
  expect(json.checks[1]).toMatchObject({ name: 'cluster', hint: expect.stringMatching(/your network\.$/) });
});
