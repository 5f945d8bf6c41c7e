import { createHash } from 'node:crypto';
import { valueAt } from '../base/data.js';
import { UserError } from '../base/errors.js';

export type Get = (path: string, headers?: Record<string, string>) => Promise<Buffer>;

const MANIFEST_TYPES = [
  'application/vnd.oci.image.manifest.v1+json',
  'application/vnd.oci.image.index.v1+json',
  'application/vnd.docker.distribution.manifest.v2+json',
  'application/vnd.docker.distribution.manifest.list.v2+json',
];

function malformed(what: string): UserError {
  return new UserError(`The registry sent a damaged ${what}.`, { hint: 'Try again, or tell its owner.' });
}

export function parseJson(bytes: Buffer, what: string): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    throw malformed(what);
  }
}

/** @param reference a tag or a digest */
export async function pullManifest(get: Get, repository: string, reference: string): Promise<unknown> {
  const bytes = await get(`v2/${repository}/manifests/${reference}`, { accept: MANIFEST_TYPES.join(', ') });
  return parseJson(bytes, `manifest for ${repository}`);
}

/** The blob that a manifest's layer or config describes, checked against its digest. */
export async function pullBlob(get: Get, repository: string, descriptor: unknown): Promise<Buffer> {
  const [digest, algorithm, expected] = /^(sha256|sha512):(\w+)$/.exec(String(valueAt(descriptor, ['digest']))) ?? [];
  if (!algorithm) throw malformed(`manifest for ${repository}`);
  const bytes = await get(`v2/${repository}/blobs/${digest}`);
  if (createHash(algorithm).update(bytes).digest('hex') === expected) return bytes;
  throw malformed(`file for ${repository}: it does not match its digest`);
}
