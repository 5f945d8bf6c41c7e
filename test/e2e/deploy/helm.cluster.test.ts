import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort, ROOT, type Sandbox } from '../../support/index.js';
import {
  configMap,
  createSite,
  deploying,
  deployment,
  documents,
  imageComponent,
  MANIFEST,
  served,
  service,
} from './fixtures.js';

function chart(labels: object) {
  const container = {
    image: '{{ .Values.image.repository }}:{{ .Values.image.tag }}',
    env: [{ name: 'GREETING', value: '{{ .Values.words.first }} {{ .Values.words.second }}' }],
  };
  return {
    'chart/Chart.yaml': 'apiVersion: v2\nname: web\nversion: 1.0.0\n',
    'chart/values.yaml': 'image: {repository: web, tag: latest}\nwords: {first: default, second: default}\n',
    'chart/templates/web.yaml': documents(deployment('web', container, labels), service('web', labels)),
  };
}

test('a chart is installed with the built image, upgraded, pruned and deleted', async () => {
  const box = await createSite();
  await box.ok(`preference set ImageRegistry ${box.repository}`);
  const releases = async () => (await box.spawn(['helm', 'list', '--short']).succeeded()).stdout;
  const variables = { WORD: 'good,a=b', 'words.second': 'day' };
  const helm = { name: 'chart', helm: { chart: './chart', values: 'values.yaml', variables } };
  await box.writeApp(deploying([imageComponent('web'), helm]));
  box.write({ 'values.yaml': 'words:\n  first: {{.WORD}}\n', ...chart({ component: 'sample' }) });
  expect((await box.odo('deploy')).stderr).toContain("would mix its pods with the dev component's");
  expect((await box.odo('deploy', { env: { HELM_CMD: 'absent' } })).stderr).toContain('needs Helm');

  box.write(chart({ release: '{{ .Release.Name }}' }));
  expect((await box.ok('deploy -o json')).json).toMatchObject({
    releases: ['sample-app-deploy-chart'],
    urls: [{ name: 'web' }],
  });
  await expect.poll(() => served(box, 'web', '/tmp/greeting')).toBe('good,a=b day\n');
  expect(await releases()).toBe('sample-app-deploy-chart\n');
  expect((await box.kubectlJson('get deployment web')).metadata.labels['odo.dev/mode']).toBe('Deploy');

  box.write({ page: 'second' });
  await box.ok('deploy');
  await expect.poll(() => served(box, 'web')).toBe('second');

  box.write({
    'empty/Chart.yaml': 'apiVersion: v2\nname: empty\nversion: 1.0.0\n',
    'empty/templates/map.yaml': documents(configMap('from-chart')),
    'deploy.yaml': documents(configMap('plain')),
  });
  await box.writeApp(deploying([MANIFEST, { name: 'other', helm: { chart: 'empty' } }]));
  await box.ok('deploy');
  expect(await releases()).toBe('sample-app-deploy-other\n');
  await box.ok('deploy delete');
  await expect.poll(() => box.leftovers()).toEqual([]);
});

/** Helm speaks only TLS to a registry, so this one has a certificate, which `env` makes it trust. */
async function startRegistry(box: Sandbox) {
  const host = `127.0.0.1:${await freePort()}`;
  const tls = { certificate: box.path('tls.crt'), key: box.path('tls.key') };
  const subject = ['-subj', '/CN=registry', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', tls.key];
  await box.spawn(['openssl', 'req', '-x509', ...key, ...subject, '-out', tls.certificate]).succeeded();
  box.write({
    'registry.json': JSON.stringify({ version: '0.1', storage: { inmemory: {} }, http: { addr: host, tls } }),
  });
  await box.spawn(['docker-registry', 'serve', 'registry.json']).waitFor('listening on');
  return { host, env: { SSL_CERT_FILE: tls.certificate } };
}

test('an oci:// chart is installed by Helm 3, and upgraded by Helm 4, which reports each pull on stdout', async () => {
  const box = await createSite();
  const { host, env } = await startRegistry(box);
  const installer = [join(ROOT, 'test/cluster/conda-packages'), 'kubernetes-helm=3'];
  const folder = (await box.spawn(installer, { env: process.env, stdin: '' }).succeeded()).stdout.trim();
  box.write({
    'chart/Chart.yaml': 'apiVersion: v2\nname: web\nversion: 1.0.0\n',
    'chart/values.yaml': '---\nword: default\n',
    'chart/templates/map.yaml': documents(configMap('from-chart', { word: '{{ .Values.word }}' })),
  });
  // An underscore adds a paragraph to the report.
  const repository = `oci://${host}/our_charts`;
  await box.spawn(['sh', '-c', `helm package chart && helm push web-1.0.0.tgz ${repository}`], { env }).succeeded();

  for (const [word, program] of Object.entries({ three: join(folder, 'helm'), four: 'helm' })) {
    await box.writeApp(deploying([{ name: 'chart', helm: { chart: `${repository}/web`, variables: { word } } }]));
    await box.ok('deploy', { env: { ...env, HELM_CMD: program } });
    expect((await box.kubectlJson('get configmap from-chart')).data).toEqual({ word });
  }
  await box.writeApp(deploying([{ name: 'chart', helm: { chart: `${repository}/web:2.0.0` } }]));
  expect((await box.odo('deploy', { env })).stderr).toMatch(/Helm cannot read the chart of "chart"[^]*not found/);
});
