import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { ConnectionError, UserError } from '../../../src/base/errors.js';
import { sendTraceTo } from '../../../src/base/trace.js';
import { useSandbox } from '../../support/index.js';
import { connect, connectThroughProxy, deployment, olderServer, textOf, WAIT } from './direct.js';

const MIB = 1024 * 1024;
const SERVER = `
  const net = require('net');
  net.createServer((socket) => socket.on('error', () => {}).pipe(socket)).listen(7000, '127.0.0.1');
  let accepted = 0;
  net.createServer((socket) => socket.on('error', () => {}).end(String(++accepted))).listen(7003);
  net.createServer((socket) => socket.on('error', () => {}).resume().end(Buffer.alloc(${32 * MIB}))).listen(7004);
  net.createServer((socket) => socket.on('error', () => {}).on('data', () => socket.bytesRead === ${MIB} && socket.write('all'))).listen(7005);
  net.createServer((socket) => socket.on('error', () => {}).end('bye')).listen(7001, () => console.log('first\\nsecond'));
`;

const box = useSandbox();
let platform, pod, target;

beforeAll(async () => {
  ({ platform } = connect(box));
  const stored = await platform.apply(deployment('app', { image: 'node-busybox', command: ['node', '-e', SERVER] }));
  pod = await platform.awaitPod(stored, WAIT);
  target = { pod, container: 'main' };
  await vi.waitUntil(async () => (await textOf(await platform.logs(target))).includes('second'), 60_000);
});

const shell = (script: string, on = platform, options = {}) => on.exec(target, ['sh', '-c', script], options);
const say = async (text: string) => (await shell(`echo ${text} >/proc/1/fd/1`)).exited;

function* repeat(block: Buffer, times: number) {
  for (let count = 0; count < times; count++) yield block;
}

describe('exec', () => {
  test('under v5, the end of input closes stdin alone', async () => {
    const stream = await shell('cat; echo later; echo complaint >&2; exit 7');
    stream.stdin.end('early\n');
    expect(stream.canCloseStdin).toBe(true);
    expect(await Promise.all([textOf(stream.stdout), textOf(stream.stderr), stream.exited])).toEqual([
      'early\nlater\n',
      'complaint\n',
      7,
    ]);
  });

  test('under v4, an upload of known length finishes with its real status', async () => {
    const old = connect(box, { server: await olderServer(box) }).platform;
    const stream = await shell(`head -c ${MIB} | wc -c; exit 3`, old);
    stream.stdin.end(randomBytes(MIB));
    expect(stream.canCloseStdin).toBe(false);
    expect(await Promise.all([textOf(stream.stdout), stream.exited])).toEqual([`${MIB}\n`, 3]);
  });

  test('words arrive as they are', async () => {
    const words = ['a b', '&x=1#', '$(date)', 'é\n', '+%20'];
    const stream = await platform.exec(target, ['printf', '%s|', ...words]);
    expect(await textOf(stream.stdout)).toBe(`${words.join('|')}|`);
  });

  test('200 MB arrive whole', async () => {
    const block = randomBytes(MIB + 1);
    const sum = createHash('md5');
    for (const part of repeat(block, 200)) sum.update(part);
    const stream = await shell('md5sum');
    await pipeline(Readable.from(repeat(block, 200)), stream.stdin);
    expect(await textOf(stream.stdout)).toContain(sum.digest('hex'));
  });

  test('output waits for a slow reader', async () => {
    const stream = await shell(`head -c ${40 * MIB} /dev/zero`);
    await once(stream.stdout, 'readable');
    await say('meanwhile');
    expect(stream.stdout.readableLength).toBeLessThan(2 * MIB);
    expect((await textOf(stream.stdout)).length).toBe(40 * MIB);
    expect(await stream.exited).toBe(0);
  });

  test('a terminal has its size, and can be resized', async () => {
    const awaitSize = (size) => `until [ "$(stty size)" = "${size}" ]; do sleep 0.05; done 2>/dev/null`;
    const terminal = { columns: 100, rows: 30 };
    const stream = await shell(`${awaitSize('30 100')}; echo sized; ${awaitSize('20 50')}`, platform, { terminal });
    await once(stream.stdout, 'data');
    stream.resize(50, 20);
    expect(await stream.exited).toBe(0);
  });

  test('a missing program is not a broken connection', async () => {
    const error = await (await platform.exec(target, ['no-such-program'])).exited.catch((failure) => failure);
    expect(error).toBeInstanceOf(UserError);
    expect(error).not.toBeInstanceOf(ConnectionError);
    expect(error.message).toContain('Cannot start "no-such-program" in the container "main"');
  });

  test('a missing pod is', async () => {
    const gone = { ...target, pod: { ...pod, name: 'gone' } };
    await expect(platform.exec(gone, ['true'])).rejects.toBeInstanceOf(ConnectionError);
  });

  test('a socket that closes before the status is a failure', async () => {
    const { proxy, platform: proxied } = await connectThroughProxy(box);
    const stream = await shell('cat >/dev/null; true', proxied);
    proxy.cutAfter(MIB);
    stream.stdin.end(Buffer.alloc(8 * MIB));
    await expect(stream.exited).rejects.toBeInstanceOf(ConnectionError);
  });

  test('a quiet stream is kept alive, and a silent one is noticed', async () => {
    const { proxy, platform: proxied } = await connectThroughProxy(box, { heartbeatMs: 1000 });
    const stream = await shell('cat', proxied);
    const pingBytes = 29;
    const before = proxy.bytesSent;
    await expect.poll(() => proxy.bytesSent - before).toBeGreaterThan(5 * pingBytes);
    stream.stdin.write('alive');
    expect(String(await once(stream.stdout, 'data'))).toBe('alive');
    proxy.silence();
    await expect(stream.exited).rejects.toThrow('stopped responding');
  });

  test('silence is noticed in the middle of an upload', async () => {
    const { proxy, platform: proxied } = await connectThroughProxy(box, { heartbeatMs: 200 });
    const stream = await shell('cat >/dev/null; true', proxied);
    stream.stdin.write(Buffer.alloc(32 * MIB));
    proxy.silence();
    await expect(stream.exited).rejects.toThrow('stopped responding');
  });

  test('a program that is slow to read holds the writer back, and raises no alarm', async () => {
    const { proxy, platform: proxied } = await connectThroughProxy(box, { heartbeatMs: 1000 });
    const stream = await shell('sleep 5; echo reading; wc -c', proxied);
    const sent = pipeline(Readable.from(repeat(Buffer.alloc(MIB), 100)), stream.stdin);
    await once(stream.stdout, 'readable');
    expect(proxy.bytesSent).toBeLessThan(100 * MIB);
    await sent;
    expect(await textOf(stream.stdout)).toBe(`reading\n${100 * MIB}\n`);
  });
});

describe('port forwarding', () => {
  const MORE = { expectMore: true };
  const traced: string[] = [];
  const untilTraced = (pattern: RegExp, count: number) =>
    expect.poll(() => traced.filter((line) => pattern.test(line)).length).toBe(count);
  beforeAll(() => sendTraceTo((line) => traced.push(line)));

  /** A client whose first connection has left two spare tunnels. */
  async function withSpares() {
    const proxied = await connectThroughProxy(box);
    onTestFinished(() => proxied.platform.close());
    traced.length = 0;
    expect(await textOf(await proxied.platform.connect(pod, 7001, MORE))).toBe('bye');
    await untilTraced(/^upgrade .* SPDY/, 2);
    return proxied;
  }

  describe.each([
    ['directly', (port: number) => platform.connect(pod, port)],
    ['through a spare tunnel', async (port: number) => (await withSpares()).platform.connect(pod, port, MORE)],
  ])('%s', (_how, open) => {
    test("carries bytes both ways to a port on the pod's loopback", async () => {
      const data = randomBytes(4 * MIB);
      const connection = await open(7000);
      connection.write(data);
      const parts = [];
      for await (const part of connection) {
        parts.push(part);
        if (parts.reduce((sum, { length }) => sum + length, 0) >= data.length) break;
      }
      expect(Buffer.concat(parts).equals(data)).toBe(true);
    });

    test('ends when the pod closes', async () => {
      expect(await textOf(await open(7001))).toBe('bye');
    });

    test('a port on which nothing listens is an error that says so', async () => {
      await expect(textOf(await open(7002))).rejects.toThrow(/Port 7002 .*refused/);
    });
  });

  test('a spare tunnel needs no new connection to the server, and the app sees none until it is used', async () => {
    const { proxy, platform: proxied } = await withSpares();
    proxy.refusing = true;
    const accepted = async () => textOf(await proxied.connect(pod, 7003, MORE));
    expect([await accepted(), await accepted()]).toEqual(['1', '2']);
    await expect(accepted()).rejects.toBeInstanceOf(ConnectionError);
  });

  test('a connection that is not being read does not stall another', async () => {
    const { platform: proxied } = await withSpares();
    const download = await proxied.connect(pod, 7004, MORE);
    await once(download, 'readable');
    expect(await textOf(await proxied.connect(pod, 7001, MORE))).toBe('bye');
    expect(Buffer.concat(await download.toArray())).toHaveLength(32 * MIB);
  });

  test('a request that is still on a slow link when its sender has ended arrives whole, and is answered', async () => {
    const { proxy, platform: proxied } = await withSpares();
    const connections = [await proxied.connect(pod, 7005, MORE), await proxied.connect(pod, 7005)];
    proxy.upMbitPerSecond = 3;
    const answers = connections.map((connection) => textOf(connection.end(Buffer.alloc(MIB))));
    expect(await Promise.all(answers)).toEqual(['all', 'all']);
  });

  test('spares that were cut are not used', async () => {
    const { proxy, platform: proxied } = await withSpares();
    proxy.cut();
    // A request takes long enough for the client to have seen the cut.
    await proxied.pods({});
    expect(await textOf(await proxied.connect(pod, 7001, MORE))).toBe('bye');
  });

  test('an older server is asked for tunnels once, and every connection is made directly', async () => {
    const old = connect(box, { server: await olderServer(box) }).platform;
    traced.length = 0;
    for (let round = 0; round < 3; round++) {
      expect(await textOf(await old.connect(pod, 7001, MORE))).toBe('bye');
      await untilTraced(/^upgrade .* 400/, 2);
    }
  });
});

describe('logs', () => {
  test('gives the last lines, or those since a moment', async () => {
    await say('old');
    await expect.poll(async () => textOf(await platform.logs(target, { tailLines: 1 }))).toBe('old\n');
    const since = new Date(Date.now() + 1);
    await say('new one');
    await expect.poll(async () => textOf(await platform.logs(target, { since }))).toBe('new one\n');
  });

  test('follows until the signal fires', async () => {
    const stop = new AbortController();
    const log = await platform.logs(target, { follow: true, signal: stop.signal });
    let text = '';
    log.on('data', (part) => (text += part));
    await say('followed');
    await expect.poll(() => text).toMatch(/^first\n.*followed\n$/s);
    stop.abort();
    await once(log, 'end');
  });

  test('reports a connection that was cut', async () => {
    const { proxy, platform: proxied } = await connectThroughProxy(box);
    const text = textOf(await proxied.logs(target, { follow: true }));
    proxy.cut();
    await expect(text).rejects.toBeInstanceOf(ConnectionError);
  });
});
