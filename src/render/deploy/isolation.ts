import { type KubeObject, type Labels, matchesLabels } from '../../kube/object.js';
import { fitName } from '../../base/names.js';
import type { Component } from '../../component/component.js';
import { podSelectorOf, podTemplateOf } from '../../kube/pod-template.js';
import {
  type ComponentIdentity,
  componentLabels,
  componentSelector,
  LABELS,
  PROJECT_TYPE_ANNOTATION,
  withMetadata,
} from '../labels.js';
import { projectTypeOf } from '../workload.js';

/** The namespace that was deployed to. It tells which deployment owns an object that lies outside it. */
export const ORIGIN_ANNOTATION = 'odo.dev/deployed-to';

/** The name of an object that odo generates for a deployment. */
export function deployName({ name, app }: ComponentIdentity, suffix?: string): string {
  return fitName([name, app, 'deploy', suffix].filter(Boolean).join('-'));
}

export function deploySelector(component: ComponentIdentity): Labels {
  return { ...componentSelector(component), [LABELS.mode]: 'Deploy' };
}

/** Marks an object as deployed. A manifest's own `app` label is kept, since its selectors may rely on it. */
export function labelAsDeployed<T extends KubeObject>(object: T, component: Component, namespace: string): T {
  return withMetadata(object, {
    labels: { ...componentLabels(component, 'Deploy'), app: object.metadata.labels?.app ?? component.app },
    annotations: { [PROJECT_TYPE_ANNOTATION]: projectTypeOf(component.devfile), [ORIGIN_ANNOTATION]: namespace },
  });
}

function devPodLabels(component: ComponentIdentity): Labels {
  return { ...componentLabels(component, 'Dev'), [LABELS.component]: component.name };
}

/** Whether an object's selector matches the dev pod. */
export function selectsDevPod(object: KubeObject, component: ComponentIdentity): boolean {
  const selector = podSelectorOf(object);
  return !!selector && matchesLabels(devPodLabels(component), selector);
}

/** Whether the dev Deployment or Service, as any version of odo makes them, would select the object's pods. */
export function posesAsDevPod(object: KubeObject, component: ComponentIdentity): boolean {
  return podTemplateOf(object)?.metadata?.labels?.[LABELS.component] === component.name;
}

/** Adds the labels by which odo finds the pods of a deployment. */
export function withDeployedPods(original: KubeObject, component: ComponentIdentity, more: Labels = {}): KubeObject {
  const object = structuredClone(original);
  const template = podTemplateOf(object);
  if (!template) return object;
  const labels = { ...componentSelector(component), ...template.metadata?.labels, [LABELS.mode]: 'Deploy', ...more };
  template.metadata = { ...template.metadata, labels };
  return object;
}

/**
 * Keeps an object's pods out of the dev component's selectors, and the dev pod out of its own.
 * `deployment` is every object that is deployed with it.
 */
export function isolateFromDev(
  original: KubeObject,
  deployment: readonly KubeObject[],
  component: ComponentIdentity,
): KubeObject {
  const object = structuredClone(original);
  const ownValue = fitName(`${component.name}-deploy`);

  const selector = podSelectorOf(object);
  if (selector && deployment.some((other) => matchesLabels(podTemplateOf(other)?.metadata?.labels, selector))) {
    if (selector[LABELS.component] === component.name) selector[LABELS.component] = ownValue;
    if (selectsDevPod(object, component)) selector[LABELS.mode] = 'Deploy';
  }

  return withDeployedPods(object, component, posesAsDevPod(object, component) ? { [LABELS.component]: ownValue } : {});
}
