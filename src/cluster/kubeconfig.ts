import { existsSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { newClusters, newContexts, newUsers } from '@kubernetes/client-node/dist/config_types.js';
import type { Cluster, Context, User } from '@kubernetes/client-node/dist/config_types.js';
import { isRecord } from '../base/data.js';
import { messageOf, UserError, type Position } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { readTextIfPresent } from '../base/text.js';
import { readYamlIfPresent } from '../base/yaml.js';

/** The global flags that select the kubeconfig and the context. */
export interface KubeconfigChoice {
  kubeconfig?: string;
  kubeContext?: string;
}

export type ClusterEntry = Cluster;

export interface UserEntry extends User {
  /** The kubeconfig file that defines it. */
  file?: string;
  tokenFile?: string;
  impersonateGroups?: string[];
  impersonateUid?: string;
}

/** A named item of `clusters`, `users` or `contexts`, as written. */
export interface Definition {
  name: string;
  file: string;
  position: Position;
  fields: Record<string, unknown>;
}

export interface Kubeconfig {
  /** Every file in the search list, whether or not it exists. */
  files: string[];
  currentContext?: { name: string; file: string };
  clusters: Map<string, Definition>;
  users: Map<string, Definition>;
  contexts: Map<string, Definition>;
}

/** A resolved context: the cluster to connect to and the user to connect as. */
export interface Target {
  /** Absent during a login, before the context is created. */
  contextName?: string;
  namespace: string;
  cluster: ClusterEntry;
  user: UserEntry;
}

const SERVICE_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';

function kubeconfigFiles({ kubeconfig }: KubeconfigChoice): string[] {
  const named = kubeconfig ? [kubeconfig] : (process.env.KUBECONFIG ?? '').split(delimiter).filter(Boolean);
  return named.length > 0 ? [...new Set(named.map((file) => resolve(file)))] : [join(homedir(), '.kube', 'config')];
}

function mergeFile(config: Kubeconfig, file: string): void {
  const yaml = readYamlIfPresent(file);
  if (yaml?.value === undefined || yaml.value === null) return;
  const malformed = (problem: string, path: (string | number)[]): UserError =>
    new UserError(`The kubeconfig is malformed: ${problem}.`, {
      // The line is left out, since it may hold a token.
      position: { ...yaml.locate(path), sourceLine: undefined },
      hint: 'Correct the file, or name another with --kubeconfig.',
    });
  if (!isRecord(yaml.value)) throw malformed('it is not a mapping', []);

  for (const kind of ['cluster', 'user', 'context'] as const) {
    const section = `${kind}s` as const;
    const items = yaml.value[section] ?? [];
    if (!Array.isArray(items)) throw malformed(`"${section}" is not a list`, [section]);
    for (const [index, item] of (items as unknown[]).entries()) {
      const name = isRecord(item) ? item.name : undefined;
      if (typeof name !== 'string' && typeof name !== 'number')
        throw malformed(`a ${kind} has no name`, [section, index]);
      const fields = (item as Record<string, unknown>)[kind] ?? {};
      if (!isRecord(fields)) throw malformed(`"${kind}" is not a mapping`, [section, index, kind]);
      if (config[section].has(String(name))) continue;
      const position = { ...yaml.locate([section, index]), sourceLine: undefined };
      config[section].set(String(name), { name: String(name), file, position, fields });
    }
  }
  const current = yaml.value['current-context'];
  if (current && (typeof current === 'string' || typeof current === 'number')) {
    config.currentContext ??= { name: String(current), file };
  }
}

/** Merges the files as kubectl does: the first definition of a name wins, and missing files are skipped. */
export function readKubeconfig(choice: KubeconfigChoice): Kubeconfig {
  const config: Kubeconfig = {
    files: kubeconfigFiles(choice),
    clusters: new Map(),
    users: new Map(),
    contexts: new Map(),
  };
  try {
    for (const file of config.files) mergeFile(config, file);
  } catch (error) {
    if (!(error instanceof UserError) || !error.position?.sourceLine) throw error;
    throw new UserError(error.message, { hint: error.hint, position: { ...error.position, sourceLine: undefined } });
  }
  return config;
}

function interpret<T>(definition: Definition, read: () => T[]): T {
  try {
    return read()[0]!;
  } catch (error) {
    const problem = messageOf(error).replace(/^\w+\[0\]\./, '');
    throw new UserError(`The kubeconfig's entry "${definition.name}" cannot be used: ${problem}.`, {
      position: definition.position,
      hint: 'Correct the entry, or choose another context with --kube-context.',
    });
  }
}

function besideFile({ file }: Definition, path: unknown): string | undefined {
  return typeof path === 'string' && path ? resolve(dirname(file), path) : undefined;
}

export function clusterOf(definition: Definition): ClusterEntry {
  const cluster = interpret(definition, () => newClusters([{ name: definition.name, cluster: definition.fields }]));
  const server = cluster.server.includes('://') ? cluster.server : `https://${cluster.server}`;
  if (!/^https?:/i.test(server) || !URL.canParse(server)) {
    throw new UserError(`The server of the cluster "${definition.name}" is not an http or https URL.`, {
      position: definition.position,
      hint: 'Write it like https://api.example.com:6443.',
    });
  }
  return { ...cluster, server, caFile: besideFile(definition, cluster.caFile) };
}

function userOf(definition: Definition): UserEntry {
  // The library reads a token file only once, so odo handles it here and rereads it when needed.
  const { tokenFile, 'token-file': olderTokenFile, ...fields } = definition.fields;
  const user = interpret(definition, () => newUsers([{ name: definition.name, user: fields }]));
  return {
    ...user,
    file: definition.file,
    certFile: besideFile(definition, user.certFile),
    keyFile: besideFile(definition, user.keyFile),
    tokenFile: besideFile(definition, tokenFile ?? olderTokenFile),
    impersonateGroups: fields['as-groups'] as string[] | undefined,
    impersonateUid: fields['as-uid'] as string | undefined,
  };
}

function contextOf(definition: Definition): Context {
  return interpret(definition, () => newContexts([{ name: definition.name, context: definition.fields }]));
}

function lookUp(definitions: Map<string, Definition>, kind: string, name: string, position?: Position): Definition {
  const definition = definitions.get(String(name));
  if (definition) return definition;
  const names = [...definitions.keys()];
  const known = names.length > 0 ? `The ${kind}s are: ${names.join(', ')}.` : 'Log in with `odo login`.';
  throw new UserError(`The kubeconfig has no ${kind} named "${name}".`, {
    position,
    hint: didYouMean(String(name), names) ?? known,
  });
}

function serviceAccountTarget(): Target | undefined {
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } = process.env;
  if (!host || !port || !existsSync(`${SERVICE_ACCOUNT}/token`)) return undefined;
  const server = `https://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return {
    contextName: 'in-cluster',
    namespace: readTextIfPresent(`${SERVICE_ACCOUNT}/namespace`)?.text.trim() || 'default',
    cluster: { name: 'in-cluster', server, caFile: `${SERVICE_ACCOUNT}/ca.crt`, skipTLSVerify: false },
    user: { name: 'service-account', tokenFile: `${SERVICE_ACCOUNT}/token` },
  };
}

/** Uses the chosen context, or else the current one, or else the service account of the pod that odo runs in. */
export function findTarget(choice: KubeconfigChoice): Target | undefined {
  if (choice.kubeconfig && !existsSync(choice.kubeconfig)) {
    throw new UserError(`The kubeconfig ${choice.kubeconfig} does not exist.`, {
      hint: 'Check the path given to --kubeconfig.',
    });
  }
  const config = readKubeconfig(choice);
  const contextName = choice.kubeContext ?? config.currentContext?.name;
  if (contextName === undefined) {
    return choice.kubeconfig || process.env.KUBECONFIG ? undefined : serviceAccountTarget();
  }
  const definition = lookUp(config.contexts, 'context', contextName);
  const context = contextOf(definition);
  return {
    contextName,
    namespace: String(context.namespace ?? 'default'),
    cluster: clusterOf(lookUp(config.clusters, 'cluster', context.cluster, definition.position)),
    user: context.user ? userOf(lookUp(config.users, 'user', context.user, definition.position)) : { name: '' },
  };
}

export function requireTarget(choice: KubeconfigChoice): Target {
  const target = findTarget(choice);
  if (target) return target;
  throw new UserError(
    `No cluster is configured: there is no current context in ${kubeconfigFiles(choice).join(', ')}.`,
    {
      hint: 'Log in with `odo login`, or choose a cluster with --kubeconfig, KUBECONFIG or --kube-context.',
    },
  );
}
