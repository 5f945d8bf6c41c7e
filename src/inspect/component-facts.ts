import { ODO_API_VERSION } from '../base/api-version.js';
import { unlessEmpty } from '../base/data.js';
import type { Deployment } from '../kube/kinds.js';
import type { Labels } from '../kube/object.js';
import type { Component } from '../component/component.js';
import { containersOf } from '../devfile/query.js';
import { labelOf, LABELS, PROJECT_TYPE_ANNOTATION } from '../render/labels.js';
import { projectTypeOf } from '../render/workload.js';

export type ComponentState = 'Pushed' | 'Not Pushed' | 'Unknown';

interface Variable {
  name: string;
  value?: string;
}

/** odo 2's `Component`. `More` is what one command adds to its `spec`. */
export interface ComponentDocument<More = object> {
  kind: 'Component';
  apiVersion: string;
  metadata: { name: string; namespace?: string; creationTimestamp: null; labels?: Labels; annotations?: Labels };
  spec: { app?: string; type?: string; env?: Variable[] } & More;
  status: { state: ComponentState; context?: string; linkedServices?: object[] };
}

/** Each once, in order of first appearance. */
export function distinctVariables(variables: Variable[]): Variable[] | undefined {
  const first = variables.filter(({ name }, index) => variables.findIndex((other) => other.name === name) === index);
  return unlessEmpty(first.map(({ name, value }) => ({ name, value })));
}

export function localDocument(component: Component, state: ComponentState, namespace?: string): ComponentDocument {
  const { name, app, project = namespace, devfile } = component;
  const env = distinctVariables(containersOf(devfile).flatMap(({ container }) => container.env ?? []));
  return {
    kind: 'Component',
    apiVersion: ODO_API_VERSION,
    metadata: { name, namespace: project, creationTimestamp: null },
    spec: { app, type: projectTypeOf(devfile), env },
    status: { state },
  };
}

export function pushedDocument(deployment: Deployment, namespace: string): ComponentDocument {
  const variables = deployment.spec?.template.spec.containers.flatMap(({ env }) => env ?? []) ?? [];
  return {
    kind: 'Component',
    apiVersion: ODO_API_VERSION,
    metadata: { name: componentNameOf(deployment), namespace, creationTimestamp: null },
    spec: {
      app: labelOf(deployment, LABELS.partOf),
      type: typeOfObject(deployment),
      env: distinctVariables(variables.filter(({ name }) => !name.startsWith('ODO_'))),
    },
    status: { state: 'Pushed' },
  };
}

export function componentNameOf({ metadata }: Pick<Deployment, 'metadata'>): string {
  return metadata.labels?.[LABELS.instance] || metadata.name;
}

/** odo 2.0 kept the type in a label. */
export function typeOfObject({ metadata }: Pick<Deployment, 'metadata'>): string {
  return metadata.annotations?.[PROJECT_TYPE_ANNOTATION] || metadata.labels?.['app.kubernetes.io/name'] || 'Unknown';
}
