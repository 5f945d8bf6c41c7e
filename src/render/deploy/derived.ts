import { type KubeObject, TYPES } from '../../kube/object.js';
import { fitName, isDebugEndpoint } from '../../base/names.js';
import type { Component } from '../../component/component.js';
import { withoutCaches } from '../../devfile/caches.js';
import type { Devfile, Endpoint } from '../../devfile/model.js';
import { type ContainerComponent, leafCommands, selectCommand } from '../../devfile/query.js';
import { renderContainer, servicePortsOf } from '../container.js';
import { chooseHost, fitRouteName, type HostChoice, type HostFacts } from '../hosts.js';
import { toServiceName } from '../names.js';
import { lastingContainers } from '../pod-groups.js';
import { besideAutomounts } from '../same-node.js';
import type { PodContainer } from '../../kube/pod-spec.js';
import { declaredUrls, renderIngress, renderRoute, withPlainBackend, type DeclaredUrl } from '../urls.js';
import { deployName, deploySelector } from './isolation.js';
import { finishPod, mountsOf, type PodFacts } from './pod.js';

export interface DerivedInput extends PodFacts {
  component: Component;
  image: string;
  servesRoutes: boolean;
  hosts?: HostFacts;
}

const ROLE_LABEL = 'odo.dev/role';

/** The container that the built image replaces, which is the run command's. */
function appContainer(devfile: Devfile): ContainerComponent | undefined {
  const run = selectCommand(devfile, 'run');
  const name = run && leafCommands(devfile, run).findLast(({ exec }) => exec)?.exec?.component;
  const containers = lastingContainers(devfile);
  return containers.find((container) => container.name === name) ?? containers[0];
}

function servedEndpoints(source: ContainerComponent | undefined): Endpoint[] {
  const endpoints = source?.container.endpoints ?? [];
  return endpoints.filter((endpoint) => endpoint.exposure !== 'none' && !isDebugEndpoint(endpoint));
}

/** The port of the first URL from `odo url create`, else of the first public endpoint, else of the first endpoint. */
export function appPort({ devfile, settings }: Component): number | undefined {
  const endpoints = servedEndpoints(appContainer(devfile));
  const portOf = (name: string): number | undefined => endpoints.find((endpoint) => endpoint.name === name)?.targetPort;
  const stated = settings.Url?.map(({ Name, Port }) => portOf(Name) ?? Port).find(Boolean);
  return stated ?? (endpoints.find(({ exposure }) => exposure !== 'internal') ?? endpoints[0])?.targetPort;
}

/** A container with no sources and no command is a sidecar that the app needs, such as a database. */
function sidecarsOf(devfile: Devfile, app: ContainerComponent): ContainerComponent[] {
  return lastingContainers(devfile).filter(({ name, container }) => {
    const runsCommands = devfile.commands?.some(({ exec, apply }) => (exec ?? apply)?.component === name);
    return name !== app.name && container.mountSources === false && !container.dedicatedPod && !runsCommands;
  });
}

function renderApp({ component, image }: DerivedInput, app: ContainerComponent): PodContainer {
  const endpoints = servedEndpoints(app);
  const env = app.container.env?.filter(({ name }) => name !== 'DEBUG_PORT');
  const source = { ...app, container: { ...app.container, image, endpoints, env } };
  const container = renderContainer(component, source, { volumeMounts: mountsOf(app) });
  const probed = endpoints.find(({ targetPort, protocol }) => targetPort === appPort(component) && protocol !== 'udp');
  // The probe makes the rollout wait until the app listens.
  const probe = probed && { readinessProbe: { tcpSocket: { port: probed.targetPort }, periodSeconds: 1 } };
  return { ...probe, ...container };
}

/** The URLs of the container that is deployed. */
function deployedUrls(component: Component): DeclaredUrl[] {
  const endpoints = servedEndpoints(appContainer(component.devfile));
  return declaredUrls(component).filter(({ endpoint }) => endpoints.some(({ name }) => name === endpoint.name));
}

/** An endpoint's first URL is named after the endpoint, and each further one after itself. */
function deployedNameOf(component: Component, { name, endpoint }: DeclaredUrl): { stem: string; objectName: string } {
  const shared = deployedUrls(component).filter((url) => url.endpoint.name === endpoint.name);
  const isFirst = shared[0]?.name === name && !shared.some((url) => url.name === endpoint.name);
  const stem = isFirst ? endpoint.name : name;
  return { stem, objectName: fitName(deployName(component, stem), 50) };
}

function deployedHostOf(component: Component, url: DeclaredUrl, facts: HostFacts = {}): HostChoice {
  const { name, path, settings } = url;
  const { stem, objectName } = deployedNameOf(component, url);
  const [label, domain] = [fitName(`${stem}-deploy`), settings?.Host ?? ''];
  const isGeneric = stem !== name || !!settings?.UniqueHost;
  return chooseHost({ component, mode: 'Deploy', objectName, label, domain, path, isGeneric }, facts);
}

/** The host of each deployed Ingress, by the name of its URL. */
export function deployedHosts(component: Component, facts: HostFacts): [string, HostChoice][] {
  return deployedUrls(component)
    .filter(({ kind }) => kind === 'ingress')
    .map((url) => [url.name, deployedHostOf(component, url, facts)]);
}

function renderUrl({ component, servesRoutes, hosts }: DerivedInput, url: DeclaredUrl, service: string): KubeObject[] {
  const metadata = { name: deployedNameOf(component, url).objectName, annotations: url.endpoint.annotation };
  if (url.kind === 'route') {
    return servesRoutes ? [renderRoute(url, { ...metadata, name: fitRouteName(metadata, hosts) }, service, hosts)] : [];
  }

  return renderIngress(url, metadata, service, deployedHostOf(component, url, hosts));
}

/** The Deployment, Service and URLs of a component whose devfile brings no manifest. */
export function renderDerived(input: DerivedInput): KubeObject[] {
  const { component } = input;
  const source = appContainer(component.devfile) ?? { name: 'app', container: { image: input.image } };
  const app = withoutCaches(component.devfile, source);
  const sidecars = sidecarsOf(component.devfile, app);
  const containers = sidecars.map((source) => {
    const { command, args } = source.container;
    return renderContainer(component, source, { command, args, volumeMounts: mountsOf(source) });
  });
  const own = { containers: [renderApp(input, app), ...containers] };
  const pod = besideAutomounts(finishPod(component, [app, ...sidecars], own, input), input.automounts);

  const name = deployName(component);
  const selector = { ...deploySelector(component), [ROLE_LABEL]: 'app' };
  const labels = { ...pod.metadata?.labels, ...selector };
  const deployment = {
    ...TYPES.deployment,
    metadata: { name, annotations: app.container.annotation?.deployment },
    spec: { selector: { matchLabels: selector }, template: { ...pod, metadata: { ...pod.metadata, labels } } },
  };
  const endpoints = servedEndpoints(app);
  if (endpoints.length === 0) return [deployment];

  const urls = deployedUrls(component);
  const service = {
    ...TYPES.service,
    metadata: { name: toServiceName(name), annotations: withPlainBackend(app.container.annotation?.service, urls) },
    spec: { selector, ports: servicePortsOf(endpoints) },
  };
  return [deployment, service, ...urls.flatMap((url) => renderUrl(input, url, service.metadata.name))];
}
