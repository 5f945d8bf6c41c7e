import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { proxyFor } from '../../../src/cluster/proxy.js';

beforeEach(() => {
  for (const name of ['HTTPS_PROXY', 'HTTP_PROXY', 'NO_PROXY']) {
    vi.stubEnv(name, undefined);
    vi.stubEnv(name.toLowerCase(), undefined);
  }
  vi.stubEnv('https_proxy', 'proxy.test:3128');
});
afterEach(() => void vi.unstubAllEnvs());

test.each([
  ['https://api.corp.test:6443', '', true],
  ['https://api.corp.test:6443', 'corp.test', false],
  ['https://api.corp.test:6443', 'other.test, .CORP.test', false],
  ['https://api.corp.test:6443', '*.corp.test', false],
  ['https://api.corp.test:6443', 'orp.test', true],
  ['https://api.corp.test:6443', 'api.corp.test:443', true],
  ['https://api.corp.test', 'api.corp.test:443', false],
  ['https://api.corp.test', '*', false],
  ['https://192.0.2.9:8443', '192.0.2.0/24', false],
  ['https://192.0.3.9:8443', '192.0.2.0/24,192.0.0.0/99', true],
  ['https://[2001:db8::1]:6443', '2001:db8::/32', false],
  ['https://[2001:db8::1]:6443', '[2001:db8::1]:6443', false],
  ['https://127.0.0.1:6443', '', false],
  ['https://localhost:6443', '', false],
  ['https://k3d.localhost:6443', '', false],
  ['https://[::1]:6443', '', false],
  ['https://localhost.corp.test', '', true],
  ['https://127.0.0.1.corp.test', '', true],
  ['http://api.corp.test', '', false],
])('%s with NO_PROXY="%s" is proxied: %s', (server, exempt, proxied) => {
  vi.stubEnv('NO_PROXY', exempt);
  expect(proxyFor(new URL(server), undefined)?.href).toBe(proxied ? 'http://proxy.test:3128/' : undefined);
});

test("the cluster's own proxy wins, whatever the environment says", () => {
  vi.stubEnv('NO_PROXY', '*');
  expect(proxyFor(new URL('https://localhost'), 'socks5://own.test:1080')?.host).toBe('own.test:1080');
});

test('a proxy of an unknown kind is refused without showing its password', () => {
  expect(() => proxyFor(new URL('https://a.test'), 'ftp://me:secret@b.test')).toThrow(
    'The proxy for https://a.test is not an http, https or socks5 URL.',
  );
});
