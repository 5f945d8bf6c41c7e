import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import https from 'node:https';
import { generate } from 'selfsigned';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Api } from '../../../src/cluster/api.js';

const extensions = [{ name: 'subjectAltName' as const, altNames: [{ type: 7 as const, ip: '127.0.0.1' }] }];
const [first, second] = await Promise.all(
  ['first', 'second'].map(async (value) => {
    const pair = await generate([{ name: 'commonName', value }], { keyType: 'ec', algorithm: 'sha256', extensions });
    return { cert: pair.cert, key: pair.private };
  }),
);

let server, tokensSeen, handshakes;

beforeEach(async () => {
  [tokensSeen, handshakes] = [0, []];
  server = https.createServer(first, (request, response) => {
    if (request.headers.authorization) tokensSeen++;
    response.setHeader('Connection', 'close').end('answer');
  });
  server.on('secureConnection', (socket) => handshakes.push(socket.isSessionReused() ? 'resumed' : 'new'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
});

afterEach(() => {
  server.close();
});

function client(authorities: string, more = {}) {
  const address = `https://127.0.0.1:${server.address().port}`;
  const cluster = { name: 'a', server: address, caData: btoa(authorities), skipTLSVerify: false, ...more };
  return new Api(cluster, { name: 'me', token: 'secret' });
}

test('a second connection resumes the session of the first', async () => {
  const api = client(first.cert);
  expect([await api.text('/'), await api.text('/')]).toEqual(['answer', 'answer']);
  expect(handshakes).toEqual(['new', 'resumed']);
});

test('another certificate at the same address gets nothing, however often it is tried', async () => {
  const api = client(first.cert);
  await api.text('/');
  server.setSecureContext(second);
  server.setTicketKeys(randomBytes(48));
  for (let round = 0; round < 3; round++) await expect(api.text('/')).rejects.toThrow('is not trusted');
  expect(tokensSeen).toBe(1);
});

test('a certificate of any authority in the kubeconfig is accepted', async () => {
  server.setSecureContext(second);
  expect(await client(`${first.cert}\n${second.cert}`).text('/')).toBe('answer');
});

test.each([
  ['another authority', second.cert, {}],
  ['another name', first.cert, { tlsServerName: 'other.test' }],
])('a server that fails the check for %s never sees the token', async (_what, authority, more) => {
  const api = client(authority, more);
  for (let round = 0; round < 3; round++) await expect(api.text('/')).rejects.toThrow('is not trusted');
  expect(tokensSeen).toBe(0);
});

test('insecure-skip-tls-verify holds for its own client alone', async () => {
  expect(await client(second.cert, { skipTLSVerify: true }).text('/')).toBe('answer');
  await expect(client(second.cert).text('/')).rejects.toThrow('is not trusted');
});
