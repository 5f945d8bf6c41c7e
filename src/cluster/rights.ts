import type { Cluster } from './cluster.js';
import { mayI } from './identity.js';

interface Need {
  /** In kubectl's notation: `resource.group/subresource`. */
  resource: string;
  verbs: string[];
  /** The feature that needs this permission. Absent if odo cannot work at all without it. */
  feature?: string;
}

const MANAGE = ['get', 'list', 'watch', 'create', 'patch', 'delete'];

const NEEDS: Need[] = [
  { resource: 'deployments.apps', verbs: MANAGE },
  { resource: 'replicasets.apps', verbs: ['list', 'watch'] },
  { resource: 'pods', verbs: ['get', 'list', 'watch', 'delete'] },
  { resource: 'pods/exec', verbs: ['get', 'create'] },
  { resource: 'pods/log', verbs: ['get'] },
  { resource: 'services', verbs: MANAGE },
  { resource: 'pods/portforward', verbs: ['get', 'create'], feature: 'port forwarding' },
  { resource: 'persistentvolumeclaims', verbs: MANAGE, feature: 'storage' },
  { resource: 'secrets', verbs: MANAGE, feature: 'links and secure URLs' },
  { resource: 'configmaps', verbs: ['list'], feature: 'automatic mounts' },
  { resource: 'configmaps', verbs: ['get', 'create', 'patch', 'delete'], feature: 'deploy' },
  { resource: 'events', verbs: ['list', 'watch'], feature: 'the reasons why a pod is late' },
  { resource: 'jobs.batch', verbs: MANAGE, feature: 'the exec commands of a deploy' },
];

async function missingVerbs(cluster: Cluster, need: Need): Promise<Need> {
  const [, resource = '', group, subresource] = /^([^./]+)(?:\.([^/]+))?(?:\/(.+))?$/.exec(need.resource) ?? [];
  const verbs: string[] = [];
  for (const verb of need.verbs) {
    if (!(await mayI(cluster, { verb, group, resource, subresource }))) verbs.push(verb);
  }
  return { ...need, verbs };
}

/** Returns the permissions that odo needs in the cluster's namespace and that the user lacks. */
export async function missingRights(cluster: Cluster, servesRoutes: boolean): Promise<Need[]> {
  const urls = servesRoutes ? 'routes.route.openshift.io' : 'ingresses.networking.k8s.io';
  const needs = [...NEEDS, { resource: urls, verbs: MANAGE, feature: 'URLs' }];
  const results = await Promise.all(needs.map((need) => missingVerbs(cluster, need)));
  return results.filter(({ verbs }) => verbs.length > 0);
}
