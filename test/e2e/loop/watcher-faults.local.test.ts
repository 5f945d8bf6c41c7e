import { expect, test } from 'vitest';
import { CLI, createSandbox } from '../../support/index.js';

async function bigTree() {
  const box = await createSandbox();
  await box.writeApp();
  for (let n = 0; n < 300; n++) box.write({ [`folder-${n}/file`]: '' });
  return box;
}

async function expectFollowsSave(box, watch) {
  await expect.poll(() => watch.text).toContain('Watching for changes');
  box.setMessage('saved');
  await expect.poll(() => box.get()).toBe('saved');
}

test('with fewer descriptors than folders, programs still start and saves arrive', async () => {
  const box = await bigTree();
  const watch = box.spawn(['sh', '-c', 'ulimit -n 128 && exec "$@"', 'sh', process.execPath, CLI, 'watch']);
  await expectFollowsSave(box, watch);
});

test('when watching fails with EMFILE, it names the limit and polls', async () => {
  const box = await bigTree();
  const refuse = "require('fs').watch = () => { throw Object.assign(new Error('EMFILE'), { code: 'EMFILE' }); };";
  box.write({ '../refuse.cjs': refuse });
  await box.ok('push');
  const watch = box.spawn([process.execPath, '-r', '../refuse.cjs', CLI, 'watch']);
  await watch.waitFor(/polling[^]*Raise .*(ulimit|max_user_instances)/);
  await expectFollowsSave(box, watch);
});
