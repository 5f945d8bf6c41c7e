import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test('a devfile edit that is saved while watch is loading is applied', async () => {
  const box = await createSandbox();
  // The devfile has been read when its parent is asked for, so that is the moment to edit it.
  const parents = http.createServer((_request, response) => {
    box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('value: before', 'value: after') });
    response.end('schemaVersion: 2.2.0\nmetadata: {name: parent}\n');
  });
  await once(parents.listen(0, '127.0.0.1'), 'listening');
  box.defer(() => parents.close());
  const parent = { uri: `http://127.0.0.1:${(parents.address() as AddressInfo).port}/devfile.yaml` };
  await box.writeApp({ container: { env: [{ name: 'WHEN', value: 'before' }] }, rest: { parent } });

  await box.start('watch --random-ports').waitFor('The configuration has changed');
  await expect.poll(() => box.get('/env/WHEN')).toBe('after');
});
