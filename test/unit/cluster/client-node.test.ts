// These two modules are not part of client-node's public interface, so an upgrade may move or change them.
import { readdirSync, readFileSync } from 'node:fs';
import { newClusters, newUsers } from '@kubernetes/client-node/dist/config_types.js';
import { OpenIDConnectAuth } from '@kubernetes/client-node/dist/oidc_auth.js';
import { expect, test } from 'vitest';

test('the source loads no other module of client-node', () => {
  const source = new URL('../../../src/', import.meta.url);
  const loaded = readdirSync(source, { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => [
      ...readFileSync(new URL(path, source), 'utf8').matchAll(/import(?! type)[^;']*'@kubernetes\/client-node(.*?)'/g),
    ]);
  expect(loaded.map(([, path]) => path).sort()).toEqual(['/dist/config_types.js', '/dist/oidc_auth.js']);
});

test('config_types reads the entries of a kubeconfig', () => {
  const cluster = { server: 'https://api.test', 'certificate-authority': 'ca.pem', 'insecure-skip-tls-verify': true };
  expect(newClusters([{ name: 'c', cluster }])).toMatchObject([
    { name: 'c', server: 'https://api.test', caFile: 'ca.pem', skipTLSVerify: true },
  ]);
  expect(newUsers([{ name: 'u', user: { token: 't', 'auth-provider': { name: 'oidc' } } }])).toMatchObject([
    { name: 'u', token: 't', authProvider: { name: 'oidc' } },
  ]);
  expect(() => newClusters([{ name: 'c', cluster: {} }])).toThrow('server');
});

test('oidc_auth tells when a token expires', () => {
  const exp = Math.floor(Date.now() / 1000) + 3600;
  const token = `e30.${Buffer.from(JSON.stringify({ exp })).toString('base64url')}.c2ln`;
  expect(OpenIDConnectAuth.expirationFromToken(token)).toBe(exp);
});
