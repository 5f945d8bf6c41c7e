import { unlessEmpty } from '../base/data.js';
import type { ComponentHealth } from '../base/health.js';
import type { Deployment } from '../kube/kinds.js';
import type { Labels } from '../kube/object.js';
import type { Component } from '../component/component.js';
import { containersOf, endpointsOf } from '../devfile/query.js';
import { hideInheritedValues } from '../render/base/record.js';
import type { PodEnvVar } from '../kube/pod-spec.js';
import { labelOf, LABELS, PROJECT_TYPE_ANNOTATION } from '../render/labels.js';
import { projectTypeOf } from '../render/workload.js';
import { declaredUrls } from '../render/urls.js';

export type ComponentState = 'Pushed' | 'Not Pushed' | 'Unknown';

interface Variable {
  name: string;
  value?: string;
  /** In place of a value: where the pod gets it. */
  valueFrom?: PodEnvVar['valueFrom'];
}

/** What the listing commands know of a component. */
export interface ComponentFacts {
  name: string;
  namespace?: string;
  app?: string;
  type?: string;
  env?: Variable[];
  state: ComponentState;
  /** Of a pushed component. */
  health?: ComponentHealth;
}

/** Each once, in order of first appearance. */
export function distinctVariables(variables: Variable[]): Variable[] | undefined {
  const first = variables.filter(({ name }, index) => variables.findIndex((other) => other.name === name) === index);
  return unlessEmpty(first.map(({ name, value, valueFrom }) => ({ name, value, valueFrom })));
}

export function localFacts(component: Component, state: ComponentState, namespace?: string): ComponentFacts {
  const { name, app, project = namespace, devfile } = component;
  const env = distinctVariables(containersOf(devfile).flatMap(({ container }) => container.env ?? []));
  return { name, namespace: project, app, type: projectTypeOf(devfile), env, state };
}

export interface ListedComponent extends ComponentFacts {
  labels?: Labels;
  annotations?: Labels;
  urlNames?: string[];
  volumeNames?: string[];
  ports?: string[];
  folder?: string;
}

export function pushedFacts(deployment: Deployment, namespace: string): ComponentFacts {
  const variables =
    hideInheritedValues(deployment).spec?.template.spec.containers.flatMap(({ env }) => env ?? []) ?? [];
  return {
    name: componentNameOf(deployment),
    namespace,
    app: labelOf(deployment, LABELS.partOf),
    type: typeOfObject(deployment),
    env: distinctVariables(variables.filter(({ name }) => !name.startsWith('ODO_'))),
    state: 'Pushed',
  };
}

export function componentNameOf({ metadata }: Pick<Deployment, 'metadata'>): string {
  return metadata.labels?.[LABELS.instance] || metadata.name;
}

/** odo 2.0 kept the type in a label. */
export function typeOfObject({ metadata }: Pick<Deployment, 'metadata'>): string {
  return metadata.annotations?.[PROJECT_TYPE_ANNOTATION] || metadata.labels?.['app.kubernetes.io/name'] || 'Unknown';
}

export function createdFacts(component: Component, state: ComponentState): ListedComponent {
  const { devfile } = component;
  return {
    ...localFacts(component, state),
    urlNames: unlessEmpty(declaredUrls(component).map(({ endpoint }) => endpoint.name)),
    volumeNames: unlessEmpty(devfile.components?.filter(({ volume }) => volume).map(({ name }) => name)),
    ports: unlessEmpty([...new Set(endpointsOf(devfile).map(({ targetPort }) => String(targetPort)))]),
  };
}
