import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { deploying, deployment, documents, MANIFEST } from '../deploy/fixtures.js';
import { create, IDLE, objects, withData } from '../objects/support.js';

test('outside restricted, a user that is not root can write to new disks', async () => {
  const box = await createSandbox({ level: 'baseline' });
  const data = { name: 'data', path: '/data' };
  await box.ok('preference set Ephemeral false');
  await box.writeApp({
    ...IDLE,
    container: { volumeMounts: [data, { name: 'modules', path: '/projects/client/node_modules' }] },
    components: [
      { name: 'data', volume: {} },
      { name: 'modules', volume: {} },
    ],
  });
  box.write({ 'client/index.js': 'synced' });
  await box.ok('push');

  const script = 'touch /data/file client/node_modules/file made && id -u && stat -c %u /data && ls /projects';
  const { stdout } = await box.ok(['exec', '--', 'sh', '-c', script]);
  expect(stdout).toMatch(/^1001\n0\n[^]*lost\+found/);
  await box.ok('pull .');
  expect([box.exists('made'), box.exists('lost+found')]).toEqual([true, false]);
});

test('a pod that is stated to run as root gets no group, so a mounted key stays private', async () => {
  const box = await createSandbox({ level: 'baseline' });
  await create(box, 'secrets', {
    metadata: {
      name: 'ssh',
      labels: { 'devfile.io/auto-mount': 'true' },
      annotations: { 'devfile.io/mount-access-mode': '0600' },
    },
    stringData: { key: 'private' },
  });
  const attributes = { 'pod-overrides': { spec: { securityContext: { runAsUser: 0 } } } };
  await box.writeApp({ ...IDLE, ...withData(), rest: { attributes } });
  await box.ok('push');
  const script = 'touch /data/file && stat -L -c %a /etc/secret/ssh/key';
  expect((await box.ok(['exec', '--', 'sh', '-c', script])).stdout).toBe('600\n');
});

test('PostgreSQL starts on a new disk, and on one whose files get their group only now', async () => {
  const box = await createSandbox({ level: 'baseline' });
  await box.writeApp(IDLE);
  await box.ok('service create postgresql db --wait');
  const [{ metadata }] = await objects(box, 'deployments');
  const inServer = (script) => box.kubectl(['exec', `deployment/${metadata.name}`, '--', 'sh', '-c', script]);

  // As an earlier release left it.
  await inServer('chgrp 0 /var/lib/postgresql/data && chmod 755 /var/lib/postgresql/data');
  await box.kubectl('scale deployments --all --replicas 0');
  await box.kubectl('delete pods --all');
  await box.kubectl('scale deployments --all --replicas 1');
  await expect
    .poll(() => inServer('pg_isready -q -h 127.0.0.1 && stat -c %a "$PGDATA" "$PGDATA/PG_VERSION"'))
    .toBe('700\n660\n');
});

test('a deployed PostgreSQL that refuses lost+found is told what to do', async () => {
  const box = await createSandbox({ level: 'baseline' });
  const db = deployment('db', {
    image: 'postgres:17',
    env: [{ name: 'POSTGRES_PASSWORD', value: 'test' }],
    volumeMounts: [{ name: 'data', mountPath: '/var/lib/postgresql/data' }],
  });
  db.spec.template.spec.volumes = [{ name: 'data', persistentVolumeClaim: { claimName: 'data' } }];
  await create(box, 'persistentvolumeclaims', {
    metadata: { name: 'data' },
    spec: { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '1Mi' } } },
  });
  await box.writeApp(deploying([MANIFEST]));
  box.write({ 'deploy.yaml': documents(db) });
  expect((await box.odo('deploy')).stderr).toMatch(/lost\+found directory[^]*set PGDATA/);
});

test('in an unlabelled OpenShift project, the pod has nothing that the SCC anyuid refuses', async () => {
  const box = await createSandbox();
  const ranges = ['openshift.io/sa.scc.uid-range=1000650000/10000', 'openshift.io/sa.scc.supplemental-groups=2000/10'];
  await box.kubectl(['annotate', 'namespace', box.namespace, ...ranges]);
  await box.kubectl(`label namespace ${box.namespace} pod-security.kubernetes.io/enforce-`);
  const attributes = { 'pod-overrides': { spec: { securityContext: { runAsUser: 0 } } } };
  await box.writeApp({ ...IDLE, ...withData(), rest: { attributes } });
  await box.ok('push');

  expect((await box.ok('exec -- id -u')).stdout).toBe('0\n');
  const { spec } = (await objects(box, 'deployments'))[0].spec.template;
  expect(spec.securityContext).toEqual({ runAsUser: 0, fsGroup: 2000 });
  expect(spec.containers[0].securityContext).toBeUndefined();
  expect((await box.ok('push')).stdout).not.toContain('Applying');
});
