/** `catalog list|search|describe service`. */
import { UserError } from '../../base/errors.js';
import type { KubeObject } from '../../kube/object.js';
import { splitApiVersion } from '../../services/render/binding.js';
import { type Parameter, parametersOf, type Schema } from '../../services/render/schema.js';
import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { type Catalog, chooseFromCatalog, readCatalog } from '../../services/catalog.js';
import { describeKind, type Operator, type OperatorKind } from '../../services/providers/operators.js';
import type { Offering } from '../../services/providers/provider.js';
import { openScope } from '../../services/scope.js';

export type CatalogEntry =
  | { type: 'operator'; operator: Operator }
  | {
      type: 'kind';
      operator: Operator;
      kind: OperatorKind;
      version: string;
      description: string;
      schema?: Schema;
      parameters: Parameter[];
    }
  | { type: 'offering'; offering: Offering; parametersByPlan: Parameter[][] }
  | { type: 'example'; manifest: KubeObject };

function withoutHidden(catalog: Catalog): Catalog {
  return { ...catalog, offerings: catalog.offerings.filter(({ hidden }) => !hidden) };
}

export async function listCatalog(context: Context, query: ComponentQuery): Promise<Catalog> {
  return withoutHidden(await readCatalog(context, await openScope(context, query)));
}

export async function searchCatalog(context: Context, query: ComponentQuery, term: string): Promise<Catalog> {
  const { offerings, operators } = await readCatalog(context, await openScope(context, query));
  const matches = (...texts: (string | undefined)[]): boolean =>
    texts.some((text) => text?.toLowerCase().includes(term.toLowerCase()));
  const found = withoutHidden({
    offerings: offerings.filter(({ name, displayName }) => matches(name, displayName)),
    operators: operators.filter(({ name, kinds }) => matches(name, ...kinds.map(({ kind }) => kind))),
  });
  if (found.offerings.length + found.operators.length > 0) return found;
  throw new UserError(`No service matches "${term}".`, { hint: '`odo catalog list services` shows what there is.' });
}

function describeExample(word: string, kinds: OperatorKind[]): CatalogEntry {
  const examples = kinds.flatMap(({ example }) => example ?? []);
  if (examples.length === 1) return { type: 'example', manifest: examples[0]! };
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
): Promise<CatalogEntry> {
  const scope = await openScope(context, options);
  const choice = await chooseFromCatalog(context, scope, word);
  if ('offering' in choice) {
    if (options.example) return describeExample(word, []);
    const { offering } = choice;
    return { type: 'offering', offering, parametersByPlan: offering.plans.map(({ schema }) => parametersOf(schema)) };
  }

  const { operator, kind } = choice;
  if (options.example) return describeExample(word, kind ? [kind] : operator.kinds);
  if (!kind) return { type: 'operator', operator };
  const { description = '', schema } = await describeKind(context, scope.platform, kind);
  const { version } = splitApiVersion(kind.apiVersion);
  return { type: 'kind', operator, kind, version, description, schema, parameters: parametersOf(schema) };
}
