import type { Display } from '../ui/ui.js';
import type { CatalogDescription, CatalogList, Parameter } from '../workflows/service/browse.js';
import type { ServiceItem } from '../workflows/service/list.js';

const firstLine = (text = ''): string => text.trim().split('\n')[0] ?? '';

export function catalogTables({ services, operatorKinds }: CatalogList): Display {
  const rows = services.items.map(({ metadata, spec }) => [
    metadata.name,
    spec.planList.join(','),
    spec.source,
    firstLine(spec.description).slice(0, 60),
  ]);
  const operators = operatorKinds.map(({ name, kinds }) => [name, kinds.join(', ')]);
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

export function catalogDetails(description: Exclude<CatalogDescription, { example: unknown }>): Display {
  if ('operator' in description) {
    const { metadata, spec } = description.operator;
    const rows = spec.crds.map(({ kind, description }) => [kind, firstLine(description)]);
    return [`Name: ${metadata.name}`, spec.description, '', { columns: ['KIND', 'DESCRIPTION'], rows }];
  }
  if ('kind' in description) {
    const { kind, version, description: text } = description.kind.spec;
    return [`Kind: ${kind}`, `Version: ${version}`, text || undefined, '', parameterLines(description.parameters)];
  }
  const { metadata, spec } = description.offering;
  const plans = spec.plans.map((plan, index) => [
    '',
    `Plan: ${plan.name}${plan.description ? ` (${firstLine(plan.description)})` : ''}`,
    parameterLines(description.parameters[index] ?? []),
  ]);
  return [`Name: ${metadata.name}`, spec.description, plans];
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
  const rows = items.map(({ metadata, status, clusterInfo }) => [
    metadata.name,
    status.managedBy === undefined ? 'No' : `Yes (${status.managedBy})`,
    status.state,
    age(clusterInfo?.creationTimestamp),
    status.status,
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

export function serviceDetails({ manifest, spec, status }: ServiceItem): Display {
  const isResource = manifest.kind === spec.type;
  return [
    `Name: ${manifest.metadata.name}`,
    isResource
      ? [`Kind: ${manifest.kind}`, `Version: ${manifest.apiVersion}`]
      : [`Type: ${spec.type}`, `Plan: ${spec.plan}`],
    status.state ? `State: ${status.state}` : undefined,
    status.status && `Status: ${status.status}`,
    '',
    {
      columns: ['PARAMETER', 'VALUE'],
      rows: fieldRows(manifest.spec ?? manifest.data),
      empty: 'It has no parameters.',
    },
  ];
}
