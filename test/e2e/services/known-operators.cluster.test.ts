// No operator runs: the tests write what one would. The expected keys are those that the binding operator gives, by
// pkg/binding/registry/registry.go of redhat-developer/service-binding-operator.
import { beforeAll, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { standIn } from '../definitions.js';
import { install, listOf, secret } from './stand-ins.js';

const box = useSandbox({ name: 'shop' });

const resource = (apiVersion: string, kind: string, name: string, spec = {}, status = {}) => ({
  apiVersion,
  kind,
  metadata: { name },
  spec,
  status,
});
const EDB = resource(
  'postgresql.k8s.enterprisedb.io/v1',
  'Cluster',
  'cluster-sample',
  { bootstrap: { initdb: { database: 'app', owner: 'app' } } },
  { writeService: 'cluster-sample-rw' },
);
const CRUNCHY = resource('postgres-operator.crunchydata.com/v1beta1', 'PostgresCluster', 'hippo');
const MYSQL = resource('pxc.percona.com/v1', 'PerconaXtraDBCluster', 'pxc', { secretsName: 'pxc' }, { host: 'proxy' });
const MONGO = resource(
  'psmdb.percona.com/v1',
  'PerconaServerMongoDB',
  'mongo',
  { secrets: { users: 'mongo' } },
  { host: 'rs0' },
);
const REDIS = resource('redis.redis.opstreelabs.in/v1beta1', 'Redis', 'redis');
const QUEUE = resource('queues.odo.test/v1', 'Queue', 'queue');

const binding = (name: string, { apiVersion, kind, metadata }, spec = {}) => ({
  name,
  kubernetes: {
    inlined: JSON.stringify({
      apiVersion: 'servicebinding.io/v1beta1',
      kind: 'ServiceBinding',
      metadata: { name },
      spec: { service: { apiVersion, kind, name: metadata.name }, workload: { name: 'shop-app' }, ...spec },
    }),
  },
});

async function boundFiles() {
  const { stdout } = await box.ok(['exec', '--', 'sh', '-c', 'cd "$SERVICE_BINDING_ROOT" && grep "" */*']);
  const folders = {};
  for (const [, folder, key, value] of stdout.matchAll(/^(.*?)\/(.*?):(.*)$/gm)) (folders[folder] ??= {})[key] = value;
  return folders;
}

beforeAll(async () => {
  const known = [EDB, CRUNCHY, MYSQL, MONGO, REDIS];
  const annotations = { 'servicebinding.io/provisioned-service': 'true' };
  await install(box, [
    ...known.map(({ apiVersion, kind }) => standIn(apiVersion, kind)),
    standIn(QUEUE.apiVersion, QUEUE.kind, { annotations }),
  ]);
  const secrets = [
    secret('hippo-pguser-hippo', { dbname: 'zoo', user: 'hippo', password: 'p2' }),
    secret('hippo-cluster-cert', { 'ca.crt': 'authority' }),
    secret('pxc', { root: 'p3' }),
    secret('mongo', { MONGODB_USER_ADMIN_USER: 'admin', MONGODB_USER_ADMIN_PASSWORD: 'p4' }),
    secret('queue-user', { type: 'theirs', uri: 'amqp://queue' }),
  ];
  await box.kubectl('create -f -', listOf([...known, QUEUE, ...secrets]));
});

test("odo 3's example, and the other operators that the binding operator knew", async () => {
  await box.writeApp({ components: [CRUNCHY, MYSQL, MONGO, REDIS].map((each) => binding(each.metadata.name, each)) });
  await box.ok('add binding --service cluster-sample/Cluster.postgresql.k8s.enterprisedb.io --name restapi');
  const pushing = box.start('push');
  await pushing.waitFor('Waiting for the connection details of Cluster/cluster-sample');
  await box.kubectl('create -f -', secret('cluster-sample-app', { username: 'app', password: 'p1' }));
  await pushing.succeeded();

  const files = await boundFiles();
  expect(files.restapi).toEqual({
    ...{ type: 'postgresql', provider: 'enterprisedb' },
    ...{ host: 'cluster-sample-rw', database: 'app', username: 'app', password: 'p1' },
  });
  expect(files).toMatchObject({
    hippo: { provider: 'crunchydata', database: 'zoo', username: 'hippo', password: 'p2', 'ca.crt': 'authority' },
    pxc: { type: 'mysql', host: 'proxy', port: '3306', database: 'mysql', username: 'root', password: 'p3' },
    mongo: { type: 'mongodb', provider: 'percona', host: 'rs0', username: 'admin', password: 'p4' },
  });
  expect(files.redis).toEqual({ type: 'redis', host: 'redis' });
});

test('a provisioned service is waited for, and bound by spec.name, type, provider and env', async () => {
  const env = [
    { name: 'BROKER_URL', key: 'uri' },
    { name: 'BROKER_PORT', key: 'port' },
  ];
  const projection = { name: 'broker', type: 'rabbitmq', provider: 'ours', env };
  await box.writeApp({ components: [binding('orders', QUEUE, projection), binding('broker', REDIS)] });
  expect((await box.odo('push')).stderr).toContain('both put their files in the folder "broker"');

  await box.writeApp({ components: [binding('orders', QUEUE, projection)] });
  const pushing = box.start('push');
  await pushing.waitFor('Waiting for the connection details of Queue/queue');
  await box.kubectl(['patch', 'queue/queue', '--type=merge', '-p', '{"status":{"binding":{"name":"queue-user"}}}']);

  expect((await pushing.succeeded()).stderr).toContain('does not set BROKER_PORT');
  expect(await boundFiles()).toEqual({ broker: { type: 'rabbitmq', provider: 'ours', uri: 'amqp://queue' } });
  await expect.poll(() => box.get('/env/BROKER_URL')).toBe('amqp://queue');
  expect((await box.ok('describe binding')).stdout).toContain('${SERVICE_BINDING_ROOT}/broker/uri');
});

test('a known rule that does not fit the resource only warns', async () => {
  await box.kubectl('delete secret hippo-pguser-hippo');
  await box.writeApp({ components: [binding('hippo', CRUNCHY)] });
  expect((await box.ok('push')).stderr).toContain('has no Secret "hippo-pguser-hippo"');
});
