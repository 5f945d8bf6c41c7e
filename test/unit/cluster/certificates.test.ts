import { once } from 'node:events';
import * as fs from 'node:fs';
import https from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Api } from '../../../src/cluster/api.js';

const extensions = [{ name: 'subjectAltName' as const, altNames: [{ type: 7 as const, ip: '127.0.0.1' }] }];
const [first, second] = await Promise.all(
  ['first', 'second'].map(async (value) => {
    const pair = await generate([{ name: 'commonName', value }], { keyType: 'ec', algorithm: 'sha256', extensions });
    return { cert: pair.cert, key: pair.private };
  }),
);

let folder, server, tokensSeen, handshakes;

beforeEach(async () => {
  folder = fs.mkdtempSync(join(tmpdir(), 'odo-certificates-'));
  [tokensSeen, handshakes] = [0, []];
  server = https.createServer(first, (request, response) => {
    if (request.headers.authorization) tokensSeen++;
    response.setHeader('Connection', 'close').end('answer');
  });
  server.on('secureConnection', (socket) => handshakes.push(socket.isSessionReused() ? 'resumed' : 'new'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
});

afterEach(() => {
  vi.useRealTimers();
  server.close();
  fs.rmSync(folder, { recursive: true });
});

function client(authorities: string, more = {}) {
  const address = `https://127.0.0.1:${server.address().port}`;
  const cluster = { name: 'a', server: address, caData: btoa(authorities), skipTLSVerify: false, ...more };
  return new Api(cluster, { name: 'me', token: 'secret' }, { certificateFolder: folder });
}

const remembered = () =>
  fs.readdirSync(folder).flatMap((name) => Object.values(JSON.parse(fs.readFileSync(join(folder, name), 'utf8'))));

test('a verified certificate is remembered, and sessions are resumed with or without that', async () => {
  for (let run = 0; run < 2; run++) {
    const own = client(first.cert);
    expect([await own.text('/'), await own.text('/')]).toEqual(['answer', 'answer']);
  }
  expect(remembered()).toHaveLength(1);
  expect(handshakes).toEqual(['new', 'resumed', 'new', 'resumed']);
});

test('another certificate at the same address gets nothing, however often it is tried', async () => {
  await client(first.cert).text('/');
  server.setSecureContext(second);
  const api = client(first.cert);
  for (let round = 0; round < 3; round++) await expect(api.text('/')).rejects.toThrow('is not trusted');
  expect([tokensSeen, remembered().length]).toEqual([1, 1]);
});

test('a renewed certificate of the same authority is verified, and accepted', async () => {
  const authorities = `${first.cert}\n${second.cert}`;
  await client(authorities).text('/');
  server.setSecureContext(second);
  expect(await client(authorities).text('/')).toBe('answer');
  expect(remembered()).toHaveLength(2);
});

test('what is remembered holds for one authority and one name', async () => {
  await client(first.cert).text('/');
  await expect(client(second.cert).text('/')).rejects.toThrow('is not trusted');
  await expect(client(first.cert, { tlsServerName: 'other.test' }).text('/')).rejects.toThrow('is not trusted');
  expect(tokensSeen).toBe(1);
});

test('a certificate that was not verified is not remembered', async () => {
  expect(await client(second.cert, { skipTLSVerify: true }).text('/')).toBe('answer');
  expect(remembered()).toEqual([]);
});

test('after a day, or with a damaged record, it is verified again', async () => {
  await client(first.cert).text('/');
  const [before] = remembered();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 25 * 3_600_000 });
  await client(first.cert).text('/');
  expect(remembered()[0]).toBeGreaterThan(before);
  fs.writeFileSync(join(folder, fs.readdirSync(folder)[0]), '{"');
  await client(first.cert).text('/');
  expect(remembered()).toHaveLength(1);
});
