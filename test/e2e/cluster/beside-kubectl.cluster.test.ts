import { execFileSync } from 'node:child_process';
import https from 'node:https';
import net from 'node:net';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { admin, useSandbox } from '../../support/index.js';
import { CLI } from '../../support/project.js';
import { apiServerAddress, listen, splice, textOf } from './direct.js';
import { startGateway } from './gateway.js';

// Each kubeconfig is given to the real kubectl and to odo, and the real API server says whom it sees.

const REFUSED = 'refused';
const V1 = 'client.authentication.k8s.io/v1';
const box = useSandbox();
const developer = `system:serviceaccount:${box.namespace}:developer`;
let real, token, adminUser, company, mutual, plain, httpsProxy;

const pem = (...names: string[]) => names.map((name) => box.read(`pki/${name}.crt`)).join('');
const jwt = (exp: number) => `e30.${Buffer.from(JSON.stringify({ exp })).toString('base64url')}.x`;

function issue(name: string, issuer: string | undefined, extension: string) {
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
  const signer = issuer ? ['-CA', `${issuer}.crt`, '-CAkey', `${issuer}.key`] : [];
  const fields = ['-subj', `/CN=${name}`, '-addext', extension, '-out', `${name}.crt`];
  execFileSync('openssl', ['req', '-x509', ...key, ...signer, ...fields], { cwd: box.path('pki'), stdio: 'pipe' });
}

beforeAll(async () => {
  const config = parse(box.read(box.kubeconfig));
  [real, { token }, adminUser] = [config.clusters[0].cluster, config.users[0].user, admin.config.users[0].user];
  box.write({ 'pki/empty/.keep': '', 'kube/token': `${token}\n`, 'kube/blank': '' });
  box.write(
    { 'kube/plug-in': '#!/bin/sh\nprintf %s "$KUBERNETES_EXEC_INFO" >"$REQUEST"\nprintf %s "$ANSWER"\n' },
    0o700,
  );
  box.write({ 'kube/ca.crt': atob(real['certificate-authority-data']) });
  issue('root', undefined, 'basicConstraints=critical,CA:TRUE');
  issue('other', undefined, 'basicConstraints=critical,CA:TRUE');
  issue('intermediate', 'root', 'basicConstraints=critical,CA:TRUE');
  issue('leaf', 'intermediate', 'subjectAltName=IP:127.0.0.1,DNS:api.test');
  issue('client', 'other', 'extendedKeyUsage=clientAuth');
  box.write({ 'pki/store/company.crt': pem('root') });
  const tls = { cert: pem('leaf', 'intermediate'), key: box.read('pki/leaf.key') };
  company = { tls, ...(await startGateway(box, { tls })) };
  // As `kubectl proxy` does, this one supplies the credentials.
  const logIn = ({ headers }) => void (headers.authorization = `Bearer ${token}`);
  plain = await startGateway(box, { tls: false, intercept: logIn });
  // The test cluster takes no client certificates, so this one demands it and then supplies the token.
  mutual = await startGateway(box, { tls: { ...tls, ca: pem('other'), requestCert: true }, intercept: logIn });
  const proxy = https.createServer(tls).on('connect', (_request, client: net.Socket) => {
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    splice(client, net.connect(apiServerAddress()));
  });
  httpsProxy = `https://127.0.0.1:${await listen(box, proxy)}`;
});

interface Case {
  cluster?: object;
  user?: object;
  context?: object;
  edit?: (text: string) => string;
  env?: Record<string, string>;
}

function writeKubeconfig({ cluster = real, user = { token }, context, edit = (text) => text }: Case) {
  const config = {
    apiVersion: 'v1',
    kind: 'Config',
    'current-context': 'x',
    contexts: [{ name: 'x', context: { cluster: 'c', user: 'u', ...context } }],
    clusters: [{ name: 'c', cluster }],
    users: [{ name: 'u', user }],
  };
  box.write({ 'kube/config': edit(stringify(config, { lineWidth: 0 })) });
}

function run(argv: string[], given: Case) {
  writeKubeconfig(given);
  const store = { SSL_CERT_FILE: box.path('pki/other.crt'), SSL_CERT_DIR: box.path('pki/empty') };
  return box.spawn(argv, { env: { KUBECONFIG: box.path('kube/config'), ...store, ...given.env }, stdin: '' }).exited;
}

async function kubectlSees(given: Case) {
  const { code, stdout } = await run(['kubectl', 'auth', 'whoami', '-o', 'json'], given);
  return code === 0 ? JSON.parse(stdout).status.userInfo.username : REFUSED;
}

async function odoSees(given: Case) {
  // Without a container engine on the PATH, doctor has only the cluster to check.
  const env = { PATH: box.path('kube'), ...given.env };
  const { stdout } = await run([process.execPath, CLI, 'doctor', '-o', 'json'], { ...given, env });
  const login = JSON.parse(stdout).checks.find(({ name }) => name === 'login');
  return login?.status === 'ok' ? login.message : REFUSED;
}

const behind = (authority?: string, more = {}) => ({
  cluster: { server: company.url, 'certificate-authority-data': authority && btoa(authority), ...more },
});

function plugIn(status: object, { format = JSON.stringify as (value: object) => string, ...more } = {}) {
  const env = [
    { name: 'ANSWER', value: format({ apiVersion: V1, kind: 'ExecCredential', status }) },
    { name: 'REQUEST', value: box.path('request') },
  ];
  return { exec: { apiVersion: V1, command: './plug-in', interactiveMode: 'IfAvailable', env, ...more } };
}

const withCertificate = (user: object) => ({ ...behind(pem('root'), { server: mutual.url }), user });
const CERTIFICATE = { 'client-certificate': '../pki/client.crt', 'client-key': '../pki/client.key' };
const issued = () => ({ clientCertificateData: pem('client'), clientKeyData: box.read('pki/client.key') });
const DAMAGED = '-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n';

const CASES: [string, string, () => Case][] = [
  ['a root as the authority', developer, () => behind(pem('root'))],
  ['an intermediate as the authority', developer, () => behind(pem('intermediate'))],
  ["the server's own certificate as the authority", developer, () => behind(pem('leaf'))],
  ['a bundle with a damaged certificate', developer, () => behind(DAMAGED + pem('other', 'root'))],
  ['another authority', REFUSED, () => behind(pem('other'))],
  ['an authority that is not PEM', REFUSED, () => behind('words')],
  ['no authority', REFUSED, () => behind()],
  [
    'an authority in SSL_CERT_FILE',
    developer,
    () => ({ ...behind(), env: { SSL_CERT_FILE: box.path('pki/root.crt') } }),
  ],
  ['an authority in SSL_CERT_DIR', developer, () => ({ ...behind(), env: { SSL_CERT_DIR: box.path('pki/store') } })],
  [
    "another authority, though the system's would do",
    REFUSED,
    () => ({ ...behind(pem('other')), env: { SSL_CERT_DIR: box.path('pki/store') } }),
  ],
  ['a server name of the certificate', developer, () => behind(pem('intermediate'), { 'tls-server-name': 'api.test' })],
  ['another server name', REFUSED, () => behind(pem('intermediate'), { 'tls-server-name': 'other.test' })],
  ['insecure-skip-tls-verify: yes', developer, () => behind(undefined, { 'insecure-skip-tls-verify': 'yes' })],
  ['insecure-skip-tls-verify: no', REFUSED, () => behind(undefined, { 'insecure-skip-tls-verify': 'no' })],
  [
    'a relative authority file',
    developer,
    () => ({ cluster: { server: real.server, 'certificate-authority': 'ca.crt' } }),
  ],
  [
    'a server with a path and a query',
    developer,
    () => behind(pem('root'), { server: `${company.url}/k8s/clusters/dev/?a=b` }),
  ],
  [
    'kubectl proxy with no scheme and a missing user',
    developer,
    () => ({ cluster: { server: new URL(plain.url).host }, context: { user: 'gone' } }),
  ],
  [
    "an HTTPS proxy with the cluster's authority",
    developer,
    () => behind(pem('root') + box.read('kube/ca.crt'), { server: real.server, 'proxy-url': httpsProxy }),
  ],
  ['an HTTPS proxy that nobody trusts', REFUSED, () => ({ cluster: { ...real, 'proxy-url': httpsProxy } })],
  ['a token file beside a stale token', developer, () => ({ user: { token: 'stale', tokenFile: 'token' } })],
  ['a token beside a missing token file', developer, () => ({ user: { token, tokenFile: 'absent' } })],
  ['a token beside an empty token file', developer, () => ({ user: { token, tokenFile: 'blank' } })],
  ['a missing token file', REFUSED, () => ({ user: { tokenFile: 'absent' } })],
  ['a client certificate', developer, () => withCertificate(CERTIFICATE)],
  ['no client certificate', REFUSED, () => withCertificate({ token })],
  ['a certificate with no key', REFUSED, () => ({ user: { token, 'client-certificate': '../pki/client.crt' } })],
  ['a missing key with no certificate', developer, () => ({ user: { token, 'client-key': 'absent' } })],
  ['a user to impersonate', 'Zoë 李', () => ({ user: { ...adminUser, as: 'Zoë 李' } })],
  ['groups to impersonate with no user', REFUSED, () => ({ user: { ...adminUser, 'as-groups': ['a'] } })],
  ["a plug-in's token", developer, () => ({ user: plugIn({ token }) })],
  ["a plug-in's YAML", developer, () => ({ user: plugIn({ token }, { format: stringify }) })],
  ["a plug-in's certificate", developer, () => withCertificate(plugIn(issued()))],
  ["a plug-in's certificate with no key", REFUSED, () => ({ user: plugIn({ ...issued(), token, clientKeyData: '' }) })],
  ['a broken plug-in beside a certificate', developer, () => withCertificate({ ...CERTIFICATE, ...plugIn({}) })],
  ['a broken plug-in beside a token', developer, () => ({ user: { token, ...plugIn({}) } })],
  ["a plug-in's arguments that are no list", REFUSED, () => ({ user: plugIn({ token }, { args: 'a' }) })],
  [
    'null and empty fields',
    developer,
    () => ({ user: { token, exec: null, as: '', 'as-groups': null, tokenFile: '' } }),
  ],
  ['a repeated key', developer, () => ({ edit: (text) => `current-context: gone\n${text}` })],
  ['a second document', developer, () => ({ edit: (text) => `${text}---\ncurrent-context: gone\n` })],
  ['an entry with no name', developer, () => ({ edit: (text) => `${text}  - user: {}\n` })],
  ['JSON with tabs', developer, () => ({ edit: (text) => JSON.stringify(parse(text), null, '\t') })],
];

test.each(CASES)('%s', async (_name, expected, make) => {
  expect({ kubectl: await kubectlSees(make()), odo: await odoSees(make()) }).toEqual({
    kubectl: expected,
    odo: expected,
  });
});

test('both send the same impersonation headers', async () => {
  let headers;
  const record = (request) =>
    void (headers = Object.entries(request.headersDistinct).filter(([name]) => /^impers/.test(name)));
  const gateway = await startGateway(box, { intercept: record });
  const given = {
    cluster: { server: gateway.url, 'certificate-authority-data': btoa(gateway.cert) },
    user: {
      token,
      as: 'a',
      'as-uid': '7',
      'as-groups': ['b', 'é'],
      'as-user-extra': { 'example.com/(scope)': ['c', 'd'] },
    },
  };
  await kubectlSees(given);
  const expected = Object.fromEntries(headers.splice(0));
  await odoSees(given);
  expect(Object.keys(expected)).toHaveLength(4);
  expect(Object.fromEntries(headers)).toEqual(expected);
});

test('both tell a plug-in the same', async () => {
  const extensions = [{ name: 'client.authentication.k8s.io/exec', extension: { audience: 'a', more: [1] } }];
  const given = {
    cluster: { ...real, 'disable-compression': true, extensions },
    user: plugIn({ token }, { provideClusterInfo: true }),
  };
  await kubectlSees(given);
  const expected = JSON.parse(box.read('request'));
  box.write({ request: '' });
  await odoSees(given);
  expect(expected.spec.cluster.config.audience).toBe('a');
  expect(JSON.parse(box.read('request'))).toEqual(expected);
});

test.each([
  ['kubectl', ['kubectl', 'get', 'pods']],
  ['odo', [process.execPath, CLI, 'project', 'set', box.namespace]],
])("%s shows a waiting plug-in's device code on a pipe", async (name, argv) => {
  const script = `printf 'Enter ABCD-1234: ' >&2; until [ -e "$0" ]; do sleep 0.1; done; printf %s "$ANSWER"`;
  const user = plugIn({ token }, { command: 'sh', args: ['-c', script, box.path(`${name}-entered`)] });
  writeKubeconfig({ user, context: { namespace: box.namespace } });
  const program = box.spawn(argv, { env: { KUBECONFIG: box.path('kube/config') } });
  await program.waitFor('ABCD-1234');
  box.write({ [`${name}-entered`]: '' });
  expect((await program.succeeded()).stdout).not.toContain('ABCD');
});

describe('an expired OpenID token', () => {
  const SECRET = 's3cret/+:';

  /** A provider that wants the client's secret in one place, and issues the cluster's own token as the ID token. */
  async function startProvider(place: 'header' | 'form') {
    const grants = [];
    const provider = https.createServer(company.tls, async (request, response) => {
      response.setHeader('Content-Type', 'application/json');
      if (request.url === '/realm/.well-known/openid-configuration')
        return response.writeHead(302, { Location: '/moved' }).end();
      if (request.url === '/moved') return response.end(JSON.stringify({ token_endpoint: `${issuer}/token` }));
      const form = new URLSearchParams(await textOf(request));
      const basic = atob(request.headers.authorization?.slice('Basic '.length) ?? '').split(':');
      const client =
        place === 'header' ? basic.map(decodeURIComponent) : [form.get('client_id'), form.get('client_secret')];
      if (client.join() !== `odo,${SECRET}`) return response.writeHead(401).end('{"error":"invalid_client"}');
      grants.push(form.get('refresh_token'));
      response.end(JSON.stringify({ access_token: 'unused', id_token: token, refresh_token: 'second' }));
    });
    const issuer = `https://127.0.0.1:${await listen(box, provider)}/realm`;
    const config = {
      'idp-issuer-url': issuer,
      'idp-certificate-authority-data': btoa(pem('root')),
      'client-id': 'odo',
      'client-secret': SECRET,
      'id-token': jwt(1),
      'refresh-token': 'first',
    };
    return { grants, config };
  }
  const using = (config) => ({ user: { 'auth-provider': { name: 'oidc', config } } });

  test.each(['header', 'form'] as const)('is renewed once with the secret in the %s, and saved', async (place) => {
    const { grants, config } = await startProvider(place);
    const renewed = { ...config, 'id-token': token, 'refresh-token': 'second' };
    for (const sees of [kubectlSees, odoSees]) {
      expect(await sees(using(config))).toBe(developer);
      expect(parse(box.read('kube/config')).users[0].user['auth-provider'].config).toEqual(renewed);
      expect(await sees(using(renewed))).toBe(developer);
      expect(grants.splice(0)).toEqual(['first']);
    }
  });

  test.each([
    [{ 'client-secret': 'wrong' }, 'the provider refused (invalid_client)'],
    [{ 'idp-certificate-authority-data': undefined }, 'is not trusted'],
    [{ 'refresh-token': undefined }, 'there is no `refresh-token`'],
  ])('is not renewed with %j: %s', async (change, reason) => {
    const { grants, config } = await startProvider('header');
    const given = using({ ...config, ...change });
    expect(await kubectlSees(given)).toBe(REFUSED);
    expect((await run([process.execPath, CLI, 'project', 'list'], given)).stderr).toContain(reason);
    expect(grants).toEqual([]);
  });
});

describe('in a pod', () => {
  /** In a mount namespace of its own, the program finds a service account where a pod has it. */
  function inPod(argv: string[], given: Case) {
    box.write({
      'account/token': token,
      'account/ca.crt': box.read('kube/ca.crt'),
      'account/namespace': 'of-the-pod\n',
    });
    const folder = '/var/run/secrets/kubernetes.io';
    const script = `mount -t tmpfs none /var/run && mkdir -p ${folder} && cp -r account ${folder}/serviceaccount && exec "$@"`;
    const { host, port } = apiServerAddress();
    const env = { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: String(port), ...given.env };
    return run(['unshare', '--mount', 'sh', '-c', script, 'sh', ...argv], { ...given, env });
  }

  test.each<[string, string, Case]>([
    ['a context with no namespace', 'of-the-pod', {}],
    ['a context with the namespace default', 'default', { context: { namespace: 'default' } }],
    ['POD_NAMESPACE', 'named', { env: { POD_NAMESPACE: 'named' } }],
    ['an empty kubeconfig', 'of-the-pod', { edit: () => '' }],
    ['a context with only a namespace', 'chosen', { context: { cluster: '', user: '', namespace: 'chosen' } }],
  ])('%s', async (_name, namespace, given) => {
    // The account has no rights in these namespaces, so the server's refusal names both.
    const refusal = new RegExp(`User "${developer}" cannot list .* in the namespace "${namespace}"`);
    expect((await inPod(['kubectl', 'get', 'pods'], given)).stderr).toMatch(refusal);
    expect((await inPod([process.execPath, CLI, 'project', 'get', '-q'], given)).stdout).toBe(`${namespace}\n`);
    const { stdout } = await inPod([process.execPath, CLI, 'doctor', '-o', 'json'], given);
    expect(JSON.parse(stdout).checks.find(({ name }) => name === 'login').message).toBe(developer);
  });
});
