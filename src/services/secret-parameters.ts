/** Credential parameters are stored in a Secret that belongs to the service. The devfile holds only their names. */
import { type KubeObject, type ObjectRef, TYPES } from '../kube/object.js';
import { DamagedRecordError, isTextMap } from '../kube/stored-json.js';
import { tryParseJson } from '../base/data.js';
import { toDnsLabel } from '../base/names.js';
import { secretParametersOf, serviceLabels, serviceObjectName } from './render/record.js';
import { withSpecValues } from './render/secret-fields.js';
import { dataOf, newPassword, secretOf, textsOf, toData } from './render/secrets.js';
import { type Context, warn } from '../base/context.js';
import type { ServiceScope } from './scope.js';

type Values = Record<string, string>;

/** Custom resources of different kinds may share a name. */
export function ownerName({ kind, metadata }: KubeObject): string {
  return toDnsLabel(`${kind}-${metadata.name}`);
}

export function parametersSecret(owner: string, app: string): ObjectRef {
  return { ...TYPES.secret, name: `${serviceObjectName(owner, app)}-parameters` };
}

export async function storeSecretParameters(
  { platform, app }: ServiceScope,
  owner: string,
  values: Values,
): Promise<void> {
  if (Object.keys(values).length === 0) return;
  const metadata = { name: parametersSecret(owner, app).name, labels: serviceLabels(owner, app) };
  await platform.apply(secretOf(metadata, toData({ values: JSON.stringify(values) })));
}

function storedValues(secret: KubeObject): Values {
  const values = tryParseJson(textsOf(dataOf(secret)).values ?? '{}');
  if (isTextMap(values)) return values;
  throw new DamagedRecordError(secret, 'key "values"');
}

/**
 * Reads the stored credentials. Missing ones are generated, since the values that the user typed are unknown when the
 * service is created somewhere else.
 */
export async function secretParameters(
  context: Context,
  scope: ServiceScope,
  { owner, names, readOnly }: { owner: string; names: string[]; readOnly?: boolean },
): Promise<Values> {
  if (names.length === 0) return {};
  const reference = parametersSecret(owner, scope.app);
  const secret = await scope.platform.get(reference);
  const stored = secret ? storedValues(secret) : {};
  const missing = names.filter((name) => !Object.hasOwn(stored, name));
  const values = Object.fromEntries(
    names.map((name) => [name, missing.includes(name) ? newPassword() : stored[name]!]),
  );
  if (missing.length > 0 && !readOnly) {
    await storeSecretParameters(scope, owner, values);
    warn(
      context,
      `Generated ${missing.join(', ')} for service "${owner}", because credentials are not stored in the devfile.`,
      {
        hint: `The values are in Secret "${reference.name}".`,
      },
    );
  }
  return values;
}

/** A saved custom resource with its credentials back in place. */
export async function withSecretParameters(
  context: Context,
  scope: ServiceScope,
  object: KubeObject,
  readOnly?: boolean,
): Promise<KubeObject> {
  const names = secretParametersOf(object);
  if (names.length === 0 || !(await scope.platform.serves(object))) return object;
  return withSpecValues(object, await secretParameters(context, scope, { owner: ownerName(object), names, readOnly }));
}
