/** The devfile stores a link as a ServiceBinding. odo resolves it itself, without a binding operator. */
import { UserError } from '../../base/errors.js';
import type { KubeObject, ObjectType } from '../../kube/object.js';

export const SERVICE_BINDING: ObjectType = {
  apiVersion: 'binding.operators.coreos.com/v1alpha1',
  kind: 'ServiceBinding',
};

// These annotations record the target under the name the user gave, so the link still works in another application.
const COMPONENT = 'odo.dev/link-component';
const PORT = 'odo.dev/link-port';
const SERVICE = 'odo.dev/link-service';

export interface BoundService extends ObjectType {
  name: string;
  namespace?: string;
  /** The name by which mappings refer to this service. */
  id?: string;
}

export interface WorkloadReference {
  apiVersion: string;
  kind?: string;
  resource?: string;
  name?: string;
}

export interface Binding {
  name: string;
  workload: WorkloadReference;
  services: BoundService[];
  asFiles: boolean;
  /** Whether to include data from the objects that the service owns. */
  detectResources: boolean;
  namingStrategy?: string;
  mappings: { name: string; value: string }[];
  /** The name of its folder below `SERVICE_BINDING_ROOT`, if that is not its own. */
  folder?: string;
  /** `type` and `provider`, which replace the service's own. */
  overrides?: Record<string, string>;
  /** Variables that take the value of one of its keys. */
  env?: { name: string; key: string }[];
  /** The target, when it is a component. */
  component?: string;
  port?: number;
  /** The target, when it is a built-in, template or Service Catalog service. */
  service?: string;
}

type Reference = Partial<Record<'apiVersion' | 'group' | 'version' | 'resource' | keyof BoundService, string>>;

interface BindingSpec {
  name?: unknown;
  application?: Reference;
  services?: (Reference | null)[];
  bindAsFiles?: boolean;
  detectBindingResources?: boolean;
  namingStrategy?: string;
  mappings?: ({ name?: string; value?: string | number | boolean } | null)[];
  /** The field names that `servicebinding.io` uses. */
  workload?: Reference;
  service?: Reference;
  type?: string | null;
  provider?: string | null;
  env?: ({ name?: unknown; key?: unknown } | null)[];
}

export function splitApiVersion(apiVersion: string): { group: string; version: string } {
  const slash = apiVersion.indexOf('/');
  return { group: apiVersion.slice(0, Math.max(slash, 0)), version: apiVersion.slice(slash + 1) };
}

function apiVersionOf({ apiVersion, group, version = 'v1' }: Reference): string {
  return apiVersion ?? (group ? `${group}/${version}` : version);
}

export function isBinding({ apiVersion, kind }: ObjectType): boolean {
  return kind === 'ServiceBinding' && /^(binding\.operators\.coreos\.com|servicebinding\.io)\//.test(apiVersion);
}

export function workloadOf(object: KubeObject): WorkloadReference {
  const spec = (object.spec ?? {}) as BindingSpec;
  const reference = spec.application ?? spec.workload ?? {};
  const { kind, resource, name } = reference;
  return { apiVersion: apiVersionOf(reference), kind, resource, name };
}

/** The fields that say how the values reach the container. */
function readProjection(
  spec: BindingSpec,
  malformed: (need: string) => UserError,
): Pick<Binding, 'folder' | 'overrides' | 'env'> {
  const folder = spec.name || undefined;
  if (folder !== undefined && (typeof folder !== 'string' || !/^(?!\.\.?$)[-.\w]{1,253}$/.test(folder))) {
    throw malformed('a folder\'s name as its `spec.name`: letters, digits, "-" and "."');
  }
  if (spec.env && !Array.isArray(spec.env)) throw malformed('a list as its `spec.env`');
  const env = spec.env?.map((entry) => {
    const { name, key } = entry ?? {};
    if (typeof name === 'string' && typeof key === 'string') return { name, key };
    throw malformed('a `name` and a `key` for each entry of its `spec.env`');
  });
  const { type, provider } = spec;
  const overrides = { ...(type && { type: String(type) }), ...(provider && { provider: String(provider) }) };
  return { folder, env, overrides: type || provider ? overrides : undefined };
}

export function readBinding(object: KubeObject): Binding {
  const { name, annotations = {} } = object.metadata;
  const spec = (object.spec ?? {}) as BindingSpec;
  const malformed = (need: string): UserError =>
    new UserError(`The ServiceBinding "${name}" needs ${need}.`, {
      hint: `Correct its manifest, or remove it with \`odo remove binding --name ${name}\` and link again.`,
    });

  const references = spec.service ? [spec.service] : spec.services;
  if (!Array.isArray(references) || references.length === 0) throw malformed('a list of one or more `spec.services`');
  const services = references.map((reference): BoundService => {
    if (typeof reference?.kind !== 'string' || typeof reference.name !== 'string') {
      throw malformed('a `kind` and a `name` for each of its services');
    }
    const { kind, name, namespace, id } = reference;
    return { apiVersion: apiVersionOf(reference), kind, name, namespace, id };
  });

  if (spec.mappings && !Array.isArray(spec.mappings)) throw malformed('a list as its `spec.mappings`');
  const mappings = (spec.mappings ?? []).map((mapping) => {
    if (typeof mapping?.name !== 'string') throw malformed('a `name` for each of its mappings');
    return { name: mapping.name, value: String(mapping.value ?? '') };
  });

  const port = annotations[PORT] === undefined ? undefined : Number(annotations[PORT]);
  if (port !== undefined && !Number.isInteger(port)) throw malformed(`a number as its annotation ${PORT}`);
  return {
    name,
    workload: workloadOf(object),
    services,
    asFiles: spec.bindAsFiles ?? true,
    detectResources: spec.detectBindingResources ?? false,
    namingStrategy: spec.namingStrategy ? String(spec.namingStrategy) : undefined,
    mappings,
    ...readProjection(spec, malformed),
    component: annotations[COMPONENT],
    port,
    service: annotations[SERVICE],
  };
}

export function bindingManifest(binding: Binding): KubeObject {
  const { name, workload, component, port, service, mappings, namingStrategy } = binding;
  const annotations = {
    ...(component && { [COMPONENT]: component }),
    ...(port && { [PORT]: String(port) }),
    ...(service && { [SERVICE]: service }),
  };
  const reference = ({ apiVersion, ...rest }: BoundService | WorkloadReference): Reference => ({
    ...splitApiVersion(apiVersion),
    ...Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined)),
  });
  return {
    ...SERVICE_BINDING,
    metadata: { name, ...((component || service) && { annotations }) },
    spec: {
      ...(binding.folder && { name: binding.folder }),
      application: reference(workload),
      services: binding.services.map(reference),
      bindAsFiles: binding.asFiles,
      detectBindingResources: binding.detectResources,
      ...(namingStrategy && { namingStrategy }),
      ...(mappings.length > 0 && { mappings }),
    },
  };
}

/** Returns the name of the linked component. odo 2 records only its Service, which is named `<component>-<app>`. */
export function linkedComponent(binding: Binding, app: string): string | undefined {
  if (binding.component) return binding.component;
  const [first, ...more] = binding.services;
  if (!first || more.length > 0 || first.apiVersion !== 'v1' || first.kind !== 'Service') return undefined;
  return first.name.endsWith(`-${app}`) ? first.name.slice(0, -app.length - 1) : undefined;
}
