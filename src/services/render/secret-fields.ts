/** Credentials that a custom resource takes in its `spec`. They are kept out of the devfile and of output. */
import { isList, isRecord, valueAt } from '../../base/data.js';
import type { KubeObject } from '../../kube/object.js';
import { LAST_APPLIED } from '../../kube/secret-values.js';
import { withMetadata } from '../../render/labels.js';
import { SECRET_PARAMETERS, secretParametersOf } from './record.js';
import { keysOf, withValue } from './schema.js';
import { isSensitive } from '../../base/sensitive.js';

function sensitivePaths(value: unknown, path = ''): string[] {
  if (isList(value)) return value.flatMap((item, index) => sensitivePaths(item, `${path}[${index}]`));
  if (!isRecord(value)) return typeof value === 'string' && value && isSensitive(path) ? [path] : [];
  return Object.entries(value)
    .filter(([key]) => /^[^,]+$/.test(key))
    .flatMap(([key, item]) => sensitivePaths(item, (path && `${path}.`) + key.replace(/[.[\]\\]/g, '\\$&')));
}

export function withSpecValues(object: KubeObject, values: Record<string, string | undefined>): KubeObject {
  const spec = Object.entries(values).reduce(
    (result, [path, value]) => withValue(result, keysOf(path), value),
    object.spec,
  );
  return { ...object, spec };
}

export function extractSecrets(object: KubeObject): { manifest: KubeObject; secrets: Record<string, string> } {
  const paths = sensitivePaths(object.spec);
  if (paths.length === 0) return { manifest: object, secrets: {} };
  const stripped = withSpecValues(object, Object.fromEntries(paths.map((path) => [path, undefined])));
  return {
    manifest: withMetadata(stripped, {
      annotations: { [SECRET_PARAMETERS]: [...new Set([...secretParametersOf(object), ...paths])].join(',') },
    }),
    secrets: Object.fromEntries(paths.map((path) => [path, valueAt(object.spec, keysOf(path)) as string])),
  };
}

/** Returns a copy that is safe to print. kubectl's last-applied annotation is dropped, since it repeats credentials. */
export function forDisplay(object: KubeObject): KubeObject {
  const hidden = sensitivePaths(object).reduce<unknown>(
    (result, path) => withValue(result, keysOf(path), '<hidden>'),
    object,
  );
  const { metadata, ...rest } = hidden as KubeObject;
  const { [LAST_APPLIED]: applied, ...annotations } = metadata.annotations ?? {};
  const { managedFields, ...shown } = metadata;
  return { ...rest, metadata: { ...shown, ...(metadata.annotations && { annotations }) } };
}
