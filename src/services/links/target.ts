/** Resolves the argument of `odo link` to a target. */
import { UserError } from '../../base/errors.js';
import type { Service } from '../../kube/kinds.js';
import { type KubeObject, TYPES } from '../../kube/object.js';
import { isDnsLabel } from '../../base/names.js';
import { didYouMean } from '../../base/suggest.js';
import { appSelector, labelOf, LABELS } from '../../render/labels.js';
import type { Binding } from '../render/binding.js';
import { variableName } from '../render/link-data.js';
import { type Context, warn } from '../../base/context.js';
import { isCalled, listInstances, pickInstance, resourceOf, type ServiceInstance, wordsFor } from '../instances.js';
import { bindingSecret } from '../providers/provider.js';
import { savedManifests } from '../saved.js';
import type { ServiceScope } from '../scope.js';
import { checkPort, findComponentService, likelyPorts } from './component-offer.js';
import { devDeployment } from './pushed.js';

export interface LinkTarget extends Pick<Binding, 'services' | 'component' | 'port' | 'service'> {
  /** Follows the component's name in the link's default name. */
  suffix: string;
  /** The naming strategy for variables, set where odo 2.5's `<KIND>_<KEY>` would give meaningless names. */
  namingStrategy?: string;
  instance?: ServiceInstance;
  /** Whether the target exists only in the devfile. The next push creates it. */
  onlySaved?: boolean;
}

const PLAIN_TYPES = [TYPES.secret, TYPES.configMap, TYPES.service];

function componentTarget(context: Context, component: string, service: Service, wanted?: number): LinkTarget {
  const ports = likelyPorts(service);
  if (wanted !== undefined) checkPort(component, service, wanted);
  else if (ports.length > 1) {
    warn(context, `Component "${component}" exposes ports ${ports.join(', ')}; the link uses port ${ports[0]}.`, {
      hint: 'Choose another port with --port.',
    });
  }
  const { name } = service.metadata;
  return { component, port: wanted ?? ports[0], suffix: name, services: [{ ...TYPES.service, name, id: name }] };
}

function objectTarget({ apiVersion, kind, metadata: { name } }: KubeObject): LinkTarget {
  return {
    suffix: `${kind}-${name}`,
    services: [{ apiVersion, kind, name, id: name }],
    namingStrategy: apiVersion === 'v1' && kind !== TYPES.service.kind ? 'none' : undefined,
  };
}

function instanceTarget(instance: ServiceInstance, app: string): LinkTarget {
  const { record, name, type } = instance;
  const common = { instance, onlySaved: !instance.stored };
  if (!record) return { ...objectTarget(resourceOf(instance)), ...common };
  return {
    ...common,
    service: name,
    suffix: name === type ? name : `${type}-${name}`,
    services: [{ ...bindingSecret(record, app), id: name }],
    namingStrategy: record.source === 'builtin' ? `${variableName(name)}_{{ .name | upper }}` : 'none',
  };
}

async function plainTarget({ platform, component }: ServiceScope, word: string): Promise<LinkTarget | undefined> {
  const saved = component ? savedManifests(component).others.map(({ object }) => object) : [];
  for (const type of PLAIN_TYPES) {
    const spelt = [...word.split('/'), word.replace(/\.\w+$/, '')].find(
      (name) => name !== word && isCalled(word, name, type.kind),
    );
    const name = spelt ?? (type === TYPES.secret ? word : '');
    if (!/^[a-z0-9][-.a-z0-9]*$/.test(name)) continue;
    const stored = await platform.get({ ...type, name });
    const object = stored ?? saved.find(({ kind, metadata }) => kind === type.kind && metadata.name === name);
    if (object) return { ...objectTarget(object), onlySaved: !stored };
  }
  return undefined;
}

/** Looks for a component first, then a service, then a Secret, ConfigMap or Service. */
export async function findLinkTarget(
  context: Context,
  scope: ServiceScope,
  word: string,
  port?: number,
): Promise<LinkTarget | undefined> {
  const { platform, app, component } = scope;
  if (isDnsLabel(word) && word !== component?.name) {
    const service = await findComponentService(platform, { name: word, app });
    if (service) return componentTarget(context, word, service, port);
  }
  const instance = pickInstance(await listInstances(context, scope), word);
  const target = instance ? instanceTarget(instance, app) : await plainTarget(scope, word);
  if (!target && word === component?.name) throw new UserError(`Component "${word}" cannot be linked to itself.`);
  if (target && port !== undefined)
    throw new UserError(`--port applies only to links to components, and "${word}" is not a component.`);
  return target;
}

export async function targetWords(context: Context, scope: ServiceScope): Promise<string[]> {
  const [services, instances] = await Promise.all([
    scope.platform.list(TYPES.service, appSelector(scope.app)),
    listInstances(context, scope),
  ]);
  const components = services.flatMap((service) => labelOf(service, LABELS.instance) ?? []);
  return [...new Set([...components.filter((name) => name !== scope.component?.name), ...wordsFor(instances)])];
}

export async function missingTarget(context: Context, scope: ServiceScope, word: string): Promise<UserError> {
  const { platform, app } = scope;
  if (isDnsLabel(word) && (await devDeployment(platform, { name: word, app }))) {
    return new UserError(`Component "${word}" exposes no port to link to.`, {
      hint: 'Give one of its containers an endpoint, as `odo config set Ports 8080` does, and push it.',
    });
  }
  return new UserError(`Application "${app}" in ${platform.namespace} has no pushed component or service "${word}".`, {
    hint:
      didYouMean(word, await targetWords(context, scope)) ??
      'Run `odo list` and `odo service list` to see the existing components and services.',
  });
}
