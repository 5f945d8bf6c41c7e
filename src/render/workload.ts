import type { Deployment } from '../kube/kinds.js';
import { type KubeObject, type Labels, TYPES } from '../kube/object.js';
import type { Component } from '../component/component.js';
import { hostnamesOf } from '../devfile/hostnames.js';
import type { Devfile, Endpoint } from '../devfile/model.js';
import { withConfigVersion } from './config-version.js';
import { servicePortsOf } from './container.js';
import { digestOf } from './digest.js';
import type { RenderInput } from './input.js';
import {
  basedPodSelector,
  componentLabels,
  componentSelector,
  LABELS,
  PROJECT_TYPE_ANNOTATION,
  RESOLVE_IMAGE_NAMES,
  type ComponentIdentity,
} from './labels.js';
import { componentLabelOf, findForPod, toServiceName, workloadName } from './names.js';
import type { PodGroup } from './pod-groups.js';
import type { PodTemplate } from '../kube/pod-spec.js';
import { type DeclaredUrl, declaredUrls, toLoopbackUrl, URLS_ANNOTATION, withPlainBackend } from './urls.js';

/** What the Service Binding Operator reads, to link another component to this one. */
const BINDING_ANNOTATIONS = {
  'service.binding/backend_ip': 'path={.spec.clusterIP}',
  'service.binding/backend_port': 'path={.spec.ports},elementType=sliceOfMaps,sourceKey=name,sourceValue=port',
};

export function projectTypeOf({ metadata }: Devfile): string {
  return metadata?.projectType || metadata?.language || 'Not available';
}

/** OpenShift's console picks the component's icon by this value. */
function runtimeLabel({ metadata }: Devfile): Labels {
  const runtime = (metadata?.projectType || metadata?.language || '')
    .toLowerCase()
    .replace(/^\.|\.$/g, 'dot')
    .replace(/^#|#$/g, 'sharp')
    .replace(/[^a-z0-9._-]+/g, '-')
    .slice(0, 63)
    .replace(/^[._-]+|[._-]+$/g, '');
  return runtime ? { [LABELS.runtime]: runtime } : {};
}

/** Narrower than the selector of odo 2 and 3, so that two applications can have components of the same name. */
export function podSelector(component: ComponentIdentity, { dedicated }: { dedicated?: string } = {}): Labels {
  return {
    ...componentSelector(component),
    [LABELS.component]: componentLabelOf(component, dedicated),
    ...(dedicated && { [LABELS.dedicatedPod]: dedicated }),
  };
}

function baseOf({ base }: RenderInput, { dedicated }: Pick<PodGroup, 'dedicated'>): RenderInput['base'] {
  return dedicated ? undefined : base;
}

function selectorOf(input: RenderInput, group: Pick<PodGroup, 'dedicated'>): Labels {
  return baseOf(input, group) ? basedPodSelector(input.component) : podSelector(input.component, group);
}

function newNameOf({ component, base }: RenderInput, { dedicated }: PodGroup): string {
  const name = workloadName(component, dedicated);
  return base?.freeName(name) ?? name;
}

function labelsOf(component: Component, group: PodGroup): Labels {
  return { ...componentLabels(component, 'Dev'), ...runtimeLabel(component.devfile), ...podSelector(component, group) };
}

function annotationsOf({ members }: PodGroup, place: 'deployment' | 'service'): Record<string, string> {
  return Object.fromEntries(members.flatMap(({ container }) => Object.entries(container.annotation?.[place] ?? {})));
}

export function urlsOf(component: Component, { members }: PodGroup): DeclaredUrl[] {
  return declaredUrls(component).filter(({ endpoint }) => members.some(({ name }) => name === endpoint.container));
}

export function renderDeployment(input: RenderInput, group: PodGroup, template: PodTemplate): Deployment {
  const { component, onCluster, vcsUri, config, existing = [] } = input;
  const base = baseOf(input, group);
  const current = findForPod<Deployment>(existing, TYPES.deployment, component, group.dedicated);
  const { pod, annotations } = config ? withConfigVersion(template, current, config) : { pod: template };
  const matchLabels = selectorOf(input, group);
  const selector = (base ? undefined : current?.spec?.selector) ?? { matchLabels };
  const labels = labelsOf(component, group);
  const podLabels = {
    ...(base?.podLabels(labels) ?? labels),
    ...pod.metadata?.labels,
    ...matchLabels,
    ...selector.matchLabels,
  };
  // Upgrading odo must not replace the pod.
  delete podLabels[LABELS.version];
  podLabels[LABELS.podTemplate] = digestOf(base ? [pod, podLabels] : pod);

  return {
    ...TYPES.deployment,
    metadata: {
      name: current?.metadata.name ?? newNameOf(input, group),
      labels,
      annotations: {
        [PROJECT_TYPE_ANNOTATION]: projectTypeOf(component.devfile),
        ...RESOLVE_IMAGE_NAMES,
        ...(vcsUri && { 'app.openshift.io/vcs-uri': vcsUri }),
        ...(!onCluster && { [URLS_ANNOTATION]: JSON.stringify(urlsOf(component, group).map(toLoopbackUrl)) }),
        ...annotations,
        ...base?.annotations,
        ...annotationsOf(group, 'deployment'),
      },
    },
    spec: {
      replicas: 1,
      revisionHistoryLimit: 1,
      strategy: { type: 'Recreate' },
      selector,
      template: { metadata: { ...pod.metadata, labels: podLabels }, spec: pod.spec },
    },
  };
}

function exposedEndpoints({ members }: PodGroup): Endpoint[] {
  return members.flatMap(({ container }) => container.endpoints ?? []).filter(({ exposure }) => exposure !== 'none');
}

function serviceSpec(input: RenderInput, group: PodGroup, endpoints: Endpoint[]): object {
  return {
    selector: selectorOf(input, group),
    ports: servicePortsOf(endpoints),
  };
}

/** A pod without ports gets no Service. */
export function renderService(input: RenderInput, group: PodGroup): KubeObject | undefined {
  const { component, existing = [] } = input;
  const endpoints = exposedEndpoints(group);
  if (endpoints.length === 0) return undefined;
  const current = findForPod(existing, TYPES.service, component, group.dedicated);
  return {
    ...TYPES.service,
    metadata: {
      name: current?.metadata.name ?? toServiceName(newNameOf(input, group)),
      labels: labelsOf(component, group),
      annotations: withPlainBackend(
        { ...BINDING_ANNOTATIONS, ...annotationsOf(group, 'service') },
        urlsOf(component, group),
      ),
    },
    spec: serviceSpec(input, group, endpoints),
  };
}

/** Converting from devfile 1.0 shortens an endpoint's name, and keeps the whole one in an attribute. */
function discoverableName({ name, attributes }: Endpoint): string {
  return typeof attributes?.discoverableAs === 'string' ? attributes.discoverableAs : name;
}

/** A `discoverable` endpoint is reached under its own name, as in Che. */
export function renderDiscoverableServices(input: RenderInput, group: PodGroup): KubeObject[] {
  return exposedEndpoints(group)
    .filter(({ attributes }) => attributes?.discoverable === true || attributes?.discoverable === 'true')
    .map((endpoint) => ({
      ...TYPES.service,
      metadata: { name: toServiceName(discoverableName(endpoint)), labels: componentLabels(input.component, 'Dev') },
      spec: serviceSpec(input, group, [endpoint]),
    }));
}

/**
 * A headless Service for each name of `dev.odo.hostnames`. Such a name is the pod's own address, so it works on every
 * port. Nor does Kubernetes make variables of it, such as `DB_PORT=tcp://…`, which an application may take for its own.
 */
export function renderHostnames(input: RenderInput, others: readonly KubeObject[]): KubeObject[] {
  const { component } = input;
  const isFree = (name: string): boolean =>
    !others.some(({ kind, metadata }) => kind === TYPES.service.kind && metadata.name === name);
  return hostnamesOf(component.devfile)
    .filter(isFree)
    .map((name) => ({
      ...TYPES.service,
      metadata: { name, labels: componentLabels(component, 'Dev') },
      spec: { clusterIP: 'None', selector: selectorOf(input, {}), publishNotReadyAddresses: true },
    }));
}
