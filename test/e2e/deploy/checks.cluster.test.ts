import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { standIn } from '../definitions.js';
import {
  configMap,
  createSite,
  deploying,
  deployment,
  dockerfile,
  documents,
  imageComponent,
  MANIFEST,
  service,
} from './fixtures.js';

const BUILD_RAN = 'the build ran';

test('every fault is named with its place before anything is built or changed', async () => {
  const box = await createSite();
  box.write({ Dockerfile: dockerfile(box, `RUN echo ${BUILD_RAN}`) });
  const image = `${box.repository}/web`;
  await box.writeApp(deploying([imageComponent(image), MANIFEST]));
  await box.kubectl('apply -f -', configMap('theirs'));
  const refusal = async (manifest: string, ...flags: string[]) => {
    box.write({ 'deploy.yaml': manifest });
    const { code, output } = await box.odo(['deploy', ...flags]);
    expect(code, output).toBe(1);
    expect(output).not.toContain(BUILD_RAN);
    return output;
  };
  const sound = documents(deployment('web', { image }));

  const unresolved = await refusal('apiVersion: v1\nkind: ConfigMap\nmetadata:\n  name: {{.NAME}}\n');
  expect(unresolved).toContain('deploy.yaml:4:9');
  expect(unresolved).toContain('The placeholder {{.NAME}} has no value');
  expect(await refusal(sound, '--tag', 'quay.io/Team/web')).toContain(
    '"quay.io/Team/web", from --tag, is not an image name',
  );
  expect(await refusal('# nothing\n')).toContain('deploy.yaml:1:1: The manifest holds no object');
  expect(await refusal(sound, '--credentials', 'absent.json')).toContain('--credentials');
  expect(await refusal(sound, '--builder', 'openshift')).toContain("OpenShift's builds");
  expect(await refusal(sound, '--platform', 'podman')).toContain('--builder');

  const faults = await refusal(
    documents(
      { apiVersion: 'nowhere.test/v1', kind: 'Widget', metadata: { name: 'w' } },
      configMap('theirs'),
      service('sample-app'),
      deployment('typo', { image, imagePolicy: 'Always' }),
      { ...service('bad'), spec: { ports: [{ port: 70000 }] } },
    ),
  );
  expect(faults).toContain('5 objects cannot be deployed');
  expect(faults).toContain('deploy.yaml:2:7');
  expect(faults).toContain('no kind Widget');
  expect(faults).toContain('ConfigMap "theirs" exists already');
  expect(faults).toContain('Service "sample-app" has the name that `odo push` uses');
  expect(faults).toContain('imagePolicy');
  expect(faults).toContain('port: 70000');

  await box.writeApp(deploying([imageComponent('web:{{version}}'), MANIFEST]));
  expect(await refusal(sound)).toMatch(/\{\{version\}\} in the imageName of "build" has no value/);
  await box.writeApp(deploying([imageComponent(image, { uri: 'docker/Dockerfile' }), MANIFEST]));
  const { stdout, stderr } = await box.odo('deploy -o json');
  expect(stdout).toBe('');
  expect(JSON.parse(stderr).message).toMatch(/devfile\.yaml:\d+:\d+.*Cannot read the Dockerfile/s);
  expect(await box.leftovers()).toEqual(['configmap/theirs']);
  expect(box.exists('.odo')).toBe(false);
});

test('--dry-run prints the objects, but no secret', async () => {
  const box = await createSite();
  const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'key' }, stringData: { key: 'hunter2' } };
  box.write({ 'deploy.yaml': documents(deployment('web', { image: '{{.CONTAINER_IMAGE}}' }), secret) });
  await box.writeApp(deploying([MANIFEST]));
  const { stdout, stderr } = await box.ok(`deploy --dry-run --tag ${box.repository}/web:1`);
  const [web, key] = parseAllDocuments(stdout).map((document) => document.toJS());
  expect(web.spec.template.spec.containers[0].image).toBe(`${box.repository}/web:1`);
  expect(web.metadata.labels).toMatchObject({ 'odo.dev/mode': 'Deploy', 'app.kubernetes.io/instance': 'sample' });
  expect(Object.keys(key.stringData)).toEqual(['key']);
  expect(stdout + stderr).not.toContain('hunter2');
  expect(await box.leftovers()).toEqual([]);
});

test('what odo 2 and 3 deployed is deleted, and nothing of anyone else', async () => {
  const box = await createSite();
  const labelled = (name, labels) => ({ ...configMap(name), metadata: { name, labels } });
  const odo = { 'app.kubernetes.io/managed-by': 'odo' };
  const odo3 = (name) => ({
    ...odo,
    'app.kubernetes.io/instance': name,
    'app.kubernetes.io/part-of': 'app',
    'odo.dev/mode': 'Deploy',
  });
  box.write({ 'deploy.yaml': documents(configMap('by-odo2'), configMap('by-hand')) });
  await box.writeApp(deploying([MANIFEST]));
  const existing = [
    labelled('by-odo2', odo),
    labelled('by-odo3', odo3('sample')),
    labelled('neighbour', odo3('other')),
  ];
  await box.kubectl('apply -f -', documents(...existing, configMap('by-hand')));
  await box.ok('deploy delete');
  expect(await box.leftovers()).toEqual(['configmap/by-hand', 'configmap/neighbour']);
});

test('a definition is applied before its objects, and found again from a fresh clone', async () => {
  const box = await createSite({ admin: true });
  const group = `${box.namespace}.odo.test`;
  const definition = standIn(`${group}/v1`, 'App');
  box.defer(() => box.kubectl(`delete crd apps.${group} --ignore-not-found`));
  const app = {
    apiVersion: `${group}/v1`,
    kind: 'App',
    metadata: { name: 'web' },
    spec: { applicationImage: '{{.CONTAINER_IMAGE}}' },
    status: { url: 'https://web.test' },
  };
  box.write({ 'deploy.yaml': documents(app, definition) });
  await box.writeApp(deploying([MANIFEST]));
  const { images, urls } = (await box.ok(`deploy --tag ${box.repository}/web -o json`)).json;
  expect((await box.kubectlJson(`get apps.${group} web`)).spec.applicationImage).toBe(
    `${box.repository}/web@${images[0].digest}`,
  );
  expect(urls).toMatchObject([{ url: 'https://web.test' }]);

  const clone = box.component('clone');
  await clone.writeApp({ name: 'sample' });
  await clone.ok('deploy delete --wait');
  expect(await box.kubectl(`get crd apps.${group} --ignore-not-found`)).toBe('');
});
