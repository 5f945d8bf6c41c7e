import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { link, outside, REFUSED, SECRET } from './support.js';

test("a chart, its links and its values need consent to read the user's files", async () => {
  const box = await createSandbox({ env: { CI: undefined } });
  const file = outside(box, 'values.yaml', `word: ${SECRET}\n`);
  box.write({
    'chart/Chart.yaml': 'apiVersion: v2\nname: a\nversion: 1.0.0\n',
    'chart/templates/map.yaml':
      'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: a}\ndata: {a: {{ .Files.Get "files/a" | quote }} }\n',
  });
  const preview = async (helm, flags = '') => {
    const commands = [{ id: 'ship', apply: { component: 'chart', group: { kind: 'deploy' } } }];
    await box.writeApp({ components: [{ name: 'chart', helm }], commands });
    const { stdout, stderr } = await box.odo(`deploy --dry-run ${flags}`);
    return stdout + stderr;
  };
  expect(await preview({ chart: './chart' })).toContain('kind: ConfigMap');
  expect(await preview({ chart: './chart', values: file })).toContain(REFUSED);
  expect(await preview({ chart: dirname(file) })).toContain(REFUSED);
  link(box, 'chart/files/a', file);
  expect(await preview({ chart: './chart' })).toContain(REFUSED);
  expect(await preview({ chart: './chart' }, '--trust')).toContain(SECRET);
});
