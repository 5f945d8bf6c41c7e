import release from 'virtual:release';
import { hasLabels, type KubeObject, type Labels } from '../kube/object.js';

export interface ComponentIdentity {
  name: string;
  app: string;
}

export type Mode = 'Dev' | 'Deploy';

export const LABELS = {
  instance: 'app.kubernetes.io/instance',
  partOf: 'app.kubernetes.io/part-of',
  managedBy: 'app.kubernetes.io/managed-by',
  version: 'app.kubernetes.io/managed-by-version',
  mode: 'odo.dev/mode',
  runtime: 'app.openshift.io/runtime',
  /** On the dev Deployment, its pod, its Service and its claims. */
  component: 'component',
  /** Names the container of a `dedicatedPod`. */
  dedicatedPod: 'odo.dev/dedicated-pod',
  /** These two find a dev pod that is made from a workload, whose Service may need or forbid any of the usual labels. */
  devName: 'odo.dev/component',
  devApp: 'odo.dev/application',
  /** A hash of the template that a pod was made from. */
  podTemplate: 'odo.dev/pod-template',
  /** On the objects of a `kubernetes` or `openshift` component. */
  manifest: 'odo.dev/manifest',
  storage: 'app.kubernetes.io/storage-name',
  /** odo's first spelling of `storage`, which every version sets. */
  plainStorage: 'storage-name',
  sourceClaim: 'odo-source-pvc',
  url: 'odo.openshift.io/url-name',
  link: 'app.kubernetes.io/link-name',
} as const;

export const PROJECT_TYPE_ANNOTATION = 'odo.dev/project-type';
/** On a dev Deployment: the workload that its pod is made from. */
export const WORKLOAD_ANNOTATION = 'odo.dev/workload';

/** Lets OpenShift take an image's name for that of an ImageStream of the project. */
export const RESOLVE_IMAGE_NAMES = { 'alpha.image.policy.openshift.io/resolve-names': '*' };

/** The labels of every object that odo makes for a component. */
export function componentLabels(component: ComponentIdentity, mode: Mode): Labels {
  return {
    app: component.app,
    ...componentSelector(component),
    [LABELS.version]: `v${release.version}`,
    [LABELS.mode]: mode,
  };
}

export const MANAGED_BY_ODO: Labels = { [LABELS.managedBy]: 'odo' };

export function isManagedByOdo(object: KubeObject): boolean {
  return hasLabels(object, MANAGED_BY_ODO);
}

/** Finds the objects of an application's components and services. */
export function appSelector(app: string): Labels {
  return { [LABELS.partOf]: app, ...MANAGED_BY_ODO };
}

/** Finds a component's objects of either mode, also those that odo 2 or 3 made. */
export function componentSelector({ name, app }: ComponentIdentity): Labels {
  return { [LABELS.instance]: name, ...appSelector(app) };
}

/** Finds the dev pod of a component that has `dev.odo.workload`. */
export function basedPodSelector({ name, app }: ComponentIdentity): Labels {
  return { [LABELS.devName]: name, [LABELS.devApp]: app };
}

export function labelOf(object: KubeObject, label: string): string | undefined {
  return object.metadata.labels?.[label];
}

/** An object with no mode label is a dev object: odo 2 set none, and labelled only what it pushed. */
export function modeOf(object: KubeObject): Mode {
  return labelOf(object, LABELS.mode) === 'Deploy' ? 'Deploy' : 'Dev';
}

export function isDevObjectOf(object: KubeObject, component: ComponentIdentity): boolean {
  return hasLabels(object, componentSelector(component)) && modeOf(object) === 'Dev';
}

export function withMetadata<T extends KubeObject>(
  object: T,
  { labels, annotations }: { labels?: Labels; annotations?: Record<string, string> },
): T {
  const metadata = { ...object.metadata };
  if (labels) metadata.labels = { ...metadata.labels, ...labels };
  if (annotations) metadata.annotations = { ...metadata.annotations, ...annotations };
  return { ...object, metadata };
}
