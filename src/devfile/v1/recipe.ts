/** The objects of a 1.0 `kubernetes` or `openshift` component, which Che calls a recipe. */
import { childOf, isList, isRecord, valueAt } from '../../base/data.js';
import type { KubeObject, Labels } from '../../kube/object.js';
import { parseYaml, parseYamlDocuments } from '../../base/yaml.js';
import { allContainers, type PodSpec } from '../../kube/pod-spec.js';
import type { Component1 } from './format.js';
import { stringifyJson } from '../../base/json.js';
import { TextBudget } from '../../base/limits.js';

export interface RecipePod {
  owner: KubeObject;
  labels: Labels;
  spec: PodSpec;
}

function mapStrings(value: unknown, change: (text: string) => unknown): unknown {
  if (isList(value)) return value.map((item) => mapStrings(item, change));
  if (!isRecord(value)) return typeof value === 'string' ? change(value) : value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, mapStrings(child, change)]));
}

/** A parameter with no default becomes a devfile variable, which the user can set with `--var`. */
function templateObjects({ objects, parameters }: Record<string, unknown>, budget: TextBudget): unknown {
  const fill = (reference: string, name: string): string => {
    const parameter = childOf(parameters, name);
    const value = childOf(parameter, 'value') as string | number | undefined;
    return parameter ? budget.spend(String(value ?? `{{${name}}}`)) : reference;
  };
  return mapStrings(objects, (text) => {
    const [, name] = /^\$\{\{(\w+)\}\}$/.exec(text) ?? [];
    if (!name) return text.replace(/\$\{(\w+)\}/g, fill);
    return parseYaml(fill(JSON.stringify(text), name), `parameter ${name}`, { placeholders: true }).value;
  });
}

function objectsIn(value: unknown, budget: TextBudget): KubeObject[] {
  if (isList(value)) return value.flatMap((item) => objectsIn(item, budget));
  if (!isRecord(value)) return [];
  if (value.kind === 'Template') return objectsIn(templateObjects(value, budget), budget);
  if (value.kind === 'List') return objectsIn(value.items, budget);
  return [{ ...value, metadata: isRecord(value.metadata) ? value.metadata : {} } as unknown as KubeObject];
}

export function readRecipe(text: string, file: string): { objects: KubeObject[]; hasTemplate: boolean } {
  const options = { asKubectl: true, placeholders: true, warn: () => undefined };
  const values = parseYamlDocuments(text, file, options).map(({ value }) => value);
  return {
    objects: objectsIn(values, new TextBudget(`The parameters of ${file} expand to`)),
    hasTemplate: stringifyJson(values).includes('"kind":"Template"'),
  };
}

/** Compares as text, since a recipe may leave a numeric label unquoted. */
export function matchesRecipeLabels(labels: Labels | undefined, selector: Labels = {}): boolean {
  return Object.entries(selector).every(([key, value]) => String(childOf(labels, key)) === value);
}

/** Checks that each standard list field of a pod, container or Service, if present, is a list of mappings. */
export function hasValidLists(owner: unknown): boolean {
  return ['containers', 'initContainers', 'volumes', 'volumeMounts', 'env', 'ports'].every((key) => {
    const list = childOf(owner, key);
    return list === undefined || (isList(list) && list.every((item) => isRecord(item) && hasValidLists(item)));
  });
}

export function podsOf(objects: KubeObject[]): RecipePod[] {
  return objects.flatMap((owner) => {
    const pod = owner.kind === 'Pod' ? owner : valueAt(owner, ['spec', 'template']);
    // A malformed pod is left unchanged, so that the API server reports the error.
    if (!valueAt(pod, ['spec', 'containers']) || !hasValidLists(childOf(pod, 'spec'))) return [];
    const labels = (valueAt(pod, ['metadata', 'labels']) ?? {}) as Labels;
    return { owner, labels, spec: childOf(pod, 'spec') as PodSpec };
  });
}

/** Che read only a Deployment's pod template, so recipes often have an old API version and no selector. */
function completeDeployment({ owner, labels }: RecipePod): void {
  if (owner.kind !== 'Deployment') return;
  owner.apiVersion = 'apps/v1';
  const spec = owner.spec as { selector?: unknown; template: { metadata?: object } };
  if (spec.selector) return;
  const matchLabels = Object.keys(labels).length > 0 ? labels : (owner.metadata.labels ?? { app: owner.metadata.name });
  spec.selector = { matchLabels };
  spec.template.metadata = { ...spec.template.metadata, labels: matchLabels };
}

/** Applies the component's `entrypoints` and `env` to its objects, in place. */
export function customize(objects: KubeObject[], { entrypoints = [], env = [] }: Component1): void {
  for (const pod of podsOf(objects)) {
    completeDeployment(pod);
    const { name, labels } = pod.owner.metadata;
    for (const container of allContainers(pod.spec)) {
      const kept = (container.env ?? []).filter((variable) => !childOf(env, variable.name));
      if (env.length > 0) container.env = [...kept, ...env];
      for (const { parentName = name, containerName = container.name, parentSelector, ...entrypoint } of entrypoints) {
        const isMeant =
          parentName === name && containerName === container.name && matchesRecipeLabels(labels, parentSelector);
        if (isMeant) Object.assign(container, entrypoint);
      }
    }
  }
}
