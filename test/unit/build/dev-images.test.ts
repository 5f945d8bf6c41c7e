import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { builtImages, isBuilt } from '../../../src/build/dev-images.js';
import { imageSources } from '../../../src/build/image-names.js';

test("release 4.0.0's record of an image is read, and then belongs to one server", async () => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'odo-images-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const built = { declared: 'tools', destination: 'registry.test/tools', digest: 'sha256:1', definition: 'a' };
  fs.mkdirSync(join(folder, '.odo'));
  fs.writeFileSync(join(folder, '.odo/odo-images.json'), JSON.stringify({ 'cluster/shop/tools': built }));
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
