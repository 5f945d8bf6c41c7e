import type { PodContainer, PodEnvVar, PodTemplate } from '../../kube/pod-spec.js';
import { readData, readKey } from './references.js';
import type { Store } from './store.js';

export interface ContainerInvocation {
  env: Map<string, string>;
  command: string[];
  args: string[];
}

export interface PodIdentity {
  name: string;
  uid: string;
  template: PodTemplate;
}

/** Kubernetes' rule: `$(NAME)` is replaced if NAME is known and kept if not, and `$$` is one `$`. */
export function expand(text: string, env: ReadonlyMap<string, string>): string {
  return text.replace(/\$\$|\$\(([^)]*)\)/g, (whole, name?: string) =>
    name === undefined ? '$' : (env.get(name) ?? whole),
  );
}

/** Resolves a container's environment, command and arguments as the kubelet does. */
export function resolveInvocation(store: Store, pod: PodIdentity, container: PodContainer): ContainerInvocation {
  const env = new Map<string, string>();
  for (const { prefix = '', secretRef, configMapRef } of container.envFrom ?? []) {
    const data = secretRef
      ? readData(store, 'Secret', secretRef)
      : configMapRef && readData(store, 'ConfigMap', configMapRef);
    for (const [key, value] of data ?? []) env.set(prefix + key, value.toString());
  }
  for (const { name, value = '', valueFrom } of container.env ?? []) {
    const resolved = valueFrom ? lookUp(store, pod, valueFrom) : expand(String(value), env);
    if (resolved !== undefined) env.set(name, resolved);
  }
  const expandAll = (words: string[] = []): string[] => words.map((word) => expand(String(word), env));
  return { env, command: expandAll(container.command), args: expandAll(container.args) };
}

function lookUp(store: Store, pod: PodIdentity, source: NonNullable<PodEnvVar['valueFrom']>): string | undefined {
  const { secretKeyRef: secret, configMapKeyRef: configMap, fieldRef } = source;
  if (secret) return readKey(store, 'Secret', secret, secret.key)?.toString();
  if (configMap) return readKey(store, 'ConfigMap', configMap, configMap.key)?.toString();
  if (!fieldRef) return undefined;

  const [, map, key = ''] = /^metadata\.(labels|annotations)\['(.*)'\]$/.exec(fieldRef.fieldPath) ?? [];
  if (map) return pod.template.metadata?.[map as 'labels' | 'annotations']?.[key] ?? '';
  const fields: Record<string, string> = {
    'metadata.name': pod.name,
    'metadata.namespace': store.namespace,
    'metadata.uid': pod.uid,
    'spec.nodeName': 'localhost',
    'spec.serviceAccountName': 'default',
    'status.hostIP': '127.0.0.1',
    'status.podIP': '127.0.0.1',
  };
  return fields[fieldRef.fieldPath];
}
