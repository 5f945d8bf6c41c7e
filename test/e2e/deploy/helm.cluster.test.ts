import { expect, test } from 'vitest';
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
