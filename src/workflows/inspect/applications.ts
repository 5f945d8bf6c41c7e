import { ODO_API_VERSION } from '../../base/api-version.js';
import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { labelOf, LABELS } from '../../render/labels.js';
import type { Context } from '../../base/context.js';
import { DEFAULT_APP, findComponent, type ComponentQuery } from '../../load/component.js';
import { componentNameOf } from './documents.js';
import { openToLook } from '../../load/reach.js';
import { applicationDeployments } from './workloads.js';

export interface ApplicationDocument {
  kind: 'Application';
  apiVersion: string;
  metadata: { name: string; namespace: string; creationTimestamp: null };
  spec: { components: string[] };
}

export interface Applications {
  namespace: string;
  /** That of the folder's component. */
  current: string;
  list: { kind: 'List'; apiVersion: string; metadata: object; items: ApplicationDocument[] };
}

export async function listApplications(context: Context, query: ComponentQuery): Promise<Applications> {
  const component = await findComponent(context, query);
  const platform = await openToLook(context, { component, project: query.project });
  const members = new Map<string, Set<string>>();
  for (const deployment of await applicationDeployments(platform)) {
    const app = labelOf(deployment, LABELS.partOf) ?? '';
    members.set(app, (members.get(app) ?? new Set<string>()).add(componentNameOf(deployment)));
  }
  const { namespace } = platform;
  const items = [...members].map(([name, components]): ApplicationDocument => ({
    kind: 'Application',
    apiVersion: ODO_API_VERSION,
    metadata: { name, namespace, creationTimestamp: null },
    spec: { components: [...components] },
  }));
  return {
    namespace,
    current: component?.app ?? DEFAULT_APP,
    list: { kind: 'List', apiVersion: ODO_API_VERSION, metadata: {}, items },
  };
}

export async function describeApplication(
  context: Context,
  query: ComponentQuery,
  name?: string,
): Promise<ApplicationDocument> {
  const { namespace, current, list } = await listApplications(context, query);
  const wanted = name ?? current;
  const found = list.items.find(({ metadata }) => metadata.name === wanted);
  if (found) return found;
  const names = list.items.map(({ metadata }) => metadata.name);
  throw new UserError(`The project ${namespace} has no application "${wanted}".`, {
    hint: didYouMean(wanted, names) ?? '`odo app list` shows those that it has.',
  });
}
