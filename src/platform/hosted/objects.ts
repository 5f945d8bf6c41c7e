import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { mergePatch } from '../../kube/merge.js';
import type { KubeObject } from '../../kube/object.js';
import { stringifyJson } from '../../base/json.js';

type Fields = Record<string, unknown>;

/** Returns the object as an API server would store it, or `current` itself if nothing changed. */
export function toStored(
  wanted: KubeObject,
  current: KubeObject | undefined,
  defaults: { namespace: string; clusterIP?: string },
): KubeObject {
  const object = mergePatch({}, JSON.parse(stringifyJson(wanted))) as KubeObject<Fields>;
  if (current?.status) object.status = current.status;
  else delete object.status;
  if (object.kind === 'Secret') encodeSecret(object);
  if (object.kind === 'PersistentVolumeClaim') object.status = { phase: 'Bound' };
  if (object.kind === 'Service' && defaults.clusterIP) object.spec = { ...object.spec, clusterIP: defaults.clusterIP };

  const { uid, creationTimestamp, generation = 0, resourceVersion = '0' } = current?.metadata ?? {};
  Object.assign(object.metadata, {
    namespace: defaults.namespace,
    uid: uid ?? randomUUID(),
    creationTimestamp: creationTimestamp ?? new Date().toISOString().replace(/\.\d+Z$/, 'Z'),
    generation: current && isDeepStrictEqual(object.spec, current.spec) ? generation : generation + 1,
    resourceVersion,
  });
  if (current && isDeepStrictEqual(object, current)) return current;
  object.metadata.resourceVersion = String(Number(resourceVersion) + 1);
  return object;
}

function encodeSecret(secret: KubeObject): void {
  secret.type ??= 'Opaque';
  for (const [key, text] of Object.entries(secret.stringData ?? {})) {
    secret.data = { ...(secret.data as Fields), [key]: Buffer.from(String(text)).toString('base64') };
  }
  delete secret.stringData;
}
