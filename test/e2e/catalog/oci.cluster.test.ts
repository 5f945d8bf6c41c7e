import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { createSandbox, testRegistry } from '../../support/index.js';
import { devfileIn, digestOf, serve, stack } from './fixtures.js';

async function pushBlob(repository: string, bytes: string | Buffer, mediaType: string, title?: string) {
  const started = await fetch(`${repository}/blobs/uploads/`, { method: 'POST' });
  const upload = new URL(started.headers.get('location')!, repository);
  upload.searchParams.set('digest', digestOf(bytes));
  expect((await fetch(upload, { method: 'PUT', body: bytes })).status).toBe(201);
  const annotations = title && { 'org.opencontainers.image.title': title };
  return { mediaType, digest: digestOf(bytes), size: Buffer.byteLength(bytes), annotations };
}

test("a stack's resources are pulled from a real OCI registry, and checked against their digests", async () => {
  const box = await createSandbox({ platform: 'local' });
  const path = `/v2/devfile-catalog/${box.namespace}`;
  const repository = `http://${testRegistry()}${path}`;
  const resources = box.component('resources');
  resources.write({ 'docker/Dockerfile': 'FROM rust', OWNERS: '' });
  const archive = execFileSync('tar', ['-cz', '.'], { cwd: resources.dir });
  const manifest = {
    schemaVersion: 2,
    mediaType: 'application/vnd.oci.image.manifest.v1+json',
    config: await pushBlob(repository, '{}', 'application/vnd.devfileio.devfile.config.v2+json'),
    layers: [
      await pushBlob(repository, stack('by OCI'), 'application/vnd.devfileio.devfile.layer.v1', 'devfile.yaml'),
      await pushBlob(repository, archive, 'application/x-tar', 'archive.tar'),
    ],
  };
  const headers = { 'Content-Type': manifest.mediaType };
  await fetch(`${repository}/manifests/1.0.0`, { method: 'PUT', headers, body: JSON.stringify(manifest) });
  const redirect = (request, response) =>
    response.writeHead(307, { Location: `http://${testRegistry()}${request.url}` }).end();
  const version = {
    version: '1.0.0',
    links: { self: `devfile-catalog/${box.namespace}:1.0.0` },
    resources: ['archive.tar', 'devfile.yaml'],
  };
  const routes = {
    '/v2index': JSON.stringify([{ name: 'rust', versions: [version] }]),
    [`${path}/manifests/1.0.0`]: redirect,
    ...Object.fromEntries(manifest.layers.map(({ digest }) => [`${path}/blobs/${digest}`, redirect])),
  };
  await box.ok(`registry add good ${(await serve(box, routes)).url}`);
  await box.ok(
    `registry add bad ${(await serve(box, { ...routes, [`${path}/blobs/${digestOf(archive)}`]: 'other' })).url}`,
  );

  const damaged = await box.odo('create rust');
  await box.ok('create rust --registry good');

  expect(damaged.stderr).toContain('does not match its digest');
  expect([devfileIn(box).metadata.description, box.read('docker/Dockerfile')]).toEqual(['by OCI', 'FROM rust']);
  expect([box.exists('OWNERS'), box.exists('archive.tar')]).toEqual([false, false]);
});
