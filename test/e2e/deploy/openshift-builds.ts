import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { admin, testRegistry, type Sandbox } from '../../support/index.js';
import { startFront } from '../cluster/front.js';
import { installDefinition, ROUTE, standIn } from '../definitions.js';

/** A kind whose objects the API server stores as they are given. */
export function define(box: Sandbox, kind: string, group: string) {
  return installDefinition(box, standIn(`${group}/v1`, kind));
}

/**
 * OpenShift's build controller cannot run here. This stands in front of the real API server, which stores the
 * objects, and answers the two subresources of a binary build by building with Podman.
 *
 * A Build gets the status `front.hindered`, if that is set. The upload is then left unread, and answered only if the
 * Build has failed, as in pkg/build/apiserver/registry/buildconfiginstantiate/rest.go of openshift/openshift-apiserver.
 */
export async function startBuildFront(box: Sandbox) {
  await Promise.all([
    define(box, 'BuildConfig', 'build.openshift.io'),
    define(box, 'Build', 'build.openshift.io'),
    define(box, 'ImageStream', 'image.openshift.io'),
    installDefinition(box, ROUTE),
  ]);
  const api = `/apis/build.openshift.io/v1/namespaces/${box.namespace}`;
  const front = { configs: [], hindered: undefined };
  const logs = new Map();

  async function carryOut(name, { spec }, folder, log) {
    const [stream, tag] = spec.output.to.name.split(':');
    await admin.request('GET', `/apis/image.openshift.io/v1/namespaces/${box.namespace}/imagestreams/${stream}`);
    const image = `${testRegistry()}/${box.namespace}/${stream}:${tag}`;
    const { dockerfilePath = 'Dockerfile', buildArgs = [] } = spec.strategy.dockerStrategy ?? {};
    const args = buildArgs.map((arg) => `--build-arg=${arg.name}=${arg.value}`);
    const building = box.spawn(['podman', 'build', '-t', image, '-f', dockerfilePath, ...args, '.'], { cwd: folder });
    building.child.stdout.pipe(log, { end: false });
    const { code } = await building.exited;
    let status: object = {
      phase: 'Failed',
      reason: 'DockerBuildFailed',
      message: 'Dockerfile build strategy has failed.',
    };
    if (code === 0) {
      await box.spawn(['podman', 'push', '--digestfile', `${folder}.digest`, image]).succeeded();
      status = { phase: 'Complete', output: { to: { imageDigest: box.read(`${folder}.digest`) } } };
    }
    log.end();
    const build = JSON.parse(await admin.request('GET', `${api}/builds/${name}`));
    await admin.request('PUT', `${api}/builds/${name}`, { ...build, status });
  }

  async function instantiate(name, request, response) {
    const config = JSON.parse(await admin.request('GET', `${api}/buildconfigs/${name}`));
    front.configs.push(config);
    const owner = { apiVersion: config.apiVersion, kind: config.kind, name, uid: config.metadata.uid };
    const metadata = { name: `${name}-1`, ownerReferences: [owner] };
    const status = front.hindered ?? { phase: 'Running' };
    const build = { apiVersion: config.apiVersion, kind: 'Build', metadata, status };
    const stored = await admin.request('POST', `${api}/builds`, build);
    if (status.phase === 'Failed') {
      const message = `build ${metadata.name} failed: ${status.reason}: ${status.message}`;
      response.writeHead(400).end(JSON.stringify({ kind: 'Status', reason: 'BadRequest', code: 400, message }));
    }
    if (front.hindered) return;

    const folder = mkdtempSync(join(box.root, 'context-'));
    const unpacking = box.spawn(['tar', '-xz'], { cwd: folder });
    request.pipe(unpacking.child.stdin);
    await unpacking.succeeded();
    logs.set(metadata.name, (log) => carryOut(metadata.name, config, folder, log));
    response.writeHead(201).end(stored);
  }

  await startFront(box, [
    [/^POST .*\/buildconfigs\/([^/]+)\/instantiatebinary$/, instantiate],
    [/^GET .*\/builds\/([^/]+)\/log\?follow=true$/, (name, _request, response) => logs.get(name)(response)],
  ]);
  return front;
}
