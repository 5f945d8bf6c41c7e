import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

const DEV = { dev: true, deploy: false };

test("odo 3's list, describe and delete cover every platform in use, unless one is named", async () => {
  const box = await createSandbox({ env: { ODO_PLATFORM: '' } });
  await box.writeApp();
  await box.ok('push --platform cluster');
  await box.ok('push --platform local');
  const json = async (words: string) => (await box.ok(`${words} -o json`)).json;
  const listed = async (words: string) => (await json(words)).components.map(({ platform }) => platform);

  expect(await listed('list component')).toEqual(['local', 'cluster']);
  expect(await listed('list')).toEqual(['local', 'cluster']);
  expect(await listed('list component --platform cluster')).toEqual(['cluster']);
  expect((await json('describe component')).runningOn).toEqual({ local: DEV, cluster: DEV });

  const config = box.read(box.kubeconfig);
  box.write({ [box.kubeconfig]: config.replace(/server: .*/, 'server: https://127.0.0.1:1') });
  const partial = await box.ok('describe component -o json');
  expect(partial.json.runningOn).toEqual({ local: DEV });
  expect(partial.stderr).toContain('The cluster platform is left out');
  box.write({ [box.kubeconfig]: config });

  expect((await json('delete component --running-in deploy --force')).message).toContain(
    'nothing of sample in deploy mode',
  );
  expect((await json('delete component --force --wait')).message).toBe(
    `Deleted sample from the local platform and the project ${box.namespace}`,
  );
  expect((await json('describe component')).runningIn).toEqual({ dev: false, deploy: false });
});
