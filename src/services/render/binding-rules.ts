/** `service.binding` annotations, by which an object or its CRD says where its connection details are. */
import { childOf, isRecord } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import type { KubeObject } from '../../kube/object.js';
import { evaluatePath } from './json-path.js';
import type { Data } from './secrets.js';
import { valueText } from './text-of.js';

const PREFIX = 'service.binding';
export const PROVISIONED_ANNOTATION = 'servicebinding.io/provisioned-service';

export interface BindingRule {
  /** Empty when each value is named after its own key. */
  name: string;
  /** The value itself, when there is no `path`. */
  literal?: string;
  path?: string;
  objectType?: string;
  elementType?: string;
  sourceKey?: string;
  sourceValue?: string;
  optional: boolean;
}

/** A provisioned service names the Secret that has its connection details. */
export const PROVISIONED_RULE: BindingRule = {
  name: '',
  path: '{.status.binding.name}',
  objectType: 'Secret',
  optional: false,
};

function parseRule(name: string, text: string): BindingRule {
  const options = text.split(/,\s*(?=(?:path|objectType|elementType|sourceKey|sourceValue|optional)=)/);
  const fields = new Map(options.map((option) => [option.split('=')[0], option.slice(option.indexOf('=') + 1)]));
  if (!text.includes('path=')) return { name, literal: text, optional: false };
  return {
    name,
    path: fields.get('path'),
    objectType: fields.get('objectType'),
    elementType: fields.get('elementType'),
    sourceKey: fields.get('sourceKey'),
    sourceValue: fields.get('sourceValue'),
    optional: fields.get('optional') === 'true',
  };
}

export function rulesOf(annotations: Record<string, string> = {}): BindingRule[] {
  return Object.entries(annotations)
    .filter(([key]) => key === PREFIX || key.startsWith(`${PREFIX}/`))
    .map(([key, text]) => parseRule(key.slice(PREFIX.length + 1), text));
}

/** Parses binding rules in the syntax of a ClusterServiceVersion's descriptors: `service.binding:name:option=value`. */
export function descriptorRules(path: string, descriptors: string[] = []): BindingRule[] {
  const objectType = descriptors.map((text) => /io\.kubernetes:(Secret|ConfigMap)$/.exec(text)?.[1]).find(Boolean);
  return descriptors
    .filter((text) => text === PREFIX || text.startsWith(`${PREFIX}:`))
    .map((text) => {
      const [, name = objectType ? '' : path.split('.').at(-1)!, ...options] = text.split(':');
      const fields = [`path={.${path}}`, ...(objectType ? [`objectType=${objectType}`] : []), ...options];
      return parseRule(name, fields.join(','));
    });
}

/** Nested values get names joined by `_`. */
function flatten(name: string, value: unknown): [string, Buffer][] {
  if (value === undefined || value === null) return [];
  if (!isRecord(value) && !Array.isArray(value)) return [[name, Buffer.from(valueText(value))]];
  return Object.entries(value).flatMap(([key, inner]) => flatten(name ? `${name}_${key}` : key, inner));
}

function shape({ elementType, sourceKey = '', sourceValue }: BindingRule, found: unknown[]): unknown {
  const items = found.flat();
  if (elementType === 'sliceOfStrings') return items.map((item) => (sourceValue ? childOf(item, sourceValue) : item));
  if (elementType !== 'sliceOfMaps') return found.length === 1 ? found[0] : found;
  const keyed = items.map((item, index) => [
    valueText(childOf(item, sourceKey) ?? index),
    childOf(item, sourceValue ?? ''),
  ]);
  return Object.fromEntries(keyed);
}

/** The Secret or ConfigMap in which a rule finds its values, if it names one. */
export function referenceOf(rule: BindingRule, object: KubeObject): { kind: string; name: string } | undefined {
  if (!rule.path || (rule.objectType !== 'Secret' && rule.objectType !== 'ConfigMap')) return undefined;
  const [name] = evaluatePath(object, rule.path);
  return name ? { kind: rule.objectType, name: valueText(name) } : undefined;
}

/**
 * Returns the values that a rule selects, or undefined if they do not exist yet.
 * @param referenced the data of the object that `referenceOf` named
 */
export function applyRule(rule: BindingRule, object: KubeObject, referenced?: Data): Data | undefined {
  if (rule.objectType === 'Secret' || rule.objectType === 'ConfigMap') {
    const key = rule.sourceKey ?? rule.sourceValue;
    if (!key) return referenced;
    const value = referenced?.get(key);
    return value && new Map([[rule.name || key, value]]);
  }
  const found = rule.path ? evaluatePath(object, rule.path) : [rule.literal];
  if (found.length === 0) return undefined;
  const data = new Map(flatten(rule.name, shape(rule, found)));
  if (!data.has('')) return data;
  throw new UserError(
    `The annotation ${PREFIX} of ${object.kind}/${object.metadata.name} selects a single value but gives it no name.`,
    {
      hint: `Rename the annotation to ${PREFIX}/<name>.`,
    },
  );
}
