import { createHash } from 'node:crypto';
import { stringify } from 'yaml';
import { acrossEngine, engine } from '../../support/hosted.js';
import { admin, createSandbox, httpGet, testRegistry, type Sandbox, type SandboxOptions } from '../../support/index.js';

export const PORT = 8080;
export const SERVE = `trap exit TERM; echo "$GREETING" >/tmp/greeting; httpd -f -p ${PORT} -h / & wait`;

/** Serves its files over HTTP, the context under /www. The label keeps its layers apart from other tests'. */
export function dockerfile(box: Sandbox, ...lines: string[]) {
  const start = ['FROM busybox', `LABEL test=${box.namespace}`, 'COPY . /www'];
  return `${[...start, ...lines, `CMD ${JSON.stringify(['sh', '-c', SERVE])}`].join('\n')}\n`;
}

export function removeImagesAfterwards(box: Sandbox) {
  box.defer(async () => {
    const ids = await acrossEngine('images', '--quiet', `--filter=label=test=${box.namespace}`);
    for (const id of new Set(ids.split('\n').filter(Boolean))) await engine('rmi', '--force', id).catch(() => {});
  });
}

/** A sandbox whose folder holds a Dockerfile and a page, and whose images go when the test ends. */
export async function createSite(options: SandboxOptions = {}) {
  const box = await createSandbox({ level: 'baseline', ...options });
  removeImagesAfterwards(box);
  box.write({ Dockerfile: dockerfile(box), page: 'first' });
  return Object.assign(box, { repository: `${testRegistry()}/${box.namespace}` });
}

export async function digestInRegistry(repository: string, tag: string) {
  const types = ['oci.image.index.v1', 'oci.image.manifest.v1', 'docker.distribution.manifest.v2'];
  const headers = { Accept: types.map((type) => `application/vnd.${type}+json`).join(', ') };
  const manifest = await httpGet(`http://${testRegistry()}/v2/${repository}/manifests/${tag}`, { headers });
  return `sha256:${createHash('sha256').update(manifest).digest('hex')}`;
}

/** A file of the container behind a Service. */
export function served(box: Sandbox, service: string, path = '/www/page', port = PORT) {
  return admin.request('GET', `/api/v1/namespaces/${box.namespace}/services/${service}:${port}/proxy${path}`);
}

export function documents(...objects: object[]) {
  return objects.map((object) => stringify(object, { aliasDuplicateObjects: false })).join('---\n');
}

export function deployment(name: string, container: object, labels: object = { app: name }) {
  const probe = { readinessProbe: { tcpSocket: { port: PORT }, periodSeconds: 1 } };
  const spec = { containers: [{ name: 'main', ...probe, ...container }] };
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name },
    spec: { selector: { matchLabels: labels }, template: { metadata: { labels }, spec } },
  };
}

export function service(name: string, selector: object = { app: name }) {
  return { apiVersion: 'v1', kind: 'Service', metadata: { name }, spec: { selector, ports: [{ port: PORT }] } };
}

export function configMap(name: string, data: object = {}) {
  return { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name }, data };
}

/** For `writeApp`: a deploy command that applies these components in order, and runs the `commands` after them. */
export function deploying(components, commands = []) {
  const applying = components.map(({ name, attributes }) => ({ id: name, attributes, apply: { component: name } }));
  const all = [...applying, ...commands];
  const composite = { commands: all.map(({ id }) => id), group: { kind: 'deploy', isDefault: true } };
  return { port: PORT, components, commands: [...all, { id: 'deploy', composite }] };
}

export const imageComponent = (imageName: string, more: object = {}) => ({
  name: 'build',
  image: { imageName, dockerfile: { uri: 'Dockerfile', ...more } },
});

export const MANIFEST = { name: 'manifest', kubernetes: { uri: 'deploy.yaml' } };
