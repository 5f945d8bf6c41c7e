/** Gathers what an object offers to its clients, by the rules of the Service Binding Operator. */
import { valueAt } from '../../base/data.js';
import { isSecretOrConfigMap, TYPES, type KubeObject } from '../../kube/object.js';
import type { Platform } from '../../platform/platform.js';
import {
  applyRule,
  type BindingRule,
  descriptorRules,
  PROVISIONED_ANNOTATION,
  PROVISIONED_RULE,
  referenceOf,
  rulesOf,
} from '../render/binding-rules.js';
import { knownRules } from '../render/known-rules.js';
import { type Data, dataOf, toData } from '../render/secrets.js';
import type { Context } from '../../base/context.js';
import { definitionOf, isCustomType, listIfAllowed } from '../cluster-kinds.js';

export interface Gathered {
  data: Data;
  /** A value that the object's binding rules refer to, but that does not exist yet. */
  lacking?: string;
  /** The same for a rule that odo knows by the kind. It may not fit how this resource is set up, so it fails no push. */
  expected?: string;
}

const OWNED_TYPES = [TYPES.service, TYPES.route, TYPES.configMap, TYPES.secret];

function ownedData(object: KubeObject): Data {
  if (isSecretOrConfigMap(object)) return dataOf(object);
  const key = object.kind === TYPES.route.kind ? 'host' : 'clusterIP';
  const value = valueAt(object, ['spec', key]);
  return toData(typeof value === 'string' && value !== 'None' ? { [key]: value } : {});
}

async function fromOwned(platform: Platform, owner: KubeObject): Promise<Gathered> {
  const objects = (await Promise.all(OWNED_TYPES.map((type) => listIfAllowed(platform, type)))).flat();
  const owned = objects.filter(({ metadata }) =>
    metadata.ownerReferences?.some(({ uid }) => uid === owner.metadata.uid),
  );
  return { data: new Map(owned.flatMap((object) => [...ownedData(object)])) };
}

async function fromRule(platform: Platform, object: KubeObject, rule: BindingRule): Promise<Gathered> {
  const reference = referenceOf(rule, object);
  const referenced = reference && (await platform.get({ apiVersion: 'v1', ...reference }));
  const data = applyRule(rule, object, referenced && dataOf(referenced));
  if (data || rule.optional) return { data: data ?? toData({}) };
  const key = referenced ? `key "${rule.sourceKey ?? rule.sourceValue}" in ` : '';
  return { data: new Map(), lacking: reference ? `${key}${reference.kind} "${reference.name}"` : rule.path };
}

async function operatorRules(platform: Platform, object: KubeObject): Promise<BindingRule[]> {
  const { findOwnedDefinition } = await import('../providers/operators.js');
  const { specDescriptors = [], statusDescriptors = [] } = (await findOwnedDefinition(platform, object)) ?? {};
  return [
    ...specDescriptors.flatMap((field) => descriptorRules(`spec.${field.path}`, field['x-descriptors'])),
    ...statusDescriptors.flatMap((field) => descriptorRules(`status.${field.path}`, field['x-descriptors'])),
  ];
}

async function rulesFor(
  context: Context,
  platform: Platform,
  object: KubeObject,
): Promise<{ known: BindingRule[]; declared: BindingRule[] }> {
  if (!isCustomType(object)) return { known: [], declared: rulesOf(object.metadata.annotations) };
  const ofKind = (await definitionOf(context, platform, object))?.metadata.annotations;
  const annotations = { ...ofKind, ...object.metadata.annotations };
  const isProvisioned = !!valueAt(object, ['status', 'binding']) || annotations[PROVISIONED_ANNOTATION] === 'true';
  const stated = [...(isProvisioned ? [PROVISIONED_RULE] : []), ...rulesOf(annotations)];
  const known = isProvisioned || rulesOf(ofKind).length > 0 ? [] : knownRules(object);
  return {
    known: known.filter(({ name }) => !stated.some((rule) => rule.name === name)),
    // ClusterServiceVersions are large, so they are read only if no other source has rules.
    declared: stated.length > 0 ? stated : await operatorRules(platform, object),
  };
}

export async function gatherFrom(
  context: Context,
  platform: Platform,
  object: KubeObject,
  detectResources: boolean,
): Promise<Gathered> {
  if (isSecretOrConfigMap(object)) return { data: dataOf(object) };
  const [owned, rules] = await Promise.all([
    detectResources ? fromOwned(platform, object) : { data: new Map() },
    rulesFor(context, platform, object),
  ]);
  const follow = (list: BindingRule[]): Promise<Gathered[]> =>
    Promise.all(list.map((rule) => fromRule(platform, object, rule)));
  const [known, declared] = await Promise.all([follow(rules.known), follow(rules.declared)]);
  // A plain Service has no rules, and is reached at its address.
  const own = { data: object.kind === TYPES.service.kind ? ownedData(object) : toData({}) };
  const parts: Gathered[] = [own, owned, ...known, ...declared];
  return {
    data: new Map(parts.flatMap(({ data }) => [...data])),
    lacking: declared.find(({ lacking }) => lacking)?.lacking,
    expected: known.find(({ lacking }) => lacking)?.lacking,
  };
}
