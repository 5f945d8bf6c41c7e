/** Finds the operators that OLM installed. An operator known only by its CRDs is named after its API group. */
import { isList, isRecord, tryParseJson } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { isSameKind, type KubeObject, type ObjectType } from '../../kube/object.js';
import { didYouMean } from '../../base/suggest.js';
import type { Platform } from '../../platform/platform.js';
import { isBinding, splitApiVersion } from '../render/binding.js';
import type { Schema } from '../render/schema.js';
import type { Context } from '../../base/context.js';
import { customKinds, listIfAllowed, schemaOf } from '../cluster-kinds.js';

const CSV: ObjectType = { apiVersion: 'operators.coreos.com/v1alpha1', kind: 'ClusterServiceVersion' };

interface Descriptor {
  path: string;
  displayName?: string;
  description?: string;
  'x-descriptors'?: string[];
}

interface OwnedDefinition {
  /** `<plural>.<group>` */
  name: string;
  version: string;
  kind: string;
  displayName?: string;
  description?: string;
  specDescriptors?: Descriptor[];
  statusDescriptors?: Descriptor[];
}

type Csv = KubeObject<
  { displayName?: string; description?: string; customresourcedefinitions?: { owned?: OwnedDefinition[] } },
  { phase?: string }
>;

export interface OperatorKind extends ObjectType {
  owned?: OwnedDefinition;
  example?: KubeObject;
}

export interface Operator {
  name: string;
  csv?: Csv;
  kinds: OperatorKind[];
}

function examplesOf({ metadata }: Csv): KubeObject[] {
  // If one operator's annotation is invalid, only its examples are lost and the catalog is still listed.
  const examples = tryParseJson(metadata.annotations?.['alm-examples'] ?? '[]');
  return isList(examples) ? (examples.filter(isRecord) as KubeObject[]) : [];
}

function operatorOf(csv: Csv): Operator {
  const examples = examplesOf(csv);
  const kinds = (csv.spec?.customresourcedefinitions?.owned ?? []).map((owned): OperatorKind => {
    const apiVersion = `${owned.name.slice(owned.name.indexOf('.') + 1)}/${owned.version}`;
    const example = examples.find((object) => object.kind === owned.kind && object.apiVersion === apiVersion);
    return { apiVersion, kind: owned.kind, owned, example };
  });
  // A kind is listed once per version. The version that has an example is the one that the operator recommends.
  const best = (kind: OperatorKind): OperatorKind | undefined =>
    kinds.find((other) => isSameKind(kind, other) && other.example) ?? kinds.find((other) => isSameKind(kind, other));
  return { name: csv.metadata.name, csv, kinds: kinds.filter((kind) => best(kind) === kind && !isBinding(kind)) };
}

async function installedOperators(platform: Platform): Promise<Operator[]> {
  const csvs = await listIfAllowed<Csv>(platform, CSV);
  return csvs.filter(({ status }) => status?.phase === 'Succeeded').map(operatorOf);
}

export async function findOwnedDefinition(platform: Platform, type: ObjectType): Promise<OwnedDefinition | undefined> {
  return (await installedOperators(platform)).flatMap(({ kinds }) => kinds).find((kind) => isSameKind(kind, type))
    ?.owned;
}

export async function listOperators(context: Context, platform: Platform): Promise<Operator[]> {
  const [installed, served] = await Promise.all([installedOperators(platform), customKinds(context, platform)]);
  const groups = new Map<string, OperatorKind[]>();
  for (const { apiVersion, kind } of served) {
    if (installed.some(({ kinds }) => kinds.some((owned) => isSameKind(owned, { apiVersion, kind })))) continue;
    const { group } = splitApiVersion(apiVersion);
    groups.set(group, [...(groups.get(group) ?? []), { apiVersion, kind }]);
  }
  return [...installed, ...[...groups].map(([name, kinds]) => ({ name, kinds }))];
}

/** Finds an operator by its name, with or without the version suffix. */
export function findOperator(operators: Operator[], name: string): Operator | undefined {
  return (
    operators.find((operator) => operator.name === name) ??
    operators.find((operator) => operator.csv && operator.name.replace(/\.v?\d.*$/, '') === name)
  );
}

export function findKind({ name, kinds }: Operator, wanted: string): OperatorKind {
  const found = kinds.find(({ kind }) => kind.toLowerCase() === wanted.toLowerCase());
  if (found) return found;
  const names = kinds.map(({ kind }) => kind);
  throw new UserError(`The operator ${name} has no kind "${wanted}".`, {
    hint: didYouMean(wanted, names) ?? `Its kinds are: ${names.join(', ')}.`,
  });
}

const DESCRIPTOR_TYPES: [RegExp, string][] = [
  [/:podCount$/, 'integer'],
  [/:number$/, 'number'],
  [/:(booleanSwitch|checkbox)$/, 'boolean'],
  [/:(resourceRequirements|updateStrategy|nodeAffinity|podAffinity|podAntiAffinity)$/, 'object'],
];

/** Descriptors name only the fields that a console shows, so other fields stay allowed. */
function descriptorSchema(descriptors: Descriptor[]): Schema {
  const open = (): Schema => ({ type: 'object', properties: {}, additionalProperties: true });
  const root = open();
  for (const { path, displayName, description, 'x-descriptors': hints = [] } of descriptors) {
    if (!/^[a-z]\w*(\.[a-z]\w*)*$/i.test(path)) continue;
    let schema = root;
    for (const key of path.split('.')) {
      Object.assign(schema, { ...open(), properties: { [key]: {}, ...schema.properties } });
      schema = schema.properties![key]!;
    }
    const type = DESCRIPTOR_TYPES.find(([pattern]) => hints.some((hint) => pattern.test(hint)))?.[1];
    Object.assign(schema, { type: schema.type ?? type ?? 'string', title: displayName, description });
  }
  return root;
}

/** Returns the schema of the kind's `spec` from the CRD, or else builds one from the operator's descriptors. */
export async function describeKind(
  context: Context,
  platform: Platform,
  kind: OperatorKind,
): Promise<{ description?: string; schema?: Schema }> {
  const whole = await schemaOf(context, platform, kind);
  const spec = whole?.properties?.spec;
  const descriptors = kind.owned?.specDescriptors;
  return {
    description: kind.owned?.description ?? whole?.description,
    schema: spec?.properties || !descriptors ? spec : descriptorSchema(descriptors),
  };
}
