import { expect, test } from 'vitest';
import { configMap, createSite, deploying, deployment, documents, MANIFEST, SERVE } from './fixtures.js';

const serving = { image: 'busybox', command: ['sh', '-c', SERVE] };

function statefulSet(container: object) {
  return { ...deployment('store', container), kind: 'StatefulSet' };
}

function job(word: string) {
  const spec = { restartPolicy: 'Never', containers: [{ name: 'main', image: 'busybox', command: ['echo', word] }] };
  return { apiVersion: 'batch/v1', kind: 'Job', metadata: { name: 'seed' }, spec: { template: { spec } } };
}

test('a StatefulSet and a Job are waited for, a changed Job runs again, and a stuck pod says why', async () => {
  const box = await createSite();
  const app = deploying([MANIFEST, { name: 'seed', kubernetes: { uri: 'seed.yaml' } }]);
  app.commands.at(-1).composite.parallel = true;
  await box.writeApp(app);
  box.write({ 'deploy.yaml': documents(statefulSet(serving)), 'seed.yaml': documents(job('one')) });
  await box.ok('deploy');
  expect((await box.kubectlJson('get statefulset store')).status.readyReplicas).toBe(1);

  box.write({ 'seed.yaml': documents(job('two')) });
  await box.ok('deploy');
  expect(await box.kubectl('logs job/seed')).toBe('two\n');

  box.write({ 'deploy.yaml': documents(statefulSet({ image: `${box.repository}/absent` })) });
  expect((await box.odo('deploy')).stderr).toMatch(
    /StatefulSet "store" failed: The image ".*absent" .* cannot be pulled/,
  );

  await box.ok('preference set PushTimeout 1');
  const { spec } = deployment('deaf', { ...serving, readinessProbe: { tcpSocket: { port: 1 } } }).spec.template;
  box.write({ 'deploy.yaml': documents({ apiVersion: 'v1', kind: 'Pod', metadata: { name: 'deaf' }, spec }) });
  await box.writeApp(deploying([MANIFEST]));
  expect((await box.odo('deploy')).stderr).toContain('Pod "deaf" is not ready after 1 s');
});

test('an automatic manifest is shared with the dev component, which a name from odo 2.0 does not disturb', async () => {
  const box = await createSite();
  const app = deploying([MANIFEST]);
  const shared = { name: 'shared', kubernetes: { inlined: documents(configMap('shared')) } };
  await box.writeApp({ ...app, components: [...app.components, shared] });
  box.write({ 'deploy.yaml': documents(configMap('{{.COMPONENT_NAME}}')) });
  const early = deployment('sample', serving);
  const labels = {
    'app.kubernetes.io/instance': 'sample',
    'app.kubernetes.io/part-of': 'app',
    'app.kubernetes.io/managed-by': 'odo',
  };
  await box.kubectl('apply -f -', {
    ...early,
    metadata: { name: 'sample', labels },
    spec: { ...early.spec, replicas: 0 },
  });
  const names = async () => (await box.ok('deploy -o json')).json.objects.map(({ name }) => name);

  expect(await names()).toEqual(['shared', 'sample-deploy']);
  expect((await box.ok('deploy delete')).stdout).toContain('ConfigMap "shared" stays');
  expect((await box.kubectlJson('get configmap shared')).metadata.labels['odo.dev/mode']).toBe('Dev');
  expect(await names()).toEqual(['sample-deploy']);
  await box.ok('delete --all --force --wait');
  expect(await box.leftovers()).toEqual([]);
});

test('an edited ConfigMap or Secret rolls out the workload that reads it, and nothing else does', async () => {
  const box = await createSite();
  await box.writeApp(deploying([MANIFEST, { name: 'later', kubernetes: { uri: 'later.yaml' } }]));
  const envFrom = [{ configMapRef: { name: 'words' } }, { secretRef: { name: 'keys' } }];
  const reader = deployment('reader', { ...serving, envFrom });
  const write = (GREETING, stringData) =>
    box.write({
      'deploy.yaml': documents(reader, { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'keys' }, stringData }),
      'later.yaml': documents(configMap('words', { GREETING })),
    });
  const deployed = async () => {
    await box.ok('deploy');
    return (await box.kubectlJson('get deployment reader')).metadata.annotations['deployment.kubernetes.io/revision'];
  };
  write('one', { A: 'a', B: 'b' });
  const seen = await box.terminal('deploy').succeeded();
  expect(seen.stdout).toContain('Your Devfile has been successfully deployed');

  // As an earlier release left it, with a key that someone else has added.
  await box.kubectl('annotate deployment reader odo.dev/first-config-');
  await box.kubectl(['patch', 'secret', 'keys', '-p', '{"stringData":{"C":"c"}}']);
  expect(await deployed()).toBe('1');

  write('two', { A: 'a', B: 'b' });
  expect(await deployed()).toBe('2');
  await expect.poll(() => box.kubectl('exec deployment/reader -- cat /tmp/greeting').catch(String)).toBe('two\n');
  expect(await deployed()).toBe('2');

  write('two', { A: 'a' });
  expect(await deployed()).toBe('3');
  expect(Object.keys((await box.kubectlJson('get secret keys')).data)).toEqual(['A', 'C']);
});
