import { expect, test } from 'vitest';
import { createSandbox, httpGet } from '../../support/index.js';
import { startWatch } from './trees.js';

test('an app that exceeds its memory limit is told so, and comes back', async () => {
  const box = await createSandbox();
  const glutton = 'for (const kept = []; ; ) kept.push(Buffer.alloc(1e7, 1))';
  const run = `if [ -e hungry ]; then rm hungry; exec node -e '${glutton}'; fi; node server.js`;
  await box.writeApp({ run, container: { memoryLimit: '200Mi' } });
  const { watch, url } = await startWatch(box);
  box.write({ hungry: 'yes' });
  await watch.waitFor(/killed for exceeding .*memory limit of 200Mi/);
  await expect.poll(() => httpGet(url)).toBe('hello');
});
