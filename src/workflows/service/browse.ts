/** `catalog list|search|describe service`, as odo's JSON documents. */
import { UserError } from '../../base/errors.js';
import type { KubeObject } from '../../kube/object.js';
import { splitApiVersion } from '../../services/render/binding.js';
import type { ServiceSource } from '../../services/render/record.js';
import { type Parameter, parametersOf, type Schema } from '../../services/render/schema.js';
import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { type Catalog, catalogWords, chooseFromCatalog, readCatalog } from '../../services/catalog.js';
import { document, type Document } from './document.js';
import { CSV, describeKind, type Operator, type OperatorKind } from '../../services/providers/operators.js';
import type { Offering, Plan } from '../../services/providers/provider.js';
import { openScope } from '../../services/scope.js';

export type { Parameter };

type ServiceType = Document & {
  spec: { hidden: boolean; planList: string[]; source: ServiceSource; displayName?: string; description?: string };
};

export interface CatalogList extends Document {
  services: { items: ServiceType[] };
  operators: { items: KubeObject[] };
  /** Also those that OLM did not install. */
  operatorKinds: { name: string; kinds: string[] }[];
}

export type CatalogDescription =
  | {
      operator: Document & {
        spec: { displayName: string; description: string; crds: { kind: string; description: string }[] };
      };
    }
  | {
      kind: Document & {
        spec: { kind: string; version: string; description: string; displayName: string; schema?: Schema };
      };
      parameters: Parameter[];
    }
  | { offering: ServiceType & { spec: { plans: Plan[] } }; parameters: Parameter[][] }
  | { example: Document & { spec: KubeObject } };

function serviceType({ name, hidden = false, plans, source, displayName, description }: Offering): ServiceType {
  const spec = { hidden, planList: plans.map((plan) => plan.name), source, displayName, description };
  return { ...document('ServiceType', name), spec };
}

function catalogList({ offerings, operators }: Catalog): CatalogList {
  const csvs = operators.flatMap(({ csv }) => csv ?? []);
  const csvList = { kind: `${CSV.kind}List`, apiVersion: CSV.apiVersion, metadata: {}, items: csvs };
  return {
    ...document('List'),
    services: { ...document('List'), items: offerings.filter(({ hidden }) => !hidden).map(serviceType) },
    operators: csvList,
    operatorKinds: operators.map(({ name, kinds }) => ({ name, kinds: kinds.map(({ kind }) => kind) })),
  };
}

export async function listCatalog(context: Context, query: ComponentQuery): Promise<CatalogList> {
  return catalogList(await readCatalog(context, await openScope(context, query)));
}

export async function searchCatalog(context: Context, query: ComponentQuery, term: string): Promise<CatalogList> {
  const { offerings, operators } = await readCatalog(context, await openScope(context, query));
  const matches = (...texts: (string | undefined)[]): boolean =>
    texts.some((text) => text?.toLowerCase().includes(term.toLowerCase()));
  const found = catalogList({
    offerings: offerings.filter(({ name, displayName }) => matches(name, displayName)),
    operators: operators.filter(({ name, kinds }) => matches(name, ...kinds.map(({ kind }) => kind))),
  });
  if (found.services.items.length + found.operatorKinds.length > 0) return found;
  throw new UserError(`No service matches "${term}".`, { hint: '`odo catalog list services` shows what there is.' });
}

export async function completeCatalog(context: Context, query: ComponentQuery): Promise<string[]> {
  return catalogWords(await readCatalog(context, await openScope(context, query)));
}

function describeOperator({ name, csv, kinds }: Operator): CatalogDescription {
  const { displayName = name, description = '' } = csv?.spec ?? {};
  const crds = kinds.map(({ kind, owned }) => ({ kind, description: owned?.description ?? '' }));
  return { operator: { ...document('ServiceList', name), spec: { displayName, description, crds } } };
}

function describeExample(word: string, kinds: OperatorKind[]): CatalogDescription {
  const examples = kinds.flatMap(({ example }) => example ?? []);
  if (examples.length === 1) return { example: { ...document('OperatorExample'), spec: examples[0]! } };
  if (examples.length === 0) {
    throw new UserError(`${word} comes with no example.`, { hint: 'Leave out --example to see its parameters.' });
  }
  throw new UserError(`${word} has several examples.`, {
    hint: `Name one: ${examples.map(({ kind }) => `${word}/${kind}`).join(', ')}.`,
  });
}

export async function describeFromCatalog(
  context: Context,
  options: ComponentQuery & { example?: boolean },
  word: string,
): Promise<CatalogDescription> {
  const scope = await openScope(context, options);
  const choice = await chooseFromCatalog(context, scope, word);
  if ('offering' in choice) {
    if (options.example) return describeExample(word, []);
    const { plans } = choice.offering;
    const type = serviceType(choice.offering);
    return {
      offering: { ...type, spec: { ...type.spec, plans } },
      parameters: plans.map(({ schema }) => parametersOf(schema)),
    };
  }

  const { operator, kind } = choice;
  if (options.example) return describeExample(word, kind ? [kind] : operator.kinds);
  if (!kind) return describeOperator(operator);
  const { description = '', schema } = await describeKind(context, scope.platform, kind);
  const { version } = splitApiVersion(kind.apiVersion);
  const spec = { kind: kind.kind, version, description, displayName: kind.owned?.displayName ?? kind.kind, schema };
  return { kind: { ...document('Service', `${operator.name}/${kind.kind}`), spec }, parameters: parametersOf(schema) };
}
