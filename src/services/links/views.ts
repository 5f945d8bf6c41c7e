import { UserError } from '../../base/errors.js';
import { hasLabels, type KubeObject, TYPES } from '../../kube/object.js';
import type { Component } from '../../component/component.js';
import type { Platform } from '../../platform/platform.js';
import { componentSelector, isManagedByOdo, MANAGED_BY_ODO, modeOf, type Mode } from '../../render/labels.js';
import { type Binding, readBinding, SERVICE_BINDING } from '../render/binding.js';
import { dataOf } from '../render/secrets.js';
import { listIfAllowed } from '../cluster-kinds.js';
import { savedLinks } from './links.js';
import { pushedLinks } from './pushed.js';

export interface BindingView extends Pick<
  Binding,
  'name' | 'workload' | 'detectResources' | 'asFiles' | 'namingStrategy'
> {
  services: { apiVersion: string; kind: string; name: string; namespace?: string }[];
  /** Absent until it is pushed. `provides` holds its variable names or file paths; only odo's own links have a mode. */
  active?: { provides: string[]; mode?: Mode };
}

/** A link on the platform: `holder` is odo's Secret, or a ServiceBinding that a binding operator handles. */
interface ActiveLink {
  name: string;
  binding?: Binding;
  holder: KubeObject;
  secret?: KubeObject;
}

type OperatorBinding = KubeObject<unknown, { secret?: string; binding?: { name?: string } }>;

const OPERATOR_TYPES = [SERVICE_BINDING, { ...SERVICE_BINDING, apiVersion: 'servicebinding.io/v1beta1' }];

/** Skips a ServiceBinding that only an operator can read, so that it does not break the list. */
function readIfUnderstood(object: KubeObject): Binding | undefined {
  try {
    return readBinding(object);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

async function activeLinks(platform: Platform): Promise<ActiveLink[]> {
  const [ours, ...lists] = await Promise.all([
    pushedLinks(platform, MANAGED_BY_ODO),
    ...OPERATOR_TYPES.map((type) => listIfAllowed<OperatorBinding>(platform, type)),
  ]);
  const theirs = lists.flat().map(async (holder): Promise<ActiveLink> => {
    const name = holder.status?.secret || holder.status?.binding?.name;
    const secret = name ? await platform.get({ ...TYPES.secret, name }) : undefined;
    return { name: holder.metadata.name, binding: readIfUnderstood(holder), holder, secret };
  });
  return [...ours.map((link) => ({ ...link, holder: link.secret })), ...(await Promise.all(theirs))];
}

function viewOf(binding: Binding, active?: ActiveLink): BindingView {
  const { name, workload, detectResources, asFiles, namingStrategy } = binding;
  const kind = workload.kind ?? (workload.resource === 'deployments' ? 'Deployment' : undefined);
  const services = binding.services.map(({ id, ...service }) => service);
  const view = { name, workload: { ...workload, kind }, services, detectResources, asFiles, namingStrategy };
  if (!active) return view;
  const keys = active.secret ? [...dataOf(active.secret).keys()].sort() : [];
  const provides = asFiles ? keys.map((key) => `\${SERVICE_BINDING_ROOT}/${binding.folder ?? name}/${key}`) : keys;
  const mode = isManagedByOdo(active.holder) ? modeOf(active.holder) : undefined;
  return { ...view, active: { provides, mode } };
}

export async function bindingViews(
  platform: Platform | undefined,
  component?: Component,
): Promise<{ saved: BindingView[]; others: BindingView[] }> {
  const active = platform ? await activeLinks(platform) : [];
  const bindings = component ? savedLinks(component).map(({ binding }) => binding) : [];
  const isSaved = ({ name, holder }: ActiveLink): boolean =>
    !!component && hasLabels(holder, componentSelector(component)) && bindings.some((binding) => binding.name === name);
  return {
    saved: bindings.map((binding) =>
      viewOf(
        binding,
        active.find((link) => isSaved(link) && link.name === binding.name),
      ),
    ),
    others: active.flatMap((link) => (link.binding && !isSaved(link) ? [viewOf(link.binding, link)] : [])),
  };
}

export interface BindingList {
  inDevfile: string[];
  all: BindingView[];
}

export async function listBindings(platform: Platform | undefined, component?: Component): Promise<BindingList> {
  const { saved, others } = await bindingViews(platform, component);
  const all = [...saved, ...others].sort((a, b) => a.name.localeCompare(b.name));
  return { inDevfile: saved.map(({ name }) => name), all };
}
