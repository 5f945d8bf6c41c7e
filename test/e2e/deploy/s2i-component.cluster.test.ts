import { expect, test } from 'vitest';
import { podman } from '../../support/hosted.js';
import { server, testRegistry } from '../../support/index.js';
import { gitRepository } from '../catalog/fixtures.js';
import { createSite, PORT, served } from './fixtures.js';

test('an S2I component is deployed by its builder, or from the Dockerfile among its sources', async () => {
  const box = await createSite();
  const tag = `${box.repository}/sample:latest`;
  const repository = gitRepository(box, 'origin', { 'server.js': server('assembled', PORT) });
  await box.ok(`create --s2i ${testRegistry()}/s2i/node-builder sample --git ${repository.dir}`);

  await box.ok(`deploy --tag ${tag}`);
  await podman('rmi', tag);
  await expect.poll(() => served(box, 'sample-app-deploy', '/')).toBe('assembled');

  await box.ok('config set SourceType binary');
  await box.ok('config set SourceLocation page');
  expect((await box.ok(`build-images --tag ${tag}`)).output).toContain('FROM busybox');
  box.remove('Dockerfile');
  expect((await box.odo(`build-images --tag ${tag}`)).stderr).toContain('binary component needs a Dockerfile');
});
