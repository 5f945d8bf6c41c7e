import { expect, test } from 'vitest';
import { httpGet } from '../../support/index.js';
import { startWatch } from '../loop/trees.js';
import { builds, createShop, server, settings, shop } from './manifest-fixtures.js';

test('on an engine the workload of a chart is the dev pod too, with its ConfigMap', async () => {
  const box = await createShop({
    'chart/Chart.yaml': 'apiVersion: v2\nname: shop\nversion: 1.0.0\n',
    'chart/values.yaml': 'greeting: hello\nimage: ""\n',
    'chart/templates/shop.yaml': shop({ image: '{{ .Values.image }}' }),
    'chart/templates/settings.yaml': settings('{{ .Values.greeting }}'),
  });
  expect((await box.ok('create --from chart')).stderr).not.toContain('⚠');
  const { watch, url } = await startWatch(box);
  await expect.poll(() => httpGet(url)).toBe('first hello');
  box.write({ 'server.js': server('second') });
  await expect.poll(() => httpGet(url)).toBe('second hello');
  box.write({ 'chart/values.yaml': 'greeting: edited\n' });
  await expect.poll(() => httpGet(url), { timeout: 60_000 }).toBe('second edited');
  expect(builds(watch.output)).toBe(1);
  await watch.stop();
  await box.ok('delete --force');
  expect(await box.leftovers()).toEqual([]);
});
