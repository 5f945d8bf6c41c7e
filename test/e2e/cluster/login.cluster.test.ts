import * as fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { useSandbox } from '../../support/index.js';
import { startGateway } from './gateway.js';
import { startOAuthFront, TOKEN } from './openshift-stand-in.js';

const PASSWORD = 'pä$$:w0rd';
const box = useSandbox();
let original, token, server, front;

beforeAll(async () => {
  original = `# Mine.\n${box.read(box.kubeconfig)}`;
  const { users, clusters } = parse(original);
  ({ token } = users[0].user);
  ({ server } = clusters[0].cluster);
  front = await startOAuthFront(box, token, `developer:${PASSWORD}`);
  box.write({
    'ca.crt': Buffer.from(clusters[0].cluster['certificate-authority-data'], 'base64'),
    'front.crt': front.cert,
  });
});

test('a token makes a private kubeconfig that kubectl can use too', async () => {
  const env = { KUBECONFIG: box.path('new/config') };
  const login = (...words) => box.odo(['login', server.replace('https://', ''), ...words], { env });
  expect((await login('--token', token)).stderr).toMatch(/not trusted.*--certificate-authority/s);
  expect((await login('-t', 'wrong', '--certificate-authority', 'ca.crt')).stderr).toContain(
    'does not accept the token',
  );
  expect((await login('-u', 'a', '-p', 'b', '--certificate-authority', 'ca.crt')).stderr).toContain(
    'Log in with --token',
  );
  expect(box.exists('new/config')).toBe(false);

  const { json, output } = await login('-t', token, '--certificate-authority', 'ca.crt', '-o', 'json', '-v', '9');
  expect(json.spec).toEqual({
    server,
    user: `system:serviceaccount:${box.namespace}:developer`,
    project: box.namespace,
  });
  expect(output).not.toContain(token);
  expect(fs.statSync(env.KUBECONFIG).mode & 0o777).toBe(0o600);
  await box.spawn(['kubectl', 'get', 'pods'], { env, cwd: '..' }).succeeded();

  await box.ok('logout', { env });
  expect(box.read('new/config')).not.toContain(token);
  expect((await box.odo('project list', { env })).stderr).toContain('You are not logged in');
  expect((await box.odo('logout', { env })).code).toBe(1);
});

test("a password goes through OpenShift's challenge, and the other entries stay", async () => {
  box.write({ [box.kubeconfig]: original });
  const login = (...words) => box.odo(['login', front.url, '--certificate-authority', 'front.crt', ...words]);
  expect((await login('-u', 'developer', '-p', 'wrong')).stderr).toContain('the user name or password is wrong');
  expect(front.passwordsSeen).toBe(1);
  expect((await login('-u', 'developer')).stderr).toMatch(/no terminal.*--password/s);
  expect((await login()).stderr).toContain(`${front.url}/oauth/token/request`);
  expect(box.read(box.kubeconfig)).toBe(original);

  expect((await login('-u', 'developer', '-p', PASSWORD)).stdout).toContain('Login successful');
  const [before, after] = [parse(original), parse(box.read(box.kubeconfig))];
  const cluster = `127-0-0-1:${new URL(front.url).port}`;
  const user = `system:serviceaccount:${box.namespace}:developer`;
  expect(box.read(box.kubeconfig)).toMatch(/^# Mine/);
  expect(after['current-context']).toBe(`${box.namespace}/${cluster}/${user}`);
  expect(after.users).toEqual([...before.users, { name: `${user}/${cluster}`, user: { token: TOKEN } }]);
  expect((await box.ok('project get -q')).output).toBe(`${box.namespace}\n`);
  expect((await box.odo(['login', '-u', user])).code).toBe(0);

  await box.ok('logout');
  expect(front.valid).toBe(false);
  expect(parse(box.read(box.kubeconfig)).users).toEqual([...before.users, { name: `${user}/${cluster}`, user: {} }]);
});

test('the OAuth server may have a certificate that only the system trusts', async () => {
  const gateway = await startGateway(box, {
    intercept(request, response) {
      if (!request.url.startsWith('/.well-known/')) return false;
      const endpoints = {
        authorization_endpoint: `${front.url}/oauth/authorize`,
        token_endpoint: `${front.url}/oauth/token`,
      };
      return response.end(
        JSON.stringify({ issuer: front.url, ...endpoints, code_challenge_methods_supported: ['S256'] }),
      );
    },
    tokens: { [TOKEN]: token },
  });
  box.write({ 'gateway.crt': gateway.cert });
  const words = ['login', gateway.url, '--certificate-authority', 'gateway.crt', '-u', 'developer', '-p', PASSWORD];
  const env = { KUBECONFIG: box.path('company') };
  expect((await box.odo(words, { env })).stderr).toContain(`The certificate of ${front.url} is not trusted`);
  await box.ok(words, { env: { ...env, SSL_CERT_FILE: box.path('front.crt') } });
  expect(parse(box.read('company')).users[0].user).toEqual({ token: TOKEN });
});

test('clusters behind one host get entries of their own, and an older entry stays in use', async () => {
  const gateway = await startGateway(box, { tokens: { dev: token, prod: token, old: token, root: token } });
  const host = `127-0-0-1:${new URL(gateway.url).port}`;
  const addressOf = (name) => (name === 'root' ? gateway.url : `${gateway.url}/k8s/clusters/${name}`);
  box.write({
    'gateway.crt': gateway.cert,
    several: `clusters:\n- name: ${host}\n  cluster: { server: "${addressOf('old')}" }\n`,
  });
  const env = { KUBECONFIG: box.path('several') };
  for (const name of ['dev', 'prod', 'old', 'root', 'dev'])
    await box.ok(['login', addressOf(name), '--token', name, '--certificate-authority', 'gateway.crt'], { env });

  const { contexts, clusters, users } = parse(box.read('several'));
  const reached = contexts.map(({ context }) => [
    context.cluster,
    clusters.find(({ name }) => name === context.cluster).cluster.server,
    users.find(({ name }) => name === context.user).user.token,
  ]);
  expect(reached).toEqual([
    [`${host}-k8s-clusters-dev`, addressOf('dev'), 'dev'],
    [`${host}-k8s-clusters-prod`, addressOf('prod'), 'prod'],
    [host, addressOf('old'), 'old'],
    [`${host}-2`, addressOf('root'), 'root'],
  ]);
  await box.spawn(['kubectl', 'get', 'pods'], { env }).succeeded();
});

test('on a terminal it asks about the certificate, and hides the password', async () => {
  const session = box.terminal(['login', front.url], { env: { KUBECONFIG: box.path('asked') } });
  for (const [question, answer] of [
    ['without', 'y'],
    ['Username', 'developer\r'],
    ['Password', `${PASSWORD}\r`],
  ]) {
    await session.waitFor(question);
    session.write(answer);
  }
  expect((await session.succeeded()).output).not.toContain('w0rd');
  expect(parse(box.read('asked')).clusters[0].cluster).toEqual({ server: front.url, 'insecure-skip-tls-verify': true });
});
