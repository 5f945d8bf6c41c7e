/** The fields of a devfile and of a URL's settings that can be without effect. */
import { isDebugEndpoint } from '../../base/names.js';
import type { UrlSettings } from '../../component/component.js';
import type { DevfileComponent, Endpoint } from '../../devfile/model.js';
import { containersOf, isAutomatic, mountsSources } from '../../devfile/query.js';
import { eventCommands } from '../pod-groups.js';
import { type DeclaredUrl, declaredUrls } from '../urls.js';
import type { Rule, PushFacts } from './rule.js';

const lacks = ({ platform }: PushFacts, what: string): string => `the ${platform.name} platform has no ${what}`;
const isTrue = (value: unknown): boolean => value === true || value === 'true';
const isWeb = ({ protocol }: { protocol?: string }): boolean => protocol !== 'tcp' && protocol !== 'udp';

function isMounted({ name }: DevfileComponent, { component }: PushFacts): boolean {
  return containersOf(component.devfile).some(({ container }) =>
    container.volumeMounts?.some((each) => each.name === name),
  );
}

function hasService({ name, container }: DevfileComponent, { component }: PushFacts): boolean {
  return containersOf(component.devfile)
    .filter((other) => (container?.dedicatedPod ? other.name === name : !other.container.dedicatedPod))
    .some((other) => other.container.endpoints?.some(({ exposure }) => exposure !== 'none'));
}

function unappliedAtPreStart({ name }: DevfileComponent, { component }: PushFacts): string | false {
  const isNamed = eventCommands(component.devfile, 'preStart').some(({ apply }) => apply?.component === name);
  return isNamed && '`preStart` applies only containers and manifests';
}

function unusedEndpoints(each: DevfileComponent, { component }: PushFacts): string | false {
  const { endpoints = [] } = each.kubernetes ?? each.openshift ?? {};
  // Converting from devfile 1.0 adds a Service for each discoverable one.
  const isUnused = endpoints.some(({ attributes }) => !attributes?.discoverable);
  return isUnused && isAutomatic(component.devfile, each) && "odo publishes and forwards only a container's endpoints";
}

export const COMPONENT_RULES: Rule<DevfileComponent>[] = [
  ...['memoryLimit', 'cpuLimit'].map((key): Rule<DevfileComponent> => ({
    field: `container.${key}`,
    weight: 'aside',
    why: (_, situation) => !situation.platform.can.runImages && lacks(situation, 'limits'),
  })),
  {
    field: 'container.sourceMapping',
    weight: 'limit',
    why: ({ container }) => !!container && !mountsSources(container) && 'the container does not mount the sources',
    hint: 'Give it `mountSources: true`.',
  },
  {
    field: 'container.annotation.service',
    weight: 'fault',
    why: (each, situation) => !hasService(each, situation) && 'the pod has no Service',
    hint: 'Add an endpoint whose `exposure` is not `none`.',
  },
  {
    field: 'volume',
    weight: 'limit',
    why: (each, situation) => !isMounted(each, situation) && 'no container mounts it',
    hint: "Name it in a container's `volumeMounts`.",
  },
  ...['kubernetes', 'openshift'].map((kind): Rule<DevfileComponent> => ({
    field: `${kind}.endpoints`,
    weight: 'limit',
    why: unusedEndpoints,
    hint: 'Put a Service or an Ingress in the manifest.',
  })),
  {
    field: 'image',
    weight: 'fault',
    why: (each, situation) => !each.image?.autoBuild && unappliedAtPreStart(each, situation),
    hint: 'Give it `autoBuild: true`, which builds it before the pod starts.',
  },
  { field: 'helm', weight: 'fault', why: unappliedAtPreStart, hint: '`odo deploy` installs charts.' },
  {
    field: 'helm',
    weight: 'aside',
    why: (each, { component }) =>
      !each.helm?.deployByDefault && isAutomatic(component.devfile, each) && 'only `odo deploy` installs charts',
  },
];

function urlsAt({ name }: Endpoint, { component }: PushFacts): DeclaredUrl[] {
  return declaredUrls(component).filter(({ endpoint }) => endpoint.name === name);
}

export const ENDPOINT_RULES: Rule<Endpoint>[] = [
  {
    field: 'exposure',
    weight: 'limit',
    why: (endpoint, situation) =>
      situation.platform.can.routeByHost &&
      endpoint.exposure === 'public' &&
      !isWeb(endpoint) &&
      !isDebugEndpoint(endpoint) &&
      'an Ingress or Route carries only HTTP',
    hint: 'Other pods reach the port through the Service.',
  },
  {
    field: 'protocol',
    weight: 'limit',
    why: ({ protocol, exposure = 'public' }, { platform }) =>
      protocol === 'udp' &&
      exposure === 'public' &&
      platform.can.runImages &&
      !platform.can.routeByHost &&
      'odo publishes only TCP ports on this machine',
  },
  {
    field: 'secure',
    weight: 'aside',
    why: ({ secure }, { platform }) => secure && !platform.can.routeByHost && 'only an Ingress or Route adds TLS',
  },
  {
    field: 'annotation',
    weight: 'limit',
    why: (endpoint, situation) =>
      situation.platform.can.routeByHost
        ? urlsAt(endpoint, situation).length === 0 && 'it goes on an Ingress or Route, and the endpoint has none'
        : lacks(situation, 'Ingresses or Routes'),
  },
  {
    field: 'attributes.discoverable',
    weight: 'fault',
    why: ({ attributes, exposure }) =>
      isTrue(attributes?.discoverable) && exposure === 'none' && 'its `exposure` is `none`',
    hint: 'Make that `internal`.',
  },
  {
    field: 'attributes.cookiesAuthEnabled',
    weight: 'limit',
    why: (endpoint, situation) =>
      isTrue(endpoint.attributes?.cookiesAuthEnabled) &&
      situation.platform.can.routeByHost &&
      urlsAt(endpoint, situation).length > 0 &&
      'odo puts no login in front of a URL',
    hint: 'To keep it private, give it `exposure: internal`.',
  },
];

export interface UrlEntry {
  settings: UrlSettings;
  /** Absent if the entry matches no endpoint. */
  url?: DeclaredUrl;
}

const onRoute = ({ url }: UrlEntry): string | false => url?.kind === 'route' && 'the URL is not an Ingress';

export const URL_RULES: Rule<UrlEntry>[] = [
  {
    field: 'Name',
    weight: 'fault',
    why: ({ url }) => !url && 'the devfile has no public endpoint for it',
    hint: 'Remove it with `odo url delete`, or make it again with `odo url create`.',
  },
  { field: 'Host', weight: 'fault', why: onRoute, hint: 'Set `Kind: ingress`.' },
  {
    field: 'Host',
    weight: 'limit',
    why: ({ url }, situation) => {
      if (url?.kind !== 'ingress') return false;
      return situation.platform.can.routeByHost
        ? !isWeb(url) && 'an Ingress carries only HTTP'
        : lacks(situation, 'Ingresses');
    },
  },
  { field: 'IngressClass', weight: 'fault', why: onRoute, hint: 'Give it a `Host`.' },
  {
    field: 'TLSSecret',
    weight: 'fault',
    why: (entry) => onRoute(entry) || (entry.url?.secure === false && 'the URL is not secure'),
    hint: 'Make it again with `odo url create --host DOMAIN --secure --tls-secret NAME --force`.',
  },
  {
    field: 'ExposedPort',
    weight: 'limit',
    why: (_, { platform }) => platform.can.routeByHost && 'a cluster publishes no port of this machine',
    hint: '`odo watch --port-forward LOCAL:PORT` chooses the port of a forward.',
  },
];
