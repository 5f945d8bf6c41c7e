import { execFileSync } from 'node:child_process';
import https from 'node:https';
import { vi } from 'vitest';
import { bodyOf } from './network.js';
import { Program } from './program.js';

export type SecurityLevel = 'restricted' | 'baseline' | 'privileged';

function required(variable: string) {
  const value = process.env[variable];
  if (value) return value;
  throw new Error(`${variable} is not set. Start the test cluster with: eval "$(test/cluster/cluster up)"`);
}

/** `host:port` of the plain-HTTP registry in which the cluster and Podman look up every image. */
export const testRegistry = () => required('TEST_REGISTRY');

/** The state folder of `test/cluster/engines`. Without it, `docker` would be the machine's own. */
export function engineMachine() {
  if (process.env.TEST_ENGINES) return process.env.TEST_ENGINES;
  throw new Error('Start the engines with `test/cluster/engines up`, and run these tests with `npm run test:engines`.');
}

let adminConfig;

/** The cluster's administrator. Only TEST_KUBECONFIG is read, so that no real cluster is used by accident. */
export const admin = {
  /** The kubeconfig as an object, with one cluster, user and context. */
  get config() {
    const view = ['config', 'view', '--raw', '--minify', '--flatten', '-o', 'json'];
    adminConfig ??= execFileSync('kubectl', ['--kubeconfig', required('TEST_KUBECONFIG'), ...view]).toString();
    return JSON.parse(adminConfig);
  },

  async kubectl(args: string[], stdin = '') {
    const argv = ['kubectl', '--kubeconfig', required('TEST_KUBECONFIG'), ...args];
    return (await new Program(argv, { stdin }).succeeded()).stdout;
  },

  /** One request to the API server, far cheaper than starting kubectl. Resolves to the body. */
  request(method: string, path: string, body?: object): Promise<string> {
    const { clusters, users } = this.config;
    const [{ cluster }, { user }] = [clusters[0], users[0]];
    const decode = (data) => data && Buffer.from(data, 'base64');
    const options = {
      method,
      agent: false,
      signal: AbortSignal.timeout(30_000),
      ca: decode(cluster['certificate-authority-data']),
      cert: decode(user['client-certificate-data']),
      key: decode(user['client-key-data']),
      headers: { 'Content-Type': 'application/json', ...(user.token && { Authorization: `Bearer ${user.token}` }) },
    };
    return new Promise((resolve, reject) => {
      https
        .request(cluster.server + path, options, (response) => bodyOf(response, path).then(resolve, reject))
        .on('error', reject)
        .end(body && JSON.stringify(body));
    });
  },
};

/** Makes a namespace whose service account `developer` has rights there alone, and returns that account's token. */
export async function createNamespace(name: string, level: SecurityLevel): Promise<string> {
  const accounts = `/api/v1/namespaces/${name}/serviceaccounts`;
  const labels = { 'pod-security.kubernetes.io/enforce': level };
  await admin.request('POST', '/api/v1/namespaces', { metadata: { name, labels } });
  await admin.request('POST', accounts, { metadata: { name: 'developer' } });
  await admin.request('POST', `/apis/rbac.authorization.k8s.io/v1/namespaces/${name}/rolebindings`, {
    metadata: { name: 'developer' },
    roleRef: { apiGroup: 'rbac.authorization.k8s.io', kind: 'ClusterRole', name: 'admin' },
    subjects: [{ kind: 'ServiceAccount', name: 'developer', namespace: name }],
  });
  await vi.waitFor(() => admin.request('GET', `${accounts}/default`), { timeout: 60_000 });
  const issued = await admin.request('POST', `${accounts}/developer/token`, { spec: { expirationSeconds: 7200 } });
  return JSON.parse(issued).status.token;
}

/** Through the API server, so that it also works where pod addresses do not answer from the host. */
export async function getFromPod(namespace: string, component: string, port: number | undefined, path: string) {
  const pods = `/api/v1/namespaces/${namespace}/pods`;
  const { items } = JSON.parse(await admin.request('GET', `${pods}?labelSelector=component%3D${component}`));
  const pod = items.find((item) => !item.metadata.deletionTimestamp && item.status.phase === 'Running');
  if (!pod) throw new Error(`${component} has no running pod.`);
  port ??= pod.spec.containers.flatMap((container) => container.ports ?? [])[0].containerPort;
  return admin.request('GET', `${pods}/${pod.metadata.name}:${port}/proxy${path}`);
}
