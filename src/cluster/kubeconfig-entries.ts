import { dirname, resolve } from 'node:path';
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

export interface ClusterEntry {
  name: string;
  server: string;
  caData?: string;
  caFile?: string;
  /** Trusts the system's authorities beside the one that is named. */
  alsoTrustsSystem?: boolean;
  skipTLSVerify: boolean;
  tlsServerName?: string;
  proxyUrl?: string;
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

export interface UserEntry {
  name: string;
  /** The kubeconfig file that defines it. */
  file?: string;
  certData?: string;
  certFile?: string;
  keyData?: string;
  keyFile?: string;
  token?: string;
  tokenFile?: string;
  username?: string;
  password?: string;
  exec?: CredentialPlugin;
  authProvider?: AuthProvider;
  impersonate?: { user?: string; uid?: string; groups: string[]; extra: Record<string, string[]> };
}

const PLUGIN_EXTENSION = 'client.authentication.k8s.io/exec';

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
    caData: fields.text('certificate-authority-data'),
    caFile: fields.path('certificate-authority'),
    skipTLSVerify: fields.flag('insecure-skip-tls-verify'),
    tlsServerName: fields.text('tls-server-name'),
  };
  const server = withScheme(fields.required('server'), Object.values(trust).some(Boolean)).replace(/\/$/, '');
  if (!/^https?:/i.test(server) || !URL.canParse(server)) {
    throw new UserError(`The server of the cluster "${definition.name}" is not an http or https URL.`, {
      position: definition.position,
      hint: 'Write it like https://api.example.com:6443.',
    });
  }
  const extension = fields.mappings('extensions').find((item) => item.text('name') === PLUGIN_EXTENSION);
  return {
    name: definition.name,
    server,
    ...trust,
    proxyUrl: fields.text('proxy-url'),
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

function certificateOf(fields: Fields): Partial<UserEntry> {
  const certificate = { certData: fields.text('client-certificate-data'), certFile: fields.path('client-certificate') };
  // kubectl ignores a key that has no certificate.
  if (!certificate.certData && !certificate.certFile) return {};
  const key = { keyData: fields.text('client-key-data'), keyFile: fields.path('client-key') };
  if (!key.keyData && !key.keyFile) throw fields.invalid('client-key', 'is missing, and the certificate needs it');
  return { ...certificate, ...key };
}

export function userOf(definition: Definition): UserEntry {
  const fields = new Fields(definition);
  const [exec, provider] = [fields.mapping('exec'), fields.mapping('auth-provider')];
  return {
    name: definition.name,
    file: definition.file,
    ...certificateOf(fields),
    token: fields.text('token'),
    // The second spelling is that of Kubernetes' JavaScript client.
    tokenFile: fields.path('tokenFile') ?? fields.path('token-file'),
    username: fields.text('username'),
    password: fields.text('password'),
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
