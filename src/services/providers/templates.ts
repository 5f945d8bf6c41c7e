import { valueAt } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import type { Cluster } from '../../cluster/cluster.js';
import { hasStatus } from '../../cluster/errors.js';
import { hidingValuesOf } from '../../kube/secret-values.js';
import { describeObject, hasLabels, refOf, TYPES, type KubeObject, type ObjectRef } from '../../kube/object.js';
import { withMetadata } from '../../render/labels.js';
import { recordMetadata, serviceLabels, type ServiceRecord } from '../render/record.js';
import { secretOf } from '../render/secrets.js';
import {
  exposedData,
  processTemplate,
  type Template,
  TEMPLATE_TYPE,
  TEMPLATE_NAMESPACE,
  templateSchema,
} from '../render/template.js';
import { clusterOf, listIfAllowed, platformIn } from '../cluster-kinds.js';
import { bindingSecret, DEFAULT_PLAN, type Offering, type Provider } from './provider.js';
import type { ServiceScope } from '../scope.js';
import { isObjectRef, isListOf, readAnnotation } from '../../kube/stored-json.js';

/** This annotation on the service's Secret lists the objects that the template created. */
const OBJECTS = 'odo.dev/service-objects';
const WORKLOAD_KINDS = ['Deployment', 'DeploymentConfig', 'StatefulSet'];

function offeringOf(template: Template): Offering {
  const { name, annotations = {} } = template.metadata;
  const tags = annotations.tags?.split(',').map((tag) => tag.trim()) ?? [];
  return {
    name,
    source: 'template',
    displayName: annotations['openshift.io/display-name'],
    description: annotations.description,
    category: tags[0] || 'other',
    hidden: tags.includes('hidden'),
    plans: [{ name: DEFAULT_PLAN, description: 'Default plan', schema: templateSchema(template) }],
  };
}

async function madeObjects({ platform, app }: ServiceScope, record: ServiceRecord): Promise<ObjectRef[]> {
  const primary = await platform.get(bindingSecret(record, app));
  return readAnnotation(primary, OBJECTS, isListOf(isObjectRef)) ?? [];
}

async function refuseClashes(
  { platform, app }: ServiceScope,
  record: ServiceRecord,
  objects: KubeObject[],
): Promise<void> {
  const named = objects.filter(({ metadata }) => metadata.name);
  const present = await Promise.all(named.map((object) => platform.get(refOf(object))));
  const clash = present.find((object) => object && !hasLabels(object, serviceLabels(record.name, app)));
  if (!clash) return;
  throw new UserError(`Template "${record.type}" would replace ${describeObject(clash)}, which already exists.`, {
    hint: `Choose another service name, or rename its objects with -p: see \`odo catalog describe service ${record.type}\`.`,
  });
}

/**
 * Creates the object, as `oc new-app` does. Server-side apply would refuse what Templates often have: a retired field
 * such as a container's `capabilities`, or a variable that is listed twice.
 */
async function instantiate(cluster: Cluster, object: KubeObject): Promise<KubeObject> {
  try {
    return await cluster.create(object);
  } catch (error) {
    if (!hasStatus(error, 409)) throw error;
    // An interrupted attempt has left it, perhaps with another password.
    return cluster.patch(refOf(object), object).catch(hidingValuesOf(object));
  }
}

export const templateProvider: Provider = {
  async offerings(context, scope) {
    if (!(await scope.platform.serves(TEMPLATE_TYPE))) return [];
    const shared = await platformIn(context, scope.platform, TEMPLATE_NAMESPACE);
    return (await listIfAllowed<Template>(shared, TEMPLATE_TYPE)).map(offeringOf);
  },

  // A template is processed only once, because processing it again would generate different passwords.
  async inspect({ platform, app }, record) {
    const primary = await platform.get(bindingSecret(record, app));
    return { primary, current: !!primary };
  },

  async make(context, scope, record, secrets) {
    const { platform, app } = scope;
    const reference = { ...TEMPLATE_TYPE, name: record.type, namespace: TEMPLATE_NAMESPACE };
    const template = (await platform.serves(TEMPLATE_TYPE)) && (await platform.get<Template>(reference));
    if (!template) {
      throw new UserError(
        `Service "${record.name}" needs the OpenShift Template "${record.type}", which this platform does not offer.`,
        {
          hint: 'Run `odo catalog list services` to see the available services, or `odo service delete` to remove this one from the devfile.',
        },
      );
    }
    const objects = processTemplate(template, { ...record.parameters, ...secrets }, serviceLabels(record.name, app));
    await refuseClashes(scope, record, objects);
    const primary = (made: KubeObject[]): KubeObject =>
      withMetadata(secretOf(recordMetadata(record, app), exposedData(made)), {
        annotations: { [OBJECTS]: JSON.stringify(made.map(refOf)) },
      });
    const cluster = await clusterOf(context, platform);
    const made: KubeObject[] = [];
    try {
      for (const object of objects) made.push(await instantiate(cluster, object));
      await platform.apply(primary(made));
    } catch (error) {
      await Promise.allSettled(made.map((object) => platform.delete(refOf(object))));
      throw error;
    }
  },

  async status(scope, record) {
    const references = (await madeObjects(scope, record)).filter(({ kind }) => WORKLOAD_KINDS.includes(kind));
    const workloads = await Promise.all(references.map((reference) => scope.platform.get(reference)));
    const ready = workloads.every(
      (workload) => valueAt(workload, ['spec', 'replicas']) === 0 || !!valueAt(workload, ['status', 'readyReplicas']),
    );
    return { status: ready ? 'ProvisionedAndBound' : 'Provisioning', ready };
  },

  async workloads(scope, record) {
    return (await madeObjects(scope, record)).filter(({ kind }) => kind === TYPES.deployment.kind);
  },

  async objects(scope, record) {
    return [...(await madeObjects(scope, record)).reverse(), bindingSecret(record, scope.app)];
  },
};
