import { posix } from 'node:path';
import { UserError } from '../base/errors.js';
import { describeObject, hasLabels, TYPES, type KubeObject } from '../kube/object.js';
import { toDnsLabel } from '../base/names.js';
import { addToPod, type PodAddition, type PodSpec } from '../kube/pod-spec.js';

export const AUTOMOUNT_TYPES = [TYPES.claim, TYPES.secret, TYPES.configMap];
export const AUTOMOUNT_SELECTOR = { 'devfile.io/auto-mount': 'true' };

export function asksToBeMounted(object: KubeObject): boolean {
  return AUTOMOUNT_TYPES.some(({ kind }) => kind === object.kind) && hasLabels(object, AUTOMOUNT_SELECTOR);
}

function setting(object: KubeObject, name: string): string | undefined {
  return object.metadata.annotations?.[`devfile.io/${name}`];
}

function badSetting(object: KubeObject, name: string, expected: string): UserError {
  const value = setting(object, name) ?? '';
  return new UserError(`${describeObject(object)} has the annotation devfile.io/${name}: "${value}".`, {
    hint: `Set it to ${expected}, or remove the label devfile.io/auto-mount.`,
  });
}

function fileModeOf(object: KubeObject): number | undefined {
  const text = setting(object, 'mount-access-mode');
  if (text === undefined) return undefined;
  const mode = Number(text.replace(/^0(?=\d)/, '0o'));
  if (text !== '' && Number.isInteger(mode) && mode >= 0 && mode <= 0o777) return mode;
  throw badSetting(object, 'mount-access-mode', 'a file mode up to 0777');
}

function mountClaim(claim: KubeObject): PodAddition {
  const claimName = claim.metadata.name;
  const name = toDnsLabel(`auto-pvc-${claimName}`);
  const readOnly = setting(claim, 'read-only') === 'true' || undefined;
  return {
    volumes: [{ name, persistentVolumeClaim: { claimName } }],
    volumeMounts: [{ name, mountPath: setting(claim, 'mount-path') ?? `/tmp/${claimName}`, readOnly }],
  };
}

function mountData(object: KubeObject): PodAddition {
  const source = object.metadata.name;
  const isSecret = object.kind === TYPES.secret.kind;
  const mountAs = setting(object, 'mount-as') ?? 'file';
  if (mountAs === 'env') return { envFrom: [{ [isSecret ? 'secretRef' : 'configMapRef']: { name: source } }] };
  if (mountAs !== 'file' && mountAs !== 'subpath') throw badSetting(object, 'mount-as', 'file, subpath or env');

  const name = toDnsLabel(`auto-${isSecret ? 'secret' : 'cm'}-${source}`);
  const mountPath = setting(object, 'mount-path') ?? `/etc/${isSecret ? 'secret' : 'config'}/${source}`;
  const readOnly = setting(object, 'read-only') === 'true' || undefined;
  const defaultMode = fileModeOf(object);
  const keys = Object.keys({
    ...(object.data as object),
    ...(object.stringData as object),
    ...(object.binaryData as object),
  }).sort();
  return {
    volumes: [
      isSecret
        ? { name, secret: { secretName: source, defaultMode } }
        : { name, configMap: { name: source, defaultMode } },
    ],
    volumeMounts:
      mountAs === 'file'
        ? [{ name, mountPath, readOnly }]
        : keys.map((key) => ({ name, mountPath: posix.join(mountPath, key), subPath: key, readOnly })),
  };
}

/** Mounts the namespace's labelled claims, Secrets and ConfigMaps in every container. */
export function addAutomounts(spec: PodSpec, objects: readonly KubeObject[]): PodSpec {
  const keyOf = ({ kind, metadata }: KubeObject): string => `${kind}/${metadata.name}`;
  return objects
    .filter(({ metadata }) => !metadata.deletionTimestamp)
    .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
    .map((object) => (object.kind === TYPES.claim.kind ? mountClaim(object) : mountData(object)))
    .reduce(addToPod, spec);
}
