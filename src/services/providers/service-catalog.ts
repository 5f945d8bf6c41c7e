import { UserError } from '../../base/errors.js';
import { type KubeObject, TYPES } from '../../kube/object.js';
import type { Platform } from '../../platform/platform.js';
import { serviceObjectName } from '../render/record.js';
import { type Schema, withParameters } from '../render/schema.js';
import { CATALOG_TYPES, renderCatalogService } from '../render/service-catalog.js';
import { listIfAllowed } from '../cluster-kinds.js';
import { bindingSecret, type Offering, type ServicePlan, type Provider } from './provider.js';
import { conditionsOf } from '../readiness.js';

type CatalogEntry = KubeObject<
  {
    externalName: string;
    description?: string;
    externalMetadata?: { displayName?: string };
    tags?: string[];
    clusterServiceClassRef?: { name: string };
    instanceCreateParameterSchema?: Schema;
  },
  { removedFromBrokerCatalog?: boolean }
>;

function describeEntry({ spec, metadata }: CatalogEntry): ServicePlan {
  const { externalName = metadata.name, description, externalMetadata } = spec ?? {};
  return { name: externalName, displayName: externalMetadata?.displayName, description };
}

async function classes(platform: Platform): Promise<Offering[]> {
  const offered = async (type: keyof typeof CATALOG_TYPES): Promise<CatalogEntry[]> =>
    (await listIfAllowed<CatalogEntry>(platform, CATALOG_TYPES[type])).filter(
      ({ status }) => !status?.removedFromBrokerCatalog,
    );
  const [serviceClasses, plans] = await Promise.all([offered('serviceClass'), offered('plan')]);
  return serviceClasses.map((serviceClass) => ({
    ...describeEntry(serviceClass),
    source: 'catalog',
    category: serviceClass.spec?.tags?.[0] ?? 'other',
    hidden: serviceClass.spec?.tags?.includes('hidden'),
    plans: plans
      .filter(({ spec }) => spec?.clusterServiceClassRef?.name === serviceClass.metadata.name)
      .map((plan) => ({ ...describeEntry(plan), schema: plan.spec?.instanceCreateParameterSchema })),
  }));
}

export const catalogProvider: Provider = {
  offerings: (_context, { platform }) => classes(platform),

  async inspect({ platform }, { name }) {
    if (!(await platform.serves(CATALOG_TYPES.instance))) return { current: false };
    const [primary, binding] = await Promise.all([
      platform.get({ ...CATALOG_TYPES.instance, name }),
      platform.get({ ...CATALOG_TYPES.binding, name }),
    ]);
    return { primary, current: !!primary && !!binding };
  },

  async make(_context, { platform, app }, record, secrets) {
    const offering = (await classes(platform)).find(({ name }) => name === record.type);
    const plan = offering?.plans.find(({ name }) => name === record.plan);
    if (!plan) {
      const wanted = `plan "${record.plan}" of the Service Catalog's class "${record.type}"`;
      throw new UserError(`Service "${record.name}" needs ${wanted}, which this platform does not offer.`, {
        hint: 'Run `odo catalog list services` to see the available services, or `odo service delete` to remove this one from the devfile.',
      });
    }
    // In the Open Service Broker API, the plan's schema defines the parameter types. Without a schema, they are
    // strings.
    const typed = (given: Record<string, string>): object =>
      plan.schema ? (withParameters({}, plan.schema, given) as object) : given;
    for (const object of renderCatalogService(record, app, {
      plain: typed(record.parameters),
      secret: typed(secrets),
    })) {
      await platform.apply(object);
    }
  },

  async status({ platform, app }, record, strict) {
    const [secret, ...objects] = await Promise.all([
      platform.get(bindingSecret(record, app)),
      platform.get({ ...CATALOG_TYPES.instance, name: record.name }),
      platform.get({ ...CATALOG_TYPES.binding, name: record.name }),
    ]);
    if (secret) return { status: 'ProvisionedAndBound', ready: true };
    const conditions = objects.flatMap(conditionsOf);
    const failure = conditions.find(({ type, status }) => type === 'Failed' && status === 'True');
    if (failure && strict) {
      throw new UserError(
        `The broker could not provide service "${record.name}": ${failure.message ?? failure.reason}`,
        {
          hint: `Remove it with \`odo service delete ${record.name}\`, and create it with other parameters.`,
        },
      );
    }
    return { status: (failure ?? conditions[0])?.reason ?? 'Provisioning', ready: false };
  },

  objects: ({ app }, { name }) =>
    Promise.resolve([
      { ...CATALOG_TYPES.binding, name },
      { ...CATALOG_TYPES.instance, name },
      { ...TYPES.secret, name: `${serviceObjectName(name, app)}-broker` },
    ]),
};
