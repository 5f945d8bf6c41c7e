import { parse } from 'yaml';
import { admin, type Project, type Sandbox } from '../../support/index.js';

export const manifest = (name: string, objects: object[], rest = {}) => ({
  name,
  kubernetes: { inlined: objects.map((object) => JSON.stringify(object)).join('\n---\n'), ...rest },
});

export const configMap = (name: string, data = {}, metadata = {}) => ({
  apiVersion: 'v1',
  kind: 'ConfigMap',
  metadata: { name, ...metadata },
  data,
});

/** Options of `writeApp` for a volume `data` at /data. */
export const withData = (volume = {}) => ({
  container: { volumeMounts: [{ name: 'data', path: '/data' }] },
  components: [{ name: 'data', volume }],
});

/** For a test of objects alone: an image that starts at once, and nothing to serve. */
export const IDLE = { image: 'busybox', run: 'sleep 3600', startTimeout: 0 };

export const devfileOf = (project: Project) => parse(project.read('devfile.yaml'));
export const urlEntries = (project: Project) => parse(project.read('.odo/env/env.yaml')).ComponentSettings.Url;

/** `name state` for each item of `url list` or `storage list`. */
export async function states(project: Project, noun: 'url' | 'storage') {
  const { items } = (await project.ok(`${noun} list -o json`)).json;
  return (items ?? []).map(({ metadata, status }) => `${metadata.name} ${status.state ?? status}`);
}

const GROUPS = {
  deployments: 'apis/apps/v1',
  ingresses: 'apis/networking.k8s.io/v1',
  networkpolicies: 'apis/networking.k8s.io/v1',
  routes: 'apis/route.openshift.io/v1',
};

export const resourcePath = (box: Pick<Sandbox, 'namespace'>, resource: string) =>
  `/${GROUPS[resource] ?? 'api/v1'}/namespaces/${box.namespace}/${resource}`;

/** The objects of a resource that are not being deleted. */
export async function objects(box: Pick<Sandbox, 'namespace'>, resource: string) {
  const { items } = JSON.parse(await admin.request('GET', resourcePath(box, resource)));
  return items.filter(({ metadata }) => !metadata.deletionTimestamp && metadata.name !== 'kube-root-ca.crt');
}

export async function names(box: Pick<Sandbox, 'namespace'>, resource: string) {
  return (await objects(box, resource)).map(({ metadata }) => metadata.name);
}

export async function create(box: Sandbox, resource: string, object: object, query = '') {
  return JSON.parse(await admin.request('POST', resourcePath(box, resource) + query, object));
}
