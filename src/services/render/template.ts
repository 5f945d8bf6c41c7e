/** OpenShift Templates as services: their parameters, their objects, and the values that they expose. */
import { isRecord } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { TextBudget } from '../../base/limits.js';
import { type KubeObject, type Labels, type ObjectType, TYPES } from '../../kube/object.js';
import { withMetadata } from '../../render/labels.js';
import { evaluatePath } from './json-path.js';
import type { Schema } from './schema.js';
import { type Data, dataOf, DIGITS, LETTERS, randomText, textsOf } from './secrets.js';
import { valueText } from './text-of.js';

export const TEMPLATE_TYPE: ObjectType = { apiVersion: 'template.openshift.io/v1', kind: 'Template' };
export const TEMPLATE_NAMESPACE = 'openshift';

interface TemplateParameter {
  name: string;
  displayName?: string;
  description?: string;
  value?: string;
  generate?: string;
  from?: string;
  required?: boolean;
}

export interface Template extends KubeObject {
  parameters?: TemplateParameter[];
  objects?: KubeObject[];
  labels?: Labels;
}

/** Older templates give these kinds the apiVersion `v1`, under which servers no longer serve them. */
const LEGACY_GROUPS = new Map([
  ['DeploymentConfig', 'apps.openshift.io'],
  ['BuildConfig', 'build.openshift.io'],
  ['Build', 'build.openshift.io'],
  ['ImageStream', 'image.openshift.io'],
  ['ImageStreamTag', 'image.openshift.io'],
  ['Route', 'route.openshift.io'],
  ['Template', 'template.openshift.io'],
  ['Role', 'authorization.openshift.io'],
  ['RoleBinding', 'authorization.openshift.io'],
]);

const SYMBOLS = '~!@#$%^&*()-_+={}[]\\|<,>.?/"\';:`';
const CLASSES: Record<string, string> = { w: `${LETTERS}${DIGITS}_`, d: DIGITS, a: LETTERS + DIGITS, A: SYMBOLS };

export function templateSchema({ parameters = [] }: Template): Schema {
  const property = ({ displayName, description, value }: TemplateParameter): Schema => ({
    type: 'string',
    title: displayName,
    description,
    default: value || undefined,
  });
  return {
    type: 'object',
    properties: Object.fromEntries(parameters.map((parameter) => [parameter.name, property(parameter)])),
    required: parameters.filter(({ required, generate }) => required && !generate).map(({ name }) => name),
  };
}

function characterRange(first: string, last: string): string {
  const start = first.charCodeAt(0);
  return Array.from({ length: last.charCodeAt(0) - start + 1 }, (_, step) => String.fromCharCode(start + step)).join(
    '',
  );
}

/** `user[A-Z0-9]{3}` becomes `user43U`. */
function generate(expression: string): string {
  return expression.replace(/\[([^\]]+)\]\{(\d{1,3})\}/g, (_, ranges: string, length: string) => {
    const alphabet = ranges.replace(/\\([wdaA])|(.)-(.)/g, (_, name?: string, first = '', last = '') =>
      name ? CLASSES[name]! : characterRange(first as string, last as string),
    );
    if (!alphabet) throw new UserError(`The template cannot generate a value from "${expression}".`);
    return randomText(alphabet, Number(length));
  });
}

function substitute(value: unknown, valueOf: (name: string) => string | undefined): unknown {
  if (Array.isArray(value)) return value.map((item) => substitute(item, valueOf));
  const fill = (text: string): string => text.replace(/\$\{(\w+)\}/g, (whole, name: string) => valueOf(name) ?? whole);
  if (isRecord(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [fill(key), substitute(item, valueOf)]));
  }
  if (typeof value !== 'string') return value;
  const bare = valueOf(/^\$\{\{(\w+)\}\}$/.exec(value)?.[1] ?? '');
  if (bare === undefined) return fill(value);
  try {
    return JSON.parse(bare);
  } catch {
    return bare;
  }
}

/** Does the same as `oc process`. Each call generates new random values. */
export function processTemplate(template: Template, given: Record<string, string>, labels: Labels): KubeObject[] {
  const values = new Map(
    (template.parameters ?? []).map(({ name, value, generate: generator, from = '' }) => [
      name,
      given[name] ?? (value || (generator === 'expression' ? generate(from) : '')),
    ]),
  );
  const budget = new TextBudget("The Template's parameters expand to");
  const valueOf = (name: string): string | undefined => {
    const value = values.get(name);
    return value && budget.spend(value);
  };
  const allLabels = { ...(substitute(template.labels, valueOf) as Labels | undefined), ...labels };
  return (substitute(template.objects ?? [], valueOf) as KubeObject[]).map((object) => {
    const group = object.apiVersion === 'v1' ? LEGACY_GROUPS.get(object.kind) : undefined;
    const apiVersion = group ? `${group}/v1` : object.apiVersion;
    const metadata = { ...object.metadata, namespace: undefined };
    return withMetadata({ ...object, apiVersion, metadata }, { labels: allLabels });
  });
}

/**
 * Returns the values that `template.openshift.io/expose-<key>` annotations select. If there are none, returns the data
 * of the Secrets among the objects.
 */
export function exposedData(objects: KubeObject[]): Data {
  const exposed: Data = new Map();
  for (const object of objects) {
    const isSecret = object.kind === TYPES.secret.kind;
    for (const [annotation, path] of Object.entries(object.metadata.annotations ?? {})) {
      const [, encoded, key] = /^template\.openshift\.io\/(base64-)?expose-(.+)$/.exec(annotation) ?? [];
      if (!key) continue;
      const [value] = evaluatePath(isSecret && !encoded ? { ...object, data: textsOf(dataOf(object)) } : object, path);
      if (value !== undefined) exposed.set(key, Buffer.from(valueText(value)));
    }
  }
  if (exposed.size > 0) return exposed;
  return new Map(objects.filter(({ kind }) => kind === TYPES.secret.kind).flatMap((secret) => [...dataOf(secret)]));
}
