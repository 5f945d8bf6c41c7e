import { labelOf, LABELS } from '../render/labels.js';
import type { Context } from '../base/context.js';
import { DEFAULT_APP, type ComponentQuery } from '../load/component.js';
import { componentNameOf } from './component-facts.js';
import { findComponentForList } from '../load/neighbour.js';
import { openToLook } from '../load/reach.js';
import { applicationDeployments } from './deployments.js';

export interface ApplicationSummary {
  name: string;
  namespace: string;
  components: string[];
}

export interface Applications {
  namespace: string;
  /** That of the folder's component. */
  current: string;
  applications: ApplicationSummary[];
}

export async function readApplications(context: Context, query: ComponentQuery): Promise<Applications> {
  const component = await findComponentForList(context, query);
  const platform = await openToLook(context, { component, project: query.project });
  const members = new Map<string, Set<string>>();
  for (const deployment of await applicationDeployments(platform)) {
    const app = labelOf(deployment, LABELS.partOf) ?? '';
    members.set(app, (members.get(app) ?? new Set<string>()).add(componentNameOf(deployment)));
  }
  const { namespace } = platform;
  const applications = [...members].map(([name, components]) => ({ name, namespace, components: [...components] }));
  return { namespace, current: component?.app ?? DEFAULT_APP, applications };
}
