import type { Display } from '../ui/ui.js';
import type { Parameter } from '../services/render/schema.js';
import type { ServiceItem } from '../services/status.js';
import type { Catalog } from '../services/catalog.js';
import type { CatalogEntry } from '../workflows/service/browse.js';

const firstLine = (text = ''): string => text.trim().split('\n')[0] ?? '';

export function catalogTables(catalog: Catalog): Display {
  const rows = catalog.offerings.map(({ name, plans, source, description }) => [
    name,
    plans.map((plan) => plan.name).join(','),
    source,
    firstLine(description).slice(0, 60),
  ]);
  const operators = catalog.operators.map(({ name, kinds }) => [name, kinds.map(({ kind }) => kind).join(', ')]);
  return [
    rows.length > 0 ? ['Services', { columns: ['NAME', 'PLANS', 'SOURCE', 'DESCRIPTION'], rows }] : undefined,
    rows.length > 0 && operators.length > 0 ? '' : undefined,
    operators.length > 0 ? ['Operators', { columns: ['NAME', 'CRDs'], rows: operators }] : undefined,
  ];
}

function parameterLines(parameters: Parameter[]): Display {
  if (parameters.length === 0) return 'It describes no parameters.';
  const lines = parameters.map(({ path, schema, required }) => {
    const type = schema.type === 'array' ? `[]${schema.items?.type ?? ''}` : (schema.type ?? 'any');
    const facts = [
      type,
      required && 'required',
      schema.default !== undefined && `default: ${JSON.stringify(schema.default)}`,
      schema.enum && `one of: ${schema.enum.join(', ')}`,
    ];
    const description = schema.description ?? schema.title;
    return [`  ${path} (${facts.filter(Boolean).join('; ')})`, description?.trim().replace(/^/gm, '      ')];
  });
  return ['Parameters, for -p NAME=VALUE:', lines];
}

export function catalogDetails(entry: Exclude<CatalogEntry, { type: 'example' }>): Display {
  if (entry.type === 'operator') {
    const { name, csv, kinds } = entry.operator;
    const rows = kinds.map(({ kind, owned }) => [kind, firstLine(owned?.description)]);
    return [`Name: ${name}`, csv?.spec?.description ?? '', '', { columns: ['KIND', 'DESCRIPTION'], rows }];
  }
  if (entry.type === 'kind') {
    const { kind, version, description, parameters } = entry;
    return [`Kind: ${kind.kind}`, `Version: ${version}`, description || undefined, '', parameterLines(parameters)];
  }
  const { offering, parametersByPlan } = entry;
  const plans = offering.plans.map((plan, index) => [
    '',
    `Plan: ${plan.name}${plan.description ? ` (${firstLine(plan.description)})` : ''}`,
    parameterLines(parametersByPlan[index] ?? []),
  ]);
  return [`Name: ${offering.name}`, offering.description, plans];
}

function age(timestamp: string | undefined): string {
  if (!timestamp) return '';
  const seconds = Math.max(0, Date.now() - Date.parse(timestamp)) / 1000;
  const units = [
    [86_400, 'd'],
    [3600, 'h'],
    [60, 'm'],
  ] as const;
  const [size, unit] = units.find(([size]) => seconds >= 2 * size) ?? [1, 's'];
  return `${Math.floor(seconds / size)}${unit}`;
}

export function serviceTable(items: ServiceItem[]): Display {
  const rows = items.map(({ name, managedBy, state, stored, status }) => [
    name,
    managedBy === undefined ? 'No' : `Yes (${managedBy})`,
    state,
    age(stored?.creationTimestamp),
    status,
  ]);
  const empty = 'There are no services. `odo catalog list services` shows what can be created.';
  return { columns: ['NAME', 'MANAGED BY ODO', 'STATE', 'AGE', 'STATUS'], rows, empty };
}

function fieldRows(value: unknown, path = ''): string[][] {
  if (typeof value !== 'object' || value === null) return path ? [[path, String(value)]] : [];
  return Object.entries(value).flatMap(([key, inner]) =>
    fieldRows(inner, Array.isArray(value) ? `${path}[${key}]` : path ? `${path}.${key}` : key),
  );
}

export function serviceDetails({ manifest, type, plan, state, status }: ServiceItem): Display {
  const isResource = manifest.kind === type;
  return [
    `Name: ${manifest.metadata.name}`,
    isResource ? [`Kind: ${manifest.kind}`, `Version: ${manifest.apiVersion}`] : [`Type: ${type}`, `Plan: ${plan}`],
    state ? `State: ${state}` : undefined,
    status && `Status: ${status}`,
    '',
    {
      columns: ['PARAMETER', 'VALUE'],
      rows: fieldRows(manifest.spec ?? manifest.data),
      empty: 'It has no parameters.',
    },
  ];
}
