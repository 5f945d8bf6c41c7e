import { ODO_API_VERSION } from '../base/api-version.js';
import { UserError } from '../base/errors.js';
import { withoutSecrets } from '../base/http.js';
import { didYouMean } from '../base/suggest.js';
import { isS2iFolder } from '../component/folder.js';
import { formatPort, parsePorts } from '../component/ports.js';
import { readS2iConfig, type S2iConfig, updateS2iConfig } from '../component/s2i-config.js';
import { componentFolder, type ComponentQuery } from '../load/component.js';

type Key = keyof S2iConfig;

/** In the order of odo's table. */
const SHOWN: Key[] = [
  'Type',
  'Application',
  'Project',
  'SourceType',
  'Ref',
  'SourceLocation',
  'Ports',
  'Name',
  'MinMemory',
  'MaxMemory',
  'DebugPort',
  'Ignore',
  'MinCPU',
  'MaxCPU',
];
const LISTS: Key[] = ['Url', 'Storage'];
const KEYS = new Map<string, Key[]>([
  ...[...SHOWN, ...LISTS].map((key): [string, Key[]] => [key, [key]]),
  ['Memory', ['MinMemory', 'MaxMemory']],
  ['CPU', ['MinCPU', 'MaxCPU']],
]);

/** The keys of the file that a typed name stands for. */
function keysOf(name: string): Key[] {
  const found = [...KEYS].find(([key]) => key.toLowerCase() === name.toLowerCase());
  if (found) return found[1];
  throw new UserError(`An S2I component has no setting "${name}".`, {
    hint: didYouMean(name, KEYS.keys()) ?? `Its settings are: ${[...KEYS.keys()].join(', ')}.`,
  });
}

function parseValue(key: Key, text: string): S2iConfig[Key] {
  if (LISTS.includes(key)) {
    throw new UserError(`${key} is a list.`, { hint: `Add to it with \`odo ${key.toLowerCase()} create\`.` });
  }
  if (key === 'Ports') return parsePorts(text.split(',')).map(formatPort);
  if (key === 'DebugPort') return parsePorts([text])[0]!.number;
  if (key !== 'Ignore') return text;
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  throw new UserError(`Ignore cannot be "${text}".`, { hint: 'Write true or false.' });
}

function show(value: S2iConfig[Key]): string | undefined {
  if (!Array.isArray(value)) return value === undefined ? undefined : withoutSecrets(String(value));
  return value.map((item) => (typeof item === 'string' ? item : item.Name)).join(',');
}

/** `odo config view`, `set` and `unset` for an S2I component. */
class S2iSettings {
  private readonly config: S2iConfig;

  constructor(private readonly folder: string) {
    this.config = readS2iConfig(folder) ?? {};
  }

  view(): { document: object; table: { columns: string[]; rows: string[][] } } {
    const { Envs = [], SourceLocation } = this.config;
    const spec = { ...this.config, SourceLocation: show(SourceLocation) };
    const rows = [
      ...[...SHOWN, ...LISTS].map((key) => [key, show(this.config[key]) ?? '']),
      ...Envs.map(({ Name, Value = '' }) => ['Env', `${Name}=${Value}`]),
    ];
    return {
      document: { kind: 'LocalConfig', apiVersion: ODO_API_VERSION, metadata: { creationTimestamp: null }, spec },
      table: { columns: ['PARAMETER', 'CURRENT_VALUE'], rows },
    };
  }

  get(name: string): string | undefined {
    const values = keysOf(name).map((key) => show(this.config[key]));
    return values.some(Boolean) ? [...new Set(values.map((value) => value ?? 'unset'))].join(' to ') : undefined;
  }

  set(name: string, text: string): void {
    updateS2iConfig(this.folder, Object.fromEntries(keysOf(name).map((key) => [key, parseValue(key, text)])));
  }

  unset(name: string): void {
    updateS2iConfig(this.folder, Object.fromEntries(keysOf(name).map((key) => [key, undefined])));
  }

  setEnv(variables: Record<string, string>): void {
    const merged = new Map(this.config.Envs?.map((variable) => [variable.Name, variable]));
    for (const [Name, Value] of Object.entries(variables)) merged.set(Name, { Name, Value });
    updateS2iConfig(this.folder, { Envs: [...merged.values()] });
  }

  unsetEnv(names: string[]): void {
    const { Envs = [] } = this.config;
    const unknown = names.find((name) => !Envs.some(({ Name }) => Name === name));
    if (unknown)
      throw new UserError(`The variable ${unknown} is not set.`, { hint: '`odo config view` shows those that are.' });
    const kept = Envs.filter(({ Name }) => !names.includes(Name));
    updateS2iConfig(this.folder, { Envs: kept.length > 0 ? kept : undefined });
  }
}

/** Nothing unless the folder is an S2I component. */
export function s2iSettings(query: ComponentQuery): S2iSettings | undefined {
  const folder = componentFolder(query);
  return isS2iFolder(folder) ? new S2iSettings(folder) : undefined;
}
