/** Links as odo 3 shows them: `list binding` and `describe binding`. */
import { UserError } from '../../base/errors.js';
import { hasLabels, type KubeObject, TYPES } from '../../kube/object.js';
import { didYouMean } from '../../base/suggest.js';
import type { Component } from '../../component/component.js';
import type { Platform } from '../../platform/platform.js';
import { componentSelector, LABELS, modeOf } from '../../render/labels.js';
import { type Binding, readBinding, SERVICE_BINDING, type Workload } from '../../services/render/binding.js';
import { dataOf } from '../../services/render/secrets.js';
import { openPlatform } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { type ComponentQuery, findComponent, loadComponent } from '../../load/component.js';
import { listWherever } from '../../objects/push-state.js';
import { listIfAllowed } from '../../services/cluster-kinds.js';
import { savedLinks } from '../../services/links/links.js';
import { pushedLinks } from '../../services/links/pushed.js';

export interface BindingView {
  name: string;
  spec: {
    application: Workload;
    services: { apiVersion: string; kind: string; name: string; namespace?: string }[];
    detectBindingResources: boolean;
    bindAsFiles: boolean;
    namingStrategy?: string;
  };
  status?: { bindingFiles?: string[]; bindingEnvVars?: string[]; runningIn?: { dev: boolean; deploy: boolean } };
}

/** A link on the platform: `holder` is our Secret, or the ServiceBinding that an operator carries out. */
interface ActiveLink {
  name: string;
  binding?: Binding;
  holder: KubeObject;
  secret?: KubeObject;
}

type OperatorBinding = KubeObject<unknown, { secret?: string; binding?: { name?: string } }>;

const OPERATOR_TYPES = [SERVICE_BINDING, { ...SERVICE_BINDING, apiVersion: 'servicebinding.io/v1beta1' }];

/** Someone else's ServiceBinding, in a form that only an operator takes, must not break the list. */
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
    pushedLinks(platform, { [LABELS.managedBy]: 'odo' }),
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
  const { name, workload, asFiles, namingStrategy } = binding;
  const view = {
    name,
    spec: {
      application: {
        ...workload,
        kind: workload.kind ?? (workload.resource === 'deployments' ? 'Deployment' : undefined),
      },
      services: binding.services.map(({ id, ...service }) => service),
      detectBindingResources: binding.detectResources,
      bindAsFiles: asFiles,
      namingStrategy,
    },
  };
  if (!active) return view;
  const keys = active.secret ? [...dataOf(active.secret).keys()].sort() : [];
  const mode = hasLabels(active.holder, { [LABELS.managedBy]: 'odo' }) && modeOf(active.holder);
  const status = {
    ...(asFiles
      ? { bindingFiles: keys.map((key) => `\${SERVICE_BINDING_ROOT}/${name}/${key}`) }
      : { bindingEnvVars: keys }),
    ...(mode && { runningIn: { dev: mode === 'Dev', deploy: mode === 'Deploy' } }),
  };
  return { ...view, status };
}

async function bindingViews(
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
  bindingsInDevfile?: string[];
  bindings?: BindingView[];
}

export async function listBindings(platform: Platform | undefined, component?: Component): Promise<BindingList> {
  const { saved, others } = await bindingViews(platform, component);
  const bindings = [...saved, ...others].sort((a, b) => a.name.localeCompare(b.name));
  return {
    ...(saved.length > 0 && { bindingsInDevfile: saved.map(({ name }) => name) }),
    ...(bindings.length > 0 && { bindings }),
  };
}

/** Those of the devfile are shown also when the platform is away. */
export async function bindingsHere(context: Context, query: ComponentQuery): Promise<BindingList> {
  const component = await findComponent(context, query);
  if (component) return listWherever(context, component, (_, platform) => listBindings(platform, component));
  return listBindings(await openPlatform(context, { project: query.project }));
}

export async function describeOwnBindings(context: Context, query: ComponentQuery): Promise<BindingView[]> {
  const component = await loadComponent(context, query);
  return listWherever(context, component, async (_, platform) => (await bindingViews(platform, component)).saved);
}

export async function describeBinding(context: Context, query: ComponentQuery, name: string): Promise<BindingView> {
  const { bindings = [] } = await bindingsHere(context, query);
  const found = bindings.find((binding) => binding.name === name);
  if (found) return found;
  const names = bindings.map((binding) => binding.name);
  throw new UserError(`There is no binding "${name}".`, {
    hint: didYouMean(name, names) ?? '`odo list binding` shows what there is.',
  });
}
