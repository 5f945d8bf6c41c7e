import { expect, test } from 'vitest';
import { admin } from '../../support/index.js';
import { createSite, deploying, dockerfile, documents, imageComponent, MANIFEST, PORT, served } from './fixtures.js';
import { define, startBuildFront } from './openshift-builds.js';

test("a BuildConfig builds into the cluster's own registry, and only the image stays", async () => {
  const box = await createSite({ admin: true });
  const { configs } = await startBuildFront(box);
  const openShiftObjects = async () =>
    (await box.kubectl('get buildconfigs,builds,imagestreams,routes -o name'))
      .split('\n')
      .flatMap((name) => name.split('.')[0] || []);

  await box.writeApp({ port: PORT });
  box.write({ Dockerfile: dockerfile(box, 'RUN echo no compiler; exit 1') });
  const failed = await box.odo('deploy');
  expect(failed.code).toBe(1);
  expect(failed.stderr).toMatch(/Building .* failed[^]*no compiler[^]*build strategy has failed/);
  await expect.poll(openShiftObjects).toEqual([]);

  box.write({ Dockerfile: dockerfile(box, 'ARG WORD', 'ENV GREETING=$WORD'), '.dockerignore': 'secret', secret: '' });
  await box.writeApp(deploying([imageComponent('web', { args: ['WORD=hello'] })]));
  const { images, objects } = (await box.ok('deploy -o json')).json;
  const image = `image-registry.openshift-image-registry.svc:5000/${box.namespace}/sample-web:latest`;
  expect(images).toMatchObject([{ image, builder: 'openshift', digest: expect.stringMatching(/^sha256:/) }]);
  await expect.poll(() => served(box, 'sample-app-deploy', '/tmp/greeting')).toBe('hello\n');
  await expect(served(box, 'sample-app-deploy', '/www/secret')).rejects.toThrow('404');
  await expect.poll(openShiftObjects).toEqual(['imagestream', 'route']);

  // OpenShift gives a Route its host. The stand-in builds the folder's Dockerfile whatever the strategy.
  const route = objects.find(({ kind }) => kind === 'Route').name;
  await box.kubectl(['patch', 'route', route, '--type=merge', '-p', '{"spec":{"host":"web.apps.test"}}']);
  const s2i = {
    builderImageStreamTag: 'nodejs:20',
    builderImageNamespace: box.namespace,
    scriptLocation: 'image:///s2i',
  };
  await box.writeApp(deploying([{ name: 'build', image: { imageName: 'web', s2i } }]));
  expect((await box.odo('deploy')).stderr).toContain('There is no ImageStreamTag nodejs:20');
  const stream = { apiVersion: 'image.openshift.io/v1', kind: 'ImageStream', metadata: { name: 'nodejs' } };
  await box.kubectl('create -f -', { ...stream, spec: { tags: [{ name: '20' }] } });
  expect((await box.ok('deploy')).stdout).toBe('http://web.apps.test\n');
  await box.kubectl('delete imagestream nodejs');
  expect(configs.at(-1).spec.strategy).toEqual({
    type: 'Source',
    sourceStrategy: {
      from: { kind: 'ImageStreamTag', name: 'nodejs:20', namespace: box.namespace },
      scripts: 'image:///s2i',
    },
  });

  await box.ok('deploy delete --wait');
  await expect.poll(openShiftObjects).toEqual([]);
  expect(await box.leftovers()).toEqual([]);
});

test('a Build that does not start is explained, and removed', async () => {
  const box = await createSite({ admin: true });
  const front = await startBuildFront(box);
  await box.writeApp({ port: PORT });
  const deployWith = async (status: object) => {
    front.hindered = status;
    const { code, stderr } = await box.odo('deploy');
    expect(code).toBe(1);
    return stderr;
  };

  // From pkg/build/controller/build/build_controller.go of openshift/openshift-controller-manager. Older versions leave
  // a binary Build `New` for this reason, and newer ones fail it.
  const noRegistry = { reason: 'InvalidOutputReference', message: 'Output image could not be resolved.' };
  for (const phase of ['New', 'Failed']) {
    expect(await deployWith({ phase, ...noRegistry })).toMatch(/integrated registry[^]*preference set ImageRegistry/);
  }
  const message = 'Failed creating build pod: exceeded quota: compute';
  expect(await deployWith({ phase: 'New', reason: 'CannotCreateBuildPod', message })).toContain(message);
  await box.ok('preference set BuildTimeout 1');
  expect(await deployWith({ phase: 'Pending' })).toContain('has not started the build in time');
  await expect.poll(() => box.kubectl('get buildconfigs,imagestreams -o name')).toBe('');
});

test('a Knative service is waited for, and its URL or its failure is shown', async () => {
  const box = await createSite({ admin: true });
  await define(box, 'Service', 'serving.knative.dev');
  const spec = { template: { spec: { containers: [{ image: 'busybox' }] } } };
  box.write({
    'deploy.yaml': documents({
      apiVersion: 'serving.knative.dev/v1',
      kind: 'Service',
      metadata: { name: 'web' },
      spec,
    }),
  });
  await box.writeApp(deploying([MANIFEST]));
  const path = `/apis/serving.knative.dev/v1/namespaces/${box.namespace}/services/web`;
  const deployReporting = async (ready: object) => {
    const running = box.start('deploy');
    await running.waitFor('Waiting for the rollout');
    const stored = JSON.parse(await admin.request('GET', path));
    const status = {
      observedGeneration: 1000,
      url: 'https://web.knative.test',
      conditions: [{ type: 'Ready', ...ready }],
    };
    await admin.request('PUT', path, { ...stored, status });
    const result = await running.exited;
    await admin.request('DELETE', path);
    return result;
  };
  expect((await deployReporting({ status: 'False', message: 'Revision "web-1" failed.' })).stderr).toContain(
    'Revision "web-1" failed.',
  );
  expect((await deployReporting({ status: 'True' })).stdout).toBe('https://web.knative.test\n');
});
