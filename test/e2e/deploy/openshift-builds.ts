import { mkdtempSync } from 'node:fs';
import https from 'node:https';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { admin, testRegistry, type Sandbox } from '../../support/index.js';
import { apiServerAddress, listen } from '../cluster/direct.js';
import { loopbackCertificate } from '../cluster/openshift-stand-in.js';
import { installDefinition, ROUTE, standIn } from '../definitions.js';

/** A kind whose objects the API server stores as they are given. */
export function define(box: Sandbox, kind: string, group: string) {
  return installDefinition(box, standIn(`${group}/v1`, kind));
}

/**
 * OpenShift's build controller cannot run here. This stands in front of the real API server, which stores the
 * objects, and answers the two subresources of a binary build by building with Podman.
 */
export async function startBuildFront(box: Sandbox) {
  await Promise.all([
    define(box, 'BuildConfig', 'build.openshift.io'),
    define(box, 'Build', 'build.openshift.io'),
    define(box, 'ImageStream', 'image.openshift.io'),
    installDefinition(box, ROUTE),
  ]);
  const api = `/apis/build.openshift.io/v1/namespaces/${box.namespace}`;
  const configs = [];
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
    configs.push(config);
    const folder = mkdtempSync(join(box.root, 'context-'));
    const unpacking = box.spawn(['tar', '-xz'], { cwd: folder });
    request.pipe(unpacking.child.stdin);
    await unpacking.succeeded();
    const owner = { apiVersion: config.apiVersion, kind: config.kind, name, uid: config.metadata.uid };
    const metadata = { name: `${name}-1`, ownerReferences: [owner] };
    logs.set(metadata.name, (log) => carryOut(metadata.name, config, folder, log));
    const build = { apiVersion: config.apiVersion, kind: 'Build', metadata, status: { phase: 'Running' } };
    response.writeHead(201).end(await admin.request('POST', `${api}/builds`, build));
  }

  const { cert, private: key } = await loopbackCertificate();
  const ca = Buffer.from(admin.config.clusters[0].cluster['certificate-authority-data'], 'base64');
  const server = https.createServer({ cert, key }, (request, response) => {
    const { method, url: path, headers } = request;
    const [, config] = /\/buildconfigs\/([^/]+)\/instantiatebinary$/.exec(path) ?? [];
    const [, build] = /\/builds\/([^/]+)\/log\?follow=true$/.exec(path) ?? [];
    if (config && method === 'POST') return instantiate(config, request, response);
    if (build) return logs.get(build)(response);
    const onward = https.request({ ...apiServerAddress(), ca, agent: false, method, path, headers }, (answer) => {
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.pipe(response);
    });
    request.pipe(onward.on('error', () => response.destroy()));
    response.on('close', () => onward.destroy());
  });
  const kubeconfig = parse(box.read(box.kubeconfig));
  kubeconfig.clusters[0].cluster = {
    server: `https://127.0.0.1:${await listen(box, server)}`,
    'certificate-authority-data': Buffer.from(cert).toString('base64'),
  };
  box.write({ [box.kubeconfig]: stringify(kubeconfig) });
  return { configs };
}
