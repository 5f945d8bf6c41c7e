import { dirname, resolve } from 'node:path';
import { newClusters, newUsers, type Cluster, type User } from '@kubernetes/client-node/dist/config_types.js';
import { isRecord } from '../base/data.js';
import { UserError, type Position } from '../base/errors.js';
import { isLoopback } from '../base/http.js';

/** A named item of `clusters`, `users` or `contexts`, as written. */
export interface Definition {
  name: string;
  file: string;
  position: Position;
  fields: Record<string, unknown>;
}

export interface ClusterEntry extends Cluster {
  /** Trusts the system's authorities beside the one that is named. */
  alsoTrustsSystem?: boolean;
  /** These two are only passed on to a credential plug-in. */
  disableCompression?: boolean;
  pluginConfig?: unknown;
}

export interface CredentialPlugin {
  apiVersion?: string;
  command: string;
  args: string[];
  env: Record<string, string>;
  installHint?: string;
  provideClusterInfo: boolean;
  interactiveMode?: string;
}

export interface AuthProvider {
  name?: string;
  config: Record<string, string | undefined>;
}

export interface UserEntry extends Omit<User, 'impersonateUser'> {
  /** The kubeconfig file that defines it. */
  file?: string;
  tokenFile?: string;
  exec?: CredentialPlugin;
  authProvider?: AuthProvider;
  impersonate?: { user?: string; uid?: string; groups: string[]; extra: Record<string, string[]> };
}

const PLUGIN_EXTENSION = 'client.authentication.k8s.io/exec';
/** kubectl takes an entry with no name, and client-node does not. */
const ANY_NAME = 'entry';

/** Reads a mapping's fields by type. As in kubectl, a field that is null or empty counts as absent. */
class Fields {
  constructor(
    private readonly definition: Definition,
    readonly values = definition.fields,
    private readonly prefix = '',
  ) {}

  text(key: string): string | undefined {
    return this.asText(key, this.values[key]) || undefined;
  }

  /** A relative path starts at the folder of the kubeconfig. */
  path(key: string): string | undefined {
    const path = this.text(key);
    return path && resolve(dirname(this.definition.file), path);
  }

  /** These fields under their own names, for client-node's readers, which check no types and resolve no paths. */
  checked(texts: string[], paths: string[]): Record<string, string | undefined> {
    return Object.fromEntries([
      ...texts.map((key) => [key, this.text(key)] as const),
      ...paths.map((key) => [key, this.path(key)] as const),
    ]);
  }

  /** kubectl reads YAML 1.1, in which `yes` and `on` are true too. */
  flag(key: string): boolean {
    const value = this.values[key];
    return value === true || (typeof value === 'string' && /^(y|Y|yes|Yes|YES|on|On|ON)$/.test(value));
  }

  texts(key: string): string[] {
    return this.list(key).map((item) => this.asText(key, item));
  }

  mapping(key: string, value = this.values[key]): Fields | undefined {
    if (value === undefined || value === null) return undefined;
    if (!isRecord(value)) throw this.invalid(key, 'must be a mapping');
    return new Fields(this.definition, value, `${this.prefix}${key}.`);
  }

  mappings(key: string): Fields[] {
    return this.list(key).flatMap((item) => this.mapping(key, item) ?? []);
  }

  each<T>(read: (fields: Fields, key: string) => T): Record<string, T> {
    return Object.fromEntries(Object.keys(this.values).map((key) => [key, read(this, key)]));
  }

  required(key: string): string {
    const text = this.text(key);
    if (!text) throw this.invalid(key, 'is missing');
    return text;
  }

  invalid(key: string, problem: string): UserError {
    const { name, position } = this.definition;
    return new UserError(`The kubeconfig's entry "${name}" cannot be used: \`${this.prefix}${key}\` ${problem}.`, {
      position,
      hint: 'Correct the entry, or choose another context with --kube-context.',
    });
  }

  private list(key: string): unknown[] {
    const value = this.values[key] ?? [];
    if (!Array.isArray(value)) throw this.invalid(key, 'must be a list');
    return value;
  }

  private asText(key: string, value: unknown): string {
    if (value === undefined || value === null) return '';
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return String(value);
    throw this.invalid(key, 'must be text');
  }
}

/** A bare loopback address with no TLS settings is the way to name `kubectl proxy`, which speaks plain HTTP. */
function withScheme(server: string, hasTlsSettings: boolean): string {
  if (server.includes('://')) return server;
  const plain = `http://${server}`;
  return !hasTlsSettings && URL.canParse(plain) && isLoopback(new URL(plain)) ? plain : `https://${server}`;
}

export function clusterOf(definition: Definition): ClusterEntry {
  const fields = new Fields(definition);
  const trust = {
    ...fields.checked(['certificate-authority-data', 'tls-server-name'], ['certificate-authority']),
    'insecure-skip-tls-verify': fields.flag('insecure-skip-tls-verify'),
  };
  const server = withScheme(fields.required('server'), Object.values(trust).some(Boolean));
  if (!/^https?:/i.test(server) || !URL.canParse(server)) {
    throw new UserError(`The server of the cluster "${definition.name}" is not an http or https URL.`, {
      position: definition.position,
      hint: 'Write it like https://api.example.com:6443.',
    });
  }
  const extension = fields.mappings('extensions').find((item) => item.text('name') === PLUGIN_EXTENSION);
  const cluster = { server, ...trust, 'proxy-url': fields.text('proxy-url') };
  return {
    ...newClusters([{ name: ANY_NAME, cluster }])[0]!,
    name: definition.name,
    disableCompression: fields.flag('disable-compression'),
    pluginConfig: extension?.values.extension,
  };
}

function pluginOf(fields: Fields): CredentialPlugin {
  const command = fields.required('command');
  return {
    apiVersion: fields.text('apiVersion'),
    command: /[\\/]/.test(command) ? fields.path('command')! : command,
    args: fields.texts('args'),
    env: Object.fromEntries(fields.mappings('env').map((item) => [item.required('name'), item.text('value') ?? ''])),
    installHint: fields.text('installHint'),
    provideClusterInfo: fields.flag('provideClusterInfo'),
    interactiveMode: fields.text('interactiveMode'),
  };
}

function certificateOf(fields: Fields): Record<string, string | undefined> {
  const certificate = fields.checked(['client-certificate-data'], ['client-certificate']);
  // kubectl ignores a key that has no certificate.
  if (!Object.values(certificate).some(Boolean)) return {};
  const key = fields.checked(['client-key-data'], ['client-key']);
  if (!Object.values(key).some(Boolean)) throw fields.invalid('client-key', 'is missing, and the certificate needs it');
  return { ...certificate, ...key };
}

export function userOf(definition: Definition): UserEntry {
  const fields = new Fields(definition);
  const [exec, provider] = [fields.mapping('exec'), fields.mapping('auth-provider')];
  const user = { ...certificateOf(fields), ...fields.checked(['token', 'username', 'password'], []) };
  return {
    ...newUsers([{ name: ANY_NAME, user }])[0]!,
    name: definition.name,
    file: definition.file,
    // The second spelling is that of Kubernetes' JavaScript client.
    tokenFile: fields.path('tokenFile') ?? fields.path('token-file'),
    exec: exec && pluginOf(exec),
    authProvider: provider && {
      name: provider.text('name'),
      config: provider.mapping('config')?.each((config, key) => config.text(key)) ?? {},
    },
    impersonate: {
      user: fields.text('as'),
      uid: fields.text('as-uid'),
      groups: fields.texts('as-groups'),
      extra: fields.mapping('as-user-extra')?.each((extra, key) => extra.texts(key)) ?? {},
    },
  };
}

export function contextOf(definition: Definition): { cluster: string; user: string; namespace?: string } {
  const fields = new Fields(definition);
  return {
    cluster: fields.text('cluster') ?? '',
    user: fields.text('user') ?? '',
    namespace: fields.text('namespace'),
  };
}
