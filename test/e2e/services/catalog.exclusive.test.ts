// OpenShift's Templates and the Service Catalog, with stand-in CRDs. The tests play the broker.
import { beforeAll, describe, expect, test } from 'vitest';
import { admin, testRegistry, useSandbox } from '../../support/index.js';
import { standIn } from '../definitions.js';
import { answer, install, listOf, secret } from './stand-ins.js';

const box = useSandbox({ name: 'shop' });
const DOWN = '\x1b[B';

const expose = (paths) =>
  Object.fromEntries(Object.entries(paths).map(([key, path]) => [`template.openshift.io/expose-${key}`, path]));
const name = '${DATABASE_SERVICE_NAME}';
const TEMPLATE = {
  apiVersion: 'template.openshift.io/v1',
  kind: 'Template',
  metadata: { name: 'mongodb-persistent', namespace: 'openshift', annotations: { tags: 'database,mongodb' } },
  parameters: [
    { name: 'DATABASE_SERVICE_NAME', displayName: 'Database Service Name', value: 'mongodb', required: true },
    { name: 'MONGODB_DATABASE', value: 'sampledb', required: true },
    { name: 'MONGODB_USER', generate: 'expression', from: 'user[A-Z0-9]{3}', required: true },
    { name: 'MONGODB_PASSWORD', generate: 'expression', from: '[a-zA-Z0-9]{16}', required: true },
    { name: 'PORT', value: '27017' },
  ],
  objects: [
    secret(
      name,
      {
        'database-user': '${MONGODB_USER}',
        'database-password': '${MONGODB_PASSWORD}',
        'database-name': '${MONGODB_DATABASE}',
      },
      {
        annotations: expose({
          username: "{.data['database-user']}",
          password: "{.data['database-password']}",
          database_name: "{.data['database-name']}",
        }),
      },
    ),
    {
      apiVersion: 'v1',
      kind: 'Service',
      metadata: {
        name,
        annotations: expose({ uri: 'mongodb://{.spec.clusterIP}:{.spec.ports[?(.name=="mongo")].port}' }),
      },
      spec: { ports: [{ name: 'mongo', port: '${{PORT}}' }] },
    },
  ],
};

/** Has what the database Templates of openshift/library have: a retired field, a status, and a trigger for its image. */
const TRIGGERED = {
  ...TEMPLATE,
  metadata: { name: 'triggered', namespace: 'openshift', annotations: { tags: 'hidden' } },
  objects: [
    {
      apiVersion: 'apps/v1',
      kind: 'Deployment',
      metadata: {
        name,
        annotations: {
          'image.openshift.io/triggers': '[{"from":{"kind":"ImageStreamTag","name":"db:10","namespace":"openshift"}}]',
        },
      },
      spec: {
        strategy: { type: 'Recreate' },
        selector: { matchLabels: { name } },
        template: {
          metadata: { labels: { name } },
          spec: {
            terminationGracePeriodSeconds: 0,
            securityContext: { runAsNonRoot: true, runAsUser: 1001, seccompProfile: { type: 'RuntimeDefault' } },
            containers: [
              {
                name: 'db',
                image: ' ',
                command: ['sleep', '600'],
                capabilities: {},
                env: ['first', 'second'].map((value) => ({ name: 'TWICE', value })),
                securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
              },
            ],
          },
        },
      },
      status: {},
    },
  ],
};

beforeAll(() => box.writeApp());

describe('Templates', () => {
  beforeAll(async () => {
    await install(box, [standIn('template.openshift.io/v1', 'Template')]);
    const other = { ...TEMPLATE, metadata: { name: 'jenkins', namespace: 'openshift', annotations: { tags: 'ci' } } };
    const namespace = { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'openshift' } };
    const objects = JSON.stringify(listOf([namespace, TEMPLATE, other, TRIGGERED]));
    await admin.kubectl(['apply', '-f', '-'], objects);
    box.defer(() => admin.kubectl(['delete', '--ignore-not-found', 'namespace', 'openshift']));
  });

  test("the manual's application with a database", async () => {
    expect((await box.ok('catalog list services')).stdout).toMatch(/mongodb-persistent +default/);
    expect((await box.ok('catalog describe service mongodb-persistent')).stdout).toContain(
      'MONGODB_DATABASE (string; required; default: "sampledb")',
    );
    await box.ok(
      'service create mongodb-persistent --plan default --wait -p DATABASE_SERVICE_NAME=mongodb -p MONGODB_DATABASE=views',
    );
    expect((await box.ok('link mongodb-persistent')).stdout).toContain(
      ' - database_name\n - password\n - uri\n - username\n',
    );
    await box.ok('push');

    const { clusterIP } = (await box.kubectlJson('get service mongodb')).spec;
    await expect.poll(() => box.get('/env/uri')).toBe(`mongodb://${clusterIP}:27017`);
    expect(await box.get('/env/database_name')).toBe('views');
    expect(await box.get('/env/username')).toMatch(/^user[A-Z0-9]{3}$/);
    expect((await box.ok('service list')).stdout).toContain('ProvisionedAndLinked');
    expect((await box.ok('push')).stdout).toContain('No changes');
  });

  test('a second one, by interactive mode, which prints its non-interactive form', async () => {
    const text = await answer(box.terminal('service create'), [
      ['Which kind of service', ''],
      ['Which service?', DOWN + DOWN],
      ['DATABASE_SERVICE_NAME (Database Service Name)', ''],
      ['MONGODB_DATABASE', 'my db'],
      ['optional parameters?', 'y'],
      ['MONGODB_USER', ''],
      ['MONGODB_PASSWORD', 'hunter2'],
      ['PORT', ''],
      ['to be called?', 'second'],
      ['non-interactive form', 'y'],
      ['Wait for the service', 'n'],
    ]);
    const parameters = `-p 'MONGODB_DATABASE=my db' -p MONGODB_PASSWORD="$MONGODB_PASSWORD"`;
    expect(text).toContain(`odo service create mongodb-persistent second --plan default ${parameters}`);
    expect(text + box.read('kubernetes/odo-service-second.yaml')).not.toContain('hunter2');
    expect(atob((await box.kubectlJson('get secret second')).data['database-password'])).toBe('hunter2');
  });

  test('a template replaces nothing, and its service goes whole', async () => {
    const clash = await box.odo('service create mongodb-persistent third -p DATABASE_SERVICE_NAME=second');
    expect(clash.stderr).toContain('would replace Secret "second"');
    expect(await box.kubectl('get secret/second service/second -o name')).toBe('secret/second\nservice/second\n');
    await box.ok('service delete second -f');
    expect((await box.leftovers()).filter((name) => /second|third/.test(name))).toEqual([]);
  });

  test('a retired field is passed over, and a blank image is waited for', async () => {
    const creating = box.start('service create triggered db --wait');
    await creating.waitFor('Waiting for service db');
    await expect
      .poll(() => box.kubectl('get deployment db -o jsonpath={.status.conditions}'))
      .toContain('FailedCreate');
    await box.kubectl(`set image deployment/db db=${testRegistry()}/library/busybox`);
    await creating.succeeded();

    // As after an attempt that was interrupted before its last step.
    await box.kubectl('delete secret svc-db-app');
    await box.ok('preference set PushTimeout 1');
    expect((await box.odo('push')).stderr).toContain('OpenShift has found none under openshift/db:10');
    await box.ok('preference unset PushTimeout --force');
    await box.ok('service delete db -f');
    expect(await box.kubectl('get deployment db --ignore-not-found')).toBe('');
  });
});

describe('the Service Catalog', () => {
  const apiVersion = 'servicecatalog.k8s.io/v1beta1';
  const plan = (externalName) => ({
    apiVersion,
    kind: 'ClusterServicePlan',
    metadata: { name: `id-${externalName}` },
    spec: {
      externalName,
      clusterServiceClassRef: { name: 'id-class' },
      instanceCreateParameterSchema: {
        type: 'object',
        required: ['postgresql_user'],
        properties: {
          postgresql_user: { type: 'string' },
          postgresql_password: { type: 'string' },
          replicas: { type: 'integer' },
        },
      },
    },
  });

  beforeAll(async () => {
    await install(box, [
      ...['ClusterServiceClass', 'ClusterServicePlan'].map((kind) => standIn(apiVersion, kind, { scope: 'Cluster' })),
      ...['ServiceInstance', 'ServiceBinding'].map((kind) => standIn(apiVersion, kind)),
    ]);
    const serviceClass = {
      apiVersion,
      kind: 'ClusterServiceClass',
      metadata: { name: 'id-class' },
      spec: { externalName: 'dh-postgresql-apb' },
    };
    await box.kubectl('apply -f -', listOf([serviceClass, plan('dev'), plan('prod')]));
  });

  test('its classes take the place of the templates', async () => {
    const { items } = (await box.ok('catalog list services -o json')).json.services;
    expect(items.map(({ metadata, spec }) => `${metadata.name} ${spec.planList}`)).toEqual([
      'postgresql default',
      'redis default',
      'dh-postgresql-apb dev,prod',
    ]);
    expect((await box.odo('service create dh-postgresql-apb')).stderr).toContain('Choose one with --plan: dev, prod');
    expect((await box.odo('service create dh-postgresql-apb --plan dev')).stderr).toContain(
      'needs a value for postgresql_user',
    );
  });

  test('an instance is provisioned, bound and linked', async () => {
    const parameters = '-p postgresql_user=luke -p postgresql_password=hunter2 -p replicas=2';
    const creating = box.start(`service create dh-postgresql-apb my-db --plan dev ${parameters} --wait`);
    await creating.waitFor('Waiting for service my-db');
    const { spec } = await box.kubectlJson('get serviceinstance my-db');
    expect(spec).toMatchObject({
      clusterServiceClassExternalName: 'dh-postgresql-apb',
      clusterServicePlanExternalName: 'dev',
    });
    expect(spec.parameters).toEqual({ postgresql_user: 'luke', replicas: 2 });
    const { name, key } = spec.parametersFrom[0].secretKeyRef;
    expect(JSON.parse(atob((await box.kubectlJson(`get secret ${name}`)).data[key]))).toEqual({
      postgresql_password: 'hunter2',
    });
    expect(box.read('kubernetes/odo-service-my-db.yaml')).not.toContain('hunter2');

    const { kind, metadata, spec: binding } = await box.kubectlJson('get servicebindings.servicecatalog.k8s.io my-db');
    const ownerReferences = [{ apiVersion, kind, name: metadata.name, uid: metadata.uid }];
    await box.kubectl(
      'apply -f -',
      secret(binding.secretName, { DB_USER: 'luke', uri: 'postgres://' }, { ownerReferences }),
    );
    await creating.succeeded();

    expect((await box.ok('link my-db --wait-for-target --wait')).stderr).toMatch(
      /hides variables of link "shop-mongodb-persistent": uri/,
    );
    await expect.poll(() => box.get('/env/DB_USER')).toBe('luke');
  });

  test('app delete removes the services of both', async () => {
    await box.ok('app delete app -f');
    expect(await box.kubectl('get serviceinstances,servicebindings.servicecatalog.k8s.io -o name')).toBe('');
    // The garbage collector may not know the new kinds yet, and the broker's Secret is its to remove.
    await expect.poll(async () => (await box.leftovers()).filter((name) => name !== 'secret/my-db')).toEqual([]);
  });
});
