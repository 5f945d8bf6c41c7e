import type { Offering } from '../services/providers/provider.js';
import type { Catalog } from '../services/catalog.js';
import { list, envelope, named } from './envelope.js';
import type { BindableService } from '../services/bindable.js';
import type { BindingList, BindingView } from '../services/links/views.js';
import type { CatalogEntry } from '../workflows/service/browse.js';
import type { LinkChange } from '../services/links/linking.js';
import type { ServiceItem } from '../services/status.js';
import { unlessEmpty } from '../base/data.js';

export function service({
  name,
  stored,
  inDevfile,
  manifest,
  type,
  plan,
  status,
  state,
  managedBy,
}: ServiceItem): object {
  return {
    ...named('Service', name),
    clusterInfo: stored,
    inDevfile,
    deployed: !!stored,
    manifest,
    spec: { type, plan },
    status: { status, state, managedBy },
  };
}

export function serviceList(services: ServiceItem[]): object {
  return list({ items: services.map(service) });
}

function serviceType({ name, hidden = false, plans, source, displayName, description }: Offering, more = {}): object {
  const planList = plans.map((plan) => plan.name);
  return { ...named('ServiceType', name), spec: { hidden, planList, source, displayName, description, ...more } };
}

export function serviceCatalog({ offerings, operators }: Catalog): object {
  return list({
    services: list({ items: offerings.map((offering) => serviceType(offering)) }),
    operators: {
      kind: 'ClusterServiceVersionList',
      apiVersion: 'operators.coreos.com/v1alpha1',
      metadata: {},
      items: operators.flatMap(({ csv }) => csv ?? []),
    },
    operatorKinds: operators.map(({ name, kinds }) => ({ name, kinds: kinds.map(({ kind }) => kind) })),
  });
}

export function catalogEntry(entry: CatalogEntry): object {
  switch (entry.type) {
    case 'example':
      return { ...envelope('OperatorExample', {}), spec: entry.manifest };
    case 'offering':
      return serviceType(entry.offering, { plans: entry.offering.plans });
    case 'operator': {
      const { name, csv, kinds } = entry.operator;
      const { displayName = name, description = '' } = csv?.spec ?? {};
      const crds = kinds.map(({ kind, owned }) => ({ kind, description: owned?.description ?? '' }));
      return { ...named('ServiceList', name), spec: { displayName, description, crds } };
    }
    case 'kind': {
      const {
        operator,
        kind: { kind, owned },
        version,
        description,
        schema,
      } = entry;
      const spec = { kind, version, description, displayName: owned?.displayName ?? kind, schema };
      return { ...named('Service', `${operator.name}/${kind}`), spec };
    }
  }
}

export function bindableList(services: BindableService[]): object {
  const items = services.map(({ name, namespace, kind, apiVersion, service }) => ({
    name,
    namespace,
    kind,
    apiVersion,
    service,
  }));
  return { bindableServices: unlessEmpty(items) };
}

export function link({ name, kind, target, component, asFiles, keys, applied, port }: LinkChange): object {
  return {
    ...envelope('Link', { name }),
    spec: { component, target, targetKind: kind, port, bindAsFiles: asFiles },
    status: { applied, [asFiles ? 'files' : 'variables']: keys },
  };
}

export function binding({
  name,
  workload,
  services,
  detectResources,
  asFiles,
  namingStrategy,
  active,
}: BindingView): object {
  return {
    name,
    spec: {
      application: workload,
      services,
      detectBindingResources: detectResources,
      bindAsFiles: asFiles,
      namingStrategy,
    },
    status: active && {
      [asFiles ? 'bindingFiles' : 'bindingEnvVars']: active.provides,
      runningIn: active.mode && { dev: active.mode === 'Dev', deploy: active.mode === 'Deploy' },
    },
  };
}

export function bindings(views: BindingView[]): object[] {
  return views.map(binding);
}

export function bindingList({ inDevfile, all }: BindingList): object {
  return { bindingsInDevfile: unlessEmpty(inDevfile), bindings: unlessEmpty(bindings(all)) };
}
