/** Lists the services that the platform offers, and finds the one that a command-line argument names. */
import { UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { CATALOG_TYPES } from './render/service-catalog.js';
import type { Context } from '../base/context.js';
import { builtinOfferings } from './providers/builtin.js';
import { findKind, findOperator, listOperators, type Operator, type OperatorKind } from './providers/operators.js';
import type { Offering, ServicePlan } from './providers/provider.js';
import { providerOf } from './providers/provider-of.js';
import type { ServiceScope } from './scope.js';

export interface Catalog {
  offerings: Offering[];
  operators: Operator[];
}

export type CatalogChoice = { offering: Offering } | { operator: Operator; kind?: OperatorKind };

export async function readCatalog(context: Context, scope: ServiceScope): Promise<Catalog> {
  const { platform } = scope;
  if (!platform.can.useKubernetesApi) return { offerings: builtinOfferings, operators: [] };
  // If the Service Catalog is installed, a broker already offers the templates through it.
  const offered = async (): Promise<Offering[]> => {
    const provider = await providerOf((await platform.serves(CATALOG_TYPES.serviceClass)) ? 'catalog' : 'template');
    return provider.offerings(context, scope);
  };
  const [offerings, operators] = await Promise.all([offered(), listOperators(context, platform)]);
  return { offerings: [...builtinOfferings, ...offerings.sort((a, b) => a.name.localeCompare(b.name))], operators };
}

/** Returns the full form of every name that `chooseFromCatalog` accepts. */
export function catalogWords({ offerings, operators }: Catalog): string[] {
  return [
    ...offerings.filter(({ hidden }) => !hidden).map(({ name }) => name),
    ...operators.flatMap(({ name, kinds }) => kinds.map(({ kind }) => `${name}/${kind}`)),
  ];
}

function byKindAlone({ operators }: Catalog, word: string): CatalogChoice | undefined {
  const matches = operators.flatMap((operator) =>
    operator.kinds.filter(({ kind }) => kind.toLowerCase() === word.toLowerCase()).map((kind) => ({ operator, kind })),
  );
  if (matches.length < 2) return matches[0];
  throw new UserError(`Several operators provide the kind ${word}.`, {
    hint: `Specify one of: ${matches.map(({ operator, kind }) => `${operator.name}/${kind.kind}`).join(', ')}.`,
  });
}

/**
 * @param word a type of service, an operator, `operator/Kind`, or a kind alone
 * @param preferCluster takes the cluster's class before the built-in service of the same name
 */
export async function chooseFromCatalog(
  context: Context,
  scope: ServiceScope,
  word: string,
  preferCluster = false,
): Promise<CatalogChoice> {
  const builtin = builtinOfferings.find(({ name }) => name === word);
  if (builtin && !preferCluster) return { offering: builtin };

  const catalog = await readCatalog(context, scope);
  const offering = catalog.offerings.findLast(({ name }) => name === word);
  if (offering) return { offering };
  const [operatorName = '', kind] = word.split(/\/(.*)/);
  const operator = findOperator(catalog.operators, operatorName);
  if (operator) return { operator, kind: kind ? findKind(operator, kind) : undefined };
  const chosen = byKindAlone(catalog, word);
  if (chosen) return chosen;

  const kinds = catalog.operators.flatMap(({ name, kinds }) => [name, ...kinds.map(({ kind }) => kind)]);
  throw new UserError(`There is no service or operator "${word}" in the catalog.`, {
    hint:
      didYouMean(word, [...catalogWords(catalog), ...kinds]) ??
      'Run `odo catalog list services` to see the available services.',
  });
}

export function choosePlan({ name, plans }: Offering, wanted?: string): ServicePlan {
  const plan = wanted ? plans.find((candidate) => candidate.name === wanted) : plans.length === 1 && plans[0];
  if (plan) return plan;
  const names = plans.map((candidate) => candidate.name).join(', ') || 'it has none';
  throw new UserError(wanted ? `Service ${name} has no plan "${wanted}".` : `Service ${name} needs a plan.`, {
    hint: `Choose one with --plan: ${names}.`,
  });
}
