import { expect, test } from 'vitest';
import { withoutCaches } from '../../../src/devfile/caches.js';

test('a deployed container loses its cache volume and the variables that point into it', () => {
  const values = { A: '/cache', B: '-Drepo=/cache/m2 -X', C: 'src:/cache/venv', D: '/cache-other', E: '/data/x' };
  const env = Object.entries(values).map(([name, value]) => ({ name, value }));
  const app = { name: 'app', container: { image: 'x', env, volumeMounts: [{ name: 'cache' }, { name: 'data' }] } };
  const cache = { name: 'cache', attributes: { 'dev.odo.cache': true }, volume: {} };

  const { container } = withoutCaches(
    { schemaVersion: '2.2.0', components: [app, cache, { name: 'data', volume: {} }] },
    app,
  );

  expect(container.volumeMounts).toEqual([{ name: 'data' }]);
  expect(container.env!.map(({ name }) => name)).toEqual(['D', 'E']);
});
