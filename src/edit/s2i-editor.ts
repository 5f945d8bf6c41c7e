import { UserError } from '../base/errors.js';
import { withoutSecrets } from '../base/http.js';
import { didYouMean } from '../base/suggest.js';
import { formatPort, parsePorts } from '../component/ports.js';
import { readS2iConfig, type S2iConfig, updateS2iConfig, putS2iItem, removeS2iItem } from '../component/s2i-config.js';
import type { ComponentEditor, ConfigView, NewUrl } from './editor.js';
import type { EditableKey } from './keys.js';
import { type EnvironmentFlags, parseAssignments, parseNames } from './environment.js';
import type { NewVolume } from './volume-request.js';
import { type UrlRequest, pathOf, protocolOf, urlSettings } from './url-request.js';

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

function refuseEnvironmentSources({ envFromFile, envFrom }: EnvironmentFlags): void {
  if (envFromFile ?? envFrom) throw needsDevfile('--env-from-file and --env-from');
}

function needsDevfile(flags: string): UserError {
  return new UserError(`${flags} need a devfile.`, {
    hint: 'Give this S2I component one with `odo utils convert-to-devfile`.',
  });
}

/** Edits `.odo/config.yaml`. */
export class S2iEditor implements ComponentEditor {
  private readonly config: S2iConfig;

  constructor(private readonly folder: string) {
    this.config = readS2iConfig(folder) ?? {};
  }

  view(): ConfigView {
    const { Envs = [], SourceLocation } = this.config;
    const values = [
      ...[...SHOWN, ...LISTS].map((key): [string, string] => [key, show(this.config[key]) ?? '']),
      ...Envs.map(({ Name, Value = '' }): [string, string] => ['Env', `${Name}=${Value}`]),
    ];
    return { source: 's2i', settings: { ...this.config, SourceLocation: show(SourceLocation) }, values };
  }

  key(name: string): EditableKey {
    const keys = keysOf(name);
    return {
      name,
      get: () => {
        const values = keys.map((key) => show(this.config[key]));
        return values.some(Boolean) ? [...new Set(values.map((value) => value ?? 'unset'))].join(' to ') : undefined;
      },
      set: (text) => {
        const changes = keys.map((key) => [key, text === undefined ? undefined : parseValue(key, text)] as const);
        updateS2iConfig(this.folder, Object.fromEntries(changes));
      },
    };
  }

  setEnvironment(flags: EnvironmentFlags): void {
    refuseEnvironmentSources(flags);
    const merged = new Map(this.config.Envs?.map((variable) => [variable.Name, variable]));
    for (const [Name, Value] of parseAssignments(flags.env ?? [])) merged.set(Name, { Name, Value });
    updateS2iConfig(this.folder, { Envs: [...merged.values()] });
  }

  unsetEnvironment(flags: EnvironmentFlags): void {
    refuseEnvironmentSources(flags);
    const names = parseNames(flags.env ?? []);
    const { Envs = [] } = this.config;
    const unknown = names.find((name) => !Envs.some(({ Name }) => Name === name));
    if (unknown)
      throw new UserError(`The variable ${unknown} is not set.`, { hint: '`odo config view` shows those that are.' });
    const kept = Envs.filter(({ Name }) => !names.includes(Name));
    updateS2iConfig(this.folder, { Envs: kept.length > 0 ? kept : undefined });
  }

  /** Its endpoints are generated, so their names mean nothing to the user. */
  urlNameFor(): undefined {
    return undefined;
  }

  addUrl({ name, port }: NewUrl, request: UrlRequest): void {
    putS2iItem(this.folder, 'Url', {
      ...urlSettings(name, request),
      Port: port,
      Secure: request.secure,
      Path: pathOf(request),
      Protocol: protocolOf(request),
    });
  }

  removeUrl(name: string): void {
    removeS2iItem(this.folder, 'Url', name);
  }

  addVolume({ name, size, path, ephemeral, storageClass, isShared }: NewVolume): void {
    if (!isShared && (ephemeral || storageClass)) throw needsDevfile('--ephemeral and --storage-class');
    putS2iItem(this.folder, 'Storage', { Name: name, Size: size, Path: path });
  }

  removeVolume(name: string): void {
    removeS2iItem(this.folder, 'Storage', name);
  }
}
