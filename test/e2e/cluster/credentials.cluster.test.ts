import * as fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import tls from 'node:tls';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { TYPES } from '../../../src/kube/object.js';
import { useSandbox } from '../../support/index.js';
import { apiServerAddress, connect, deployment, listen, splice, textOf, WAIT } from './direct.js';
import { loopbackCertificate } from './openshift-stand-in.js';

// A name in the test cluster's certificate, which only the proxies below can resolve.
const BEHIND_PROXY = 'https://kubernetes.default.svc:6443';

const box = useSandbox();
let original, token, target;

beforeAll(async () => {
  original = box.read(box.kubeconfig);
  token = parse(original).users[0].user.token;
  const { platform } = connect(box);
  const command = ['sh', '-c', 'echo started; while :; do echo hello | nc -l -p 7000; done'];
  target = {
    pod: await platform.awaitPod(await platform.apply(deployment('app', { command })), WAIT),
    container: 'main',
  };
});

afterEach(() => {
  vi.unstubAllEnvs();
  box.write({ [box.kubeconfig]: original });
});

function configure({ user = { token }, cluster = {} }: { user?: object; cluster?: object }) {
  const config = parse(original);
  config.users[0].user = user;
  Object.assign(config.clusters[0].cluster, cluster);
  box.write({ [box.kubeconfig]: stringify(config) });
}

const uses = {
  async request({ platform }) {
    expect(await platform.pods({ component: 'app' })).toHaveLength(1);
  },
  async watch({ cluster }) {
    const selection = { fields: { 'metadata.name': `watched-${performance.now()}` } };
    for await (const found of cluster.watch(TYPES.configMap, selection, AbortSignal.timeout(60_000))) {
      if (found.length > 0) break;
      await cluster.apply({ ...TYPES.configMap, metadata: { name: selection.fields['metadata.name'] } });
    }
  },
  async exec({ platform }) {
    expect(await textOf((await platform.exec(target, ['echo', 'ran'])).stdout)).toBe('ran\n');
  },
  async logs({ platform }) {
    await expect.poll(async () => textOf(await platform.logs(target))).toContain('started');
  },
  async forwarding({ platform }) {
    await expect.poll(async () => textOf(await platform.connect(target.pod, 7000))).toBe('hello\n');
  },
};

describe('a credential plug-in', () => {
  /** It hands out these tokens in turn, each as good for a day. Returns what it has been asked so far. */
  function plugIn(...tokens: string[]) {
    const expirationTimestamp = new Date(Date.now() + 86_400_000).toISOString();
    const answers = tokens.map((token) => JSON.stringify({ status: { token, expirationTimestamp } }));
    const script = '#!/bin/sh\necho "$KUBERNETES_EXEC_INFO" >>"$CALLS"\nsed -n "$(grep -c . "$CALLS")p" "$1"\n';
    box.write({ calls: '', answers: answers.join('\n'), [`${box.home}/.kube/plug-in`]: script }, 0o700);
    const env = [{ name: 'CALLS', value: box.path('calls') }];
    const apiVersion = 'client.authentication.k8s.io/v1';
    configure({
      user: { exec: { apiVersion, command: './plug-in', args: [box.path('answers')], env, provideClusterInfo: true } },
    });
    return () =>
      box
        .read('calls')
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line));
  }

  test.each(['request', 'exec', 'logs'])('is run again when its token is refused for a %s', async (use) => {
    const calls = plugIn('revoked', token);
    const client = connect(box);
    await Promise.all([uses[use](client), uses[use](client)]);
    await uses.request(client);
    expect(calls()).toHaveLength(2);
  });

  test('is not run a third time: the user is asked to log in', async () => {
    const calls = plugIn('revoked', 'revoked-too', token);
    const { code, stderr } = await box.odo('project set anywhere -v 9');
    expect([code, calls().length]).toEqual([1, 2]);
    expect(stderr).toMatch(/You are not logged in to https:.*odo login/s);
    expect(stderr).not.toContain('revoked');
    expect(calls()[0]).toMatchObject({
      kind: 'ExecCredential',
      spec: { cluster: { server: expect.stringMatching(/^https/) } },
    });
  });

  test.each([
    [
      { command: 'no-such-plug-in', installHint: 'Get it from your provider' },
      /not installed.*Get it from your provider/s,
    ],
    [{ command: 'sh', args: ['-c', 'echo session over >&2; exit 2'] }, /exit status 2.*session over/s],
    [{ command: 'echo', args: ['words'] }, /neither a token nor a certificate/],
  ])('that does not work is explained: %j', async (exec, message) => {
    configure({ user: { exec } });
    expect(await box.odo('project list')).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });
});

test('a token file is read again when its token is refused', async () => {
  box.write({ token: 'lapsed\n' });
  configure({ user: { tokenFile: box.path('token') } });
  const client = connect(box);
  await expect(uses.request(client)).rejects.toThrow('not logged in');
  box.write({ token: `${token}\r\n` });
  await uses.request(client);
});

test('a client certificate is presented, for requests and streams', async () => {
  const [own, gate] = await Promise.all([loopbackCertificate(), loopbackCertificate()]);
  const ca = Buffer.from(parse(original).clusters[0].cluster['certificate-authority-data'], 'base64');
  const demands = { cert: gate.cert, key: gate.private, ca: own.cert, requestCert: true };
  const port = await listen(
    box,
    tls.createServer(demands, (client) => splice(client, tls.connect({ ...apiServerAddress(), ca }))),
  );
  const cluster = { server: `https://127.0.0.1:${port}`, 'certificate-authority-data': btoa(gate.cert) };
  configure({ cluster });
  await expect(uses.request(connect(box))).rejects.toThrow(cluster.server);

  box.write({ [`${box.home}/.kube/own.key`]: own.private });
  configure({ cluster, user: { token, 'client-certificate-data': btoa(own.cert), 'client-key': 'own.key' } });
  await Promise.all([uses.request(connect(box)), uses.exec(connect(box))]);
});

describe('a proxy', () => {
  async function tunnel() {
    const seen = [];
    const server = http.createServer().on('connect', (request, client: net.Socket) => {
      seen.push(`${request.url} ${request.headers['proxy-authorization']}`);
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      splice(client, net.connect(apiServerAddress()));
    });
    return { seen, url: `http://me:s3cret@127.0.0.1:${await listen(box, server)}` };
  }

  test.each(Object.keys(uses))('in HTTPS_PROXY carries a %s', async (use) => {
    const { seen, url } = await tunnel();
    vi.stubEnv('HTTPS_PROXY', url);
    vi.stubEnv('NO_PROXY', 'other.test');
    configure({ cluster: { server: BEHIND_PROXY } });
    await uses[use](connect(box));
    expect(seen).toContain(`kubernetes.default.svc:6443 Basic ${btoa('me:s3cret')}`);
  });

  test('is passed by for a host in NO_PROXY, unless the cluster names it', async () => {
    const { seen, url } = await tunnel();
    const env = { HTTPS_PROXY: url, NO_PROXY: apiServerAddress().host };
    expect((await box.ok('version', { env })).stdout).toContain('Kubernetes: v1.');
    expect(seen).toEqual([]);
    configure({ cluster: { 'proxy-url': url } });
    expect((await box.ok('version', { env })).stdout).toContain('Kubernetes: v1.');
    expect(seen).not.toEqual([]);
  });

  test("does not stand in for the server's certificate", async () => {
    configure({ cluster: { server: 'https://impostor.test', 'proxy-url': (await tunnel()).url } });
    const { stderr } = await box.odo('project list');
    expect(stderr).toMatch(/certificate of https:\/\/impostor.test \(through the proxy 127.0.0.1:\d+\) is not trusted/);
    expect(stderr).not.toContain('s3cret');
  });

  test('that refuses is named as the cause', async () => {
    const server = http.createServer().on('connect', (_, client) => client.end('HTTP/1.1 403 Forbidden\r\n\r\n'));
    configure({ cluster: { 'proxy-url': `http://127.0.0.1:${await listen(box, server)}` } });
    const client = connect(box);
    for (const use of [uses.request, uses.exec])
      await expect(use(client)).rejects.toThrow('the proxy refused the tunnel (403)');
  });

  test('may speak SOCKS', async () => {
    const server = net.createServer((client) => {
      client.once('data', () => {
        client.write(Buffer.of(5, 0));
        client.once('data', () => {
          client.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
          splice(client, net.connect(apiServerAddress()));
        });
      });
    });
    configure({ cluster: { server: BEHIND_PROXY, 'proxy-url': `socks5://127.0.0.1:${await listen(box, server)}` } });
    await uses.exec(connect(box));
  });
});

test('a kubeconfig that is named must exist', async () => {
  fs.renameSync(box.kubeconfig, box.path('moved'));
  expect((await box.ok('project get -q --kubeconfig moved')).stdout).toBe(`${box.namespace}\n`);
  expect((await box.odo('project get --kubeconfig absent')).stderr).toContain('The kubeconfig absent does not exist');
});
