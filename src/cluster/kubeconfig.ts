import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { isRecord } from '../base/data.js';
import { UserError, type Position } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { SYSTEM } from '../base/system.js';
import { readYamlIfPresent } from '../base/yaml.js';
import { podTarget } from './in-pod.js';
import { clusterOf, contextOf, userOf } from './kubeconfig-entries.js';
import type { ClusterEntry, Definition, UserEntry } from './kubeconfig-entries.js';

/** The global flags that select the kubeconfig and the context. */
export interface KubeconfigChoice {
  kubeconfig?: string;
  kubeContext?: string;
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

/** On Windows, kubectl takes the first of several home folders that has a kubeconfig. */
export function defaultKubeconfig(windows = SYSTEM.isWindows): string {
  const { HOME, HOMEDRIVE, HOMEPATH } = process.env;
  const inHome = (home: string): string => join(home, '.kube', 'config');
  const homes = windows ? [HOME, HOMEDRIVE && HOMEPATH && HOMEDRIVE + HOMEPATH] : [];
  return inHome(homes.find((home) => home && existsSync(inHome(home))) ?? homedir());
}

function kubeconfigFiles({ kubeconfig }: KubeconfigChoice): string[] {
  const named = kubeconfig ? [kubeconfig] : (process.env.KUBECONFIG ?? '').split(delimiter).filter(Boolean);
  return named.length > 0 ? [...new Set(named.map((file) => resolve(file)))] : [defaultKubeconfig()];
}

function mergeFile(config: Kubeconfig, file: string): void {
  // kubectl tolerates a repeated key and a second document.
  const yaml = readYamlIfPresent(file, { warn: () => undefined });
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
      if (item === null) continue;
      if (!isRecord(item)) throw malformed(`a ${kind} is not a mapping`, [section, index]);
      const name = item.name ?? '';
      if (typeof name !== 'string' && typeof name !== 'number')
        throw malformed(`the name of a ${kind} is not text`, [section, index]);
      const fields = item[kind] ?? {};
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

/** Uses the chosen context, or else the current one, or else the service account of the pod that odo runs in. */
export function findTarget(choice: KubeconfigChoice): Target | undefined {
  if (choice.kubeconfig && !existsSync(choice.kubeconfig)) {
    throw new UserError(`The kubeconfig ${choice.kubeconfig} does not exist.`, {
      hint: 'Check the path given to --kubeconfig.',
    });
  }
  const config = readKubeconfig(choice);
  const contextName = choice.kubeContext ?? config.currentContext?.name;
  const pod = podTarget();
  if (contextName === undefined) return pod;
  const definition = lookUp(config.contexts, 'context', contextName);
  const context = contextOf(definition);
  const namespace = context.namespace ?? pod?.namespace ?? 'default';
  // `kubectl config set-context` in a pod makes such a context, to choose a namespace.
  if (pod && !context.cluster && !config.clusters.has('')) return { ...pod, contextName, namespace };
  const cluster = clusterOf(lookUp(config.clusters, 'cluster', context.cluster, definition.position));
  const isAnonymous = !config.users.has(context.user) && (!context.user || /^http:/i.test(cluster.server));
  const user = isAnonymous ? { name: '' } : userOf(lookUp(config.users, 'user', context.user, definition.position));
  return { contextName, namespace, cluster, user };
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
