import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtImages, isBuilt } from '../../../src/build/dev-images.js';
import { imageSources } from '../../../src/build/image-names.js';
import { folderWith } from '../folder.js';

test("release 4.0.0's record of an image is read, and then belongs to one server", async () => {
  const built = { declared: 'tools', destination: 'registry.test/tools', digest: 'sha256:1', definition: 'a' };
  const folder = folderWith({ '.odo/odo-images.json': JSON.stringify({ 'cluster/shop/tools': built }) });
  const devfile = { components: [{ name: 'tools', image: { imageName: 'tools', dockerfile: { uri: 'Dockerfile' } } }] };
  const component = {
    name: 'web',
    folder,
    devfilePath: join(folder, 'devfile.yaml'),
    devfile,
    preferences: {},
    locate: () => undefined,
  };
  const [first, second] = ['https://one.test', 'https://two.test'].map((server) => ({
    component,
    platform: { name: 'cluster', namespace: 'shop', placeId: `cluster/shop@${server}` },
  }));

  expect(builtImages(first)).toEqual([built]);
  await isBuilt(first, imageSources(component)[0]);
  expect([builtImages(first), builtImages(second)]).toEqual([[built], []]);
});
