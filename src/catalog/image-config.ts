import { listAt, valueAt } from '../base/data.js';
import { ConnectionError, UserError } from '../base/errors.js';
import { HttpError } from '../base/http.js';
import { fetchBytes } from '../base/http-fetch.js';
import { DOCKER_HUB, type ImageName } from '../base/image-name.js';
import { type Get, parseJson, pullBlob, pullManifest } from './oci.js';

export interface ImageAccess {
  /** `user:password` in base64, asked for only when the registry wants a login. */
  login: () => Promise<string | undefined>;
  signal?: AbortSignal;
}

/** Plain HTTP is tried after HTTPS only at these addresses, which rarely have a certificate. */
const NEARBY = /^(localhost|\[::1\]|(127\.\d+|10\.\d+|192\.168|172\.(1[6-9]|2\d|3[01]))\.\d+\.\d+)(:\d+)?$/;

async function authorize(challenge: string, url: string, { login, signal }: ImageAccess): Promise<string | undefined> {
  const auth = await login();
  const basic = auth && `Basic ${auth}`;
  const fields = new Map([...challenge.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, value]) => [key!, value!]));
  const realm = fields.get('realm') ?? '';
  if (!/^bearer /i.test(challenge) || !URL.canParse(realm)) return basic;
  const address = new URL(realm);
  for (const key of ['service', 'scope']) if (fields.has(key)) address.searchParams.set(key, fields.get(key)!);
  const isDowngrade = url.startsWith('https:') && address.protocol !== 'https:';
  const headers: Record<string, string> = basic && !isDowngrade ? { authorization: basic } : {};
  const answer = parseJson(await fetchBytes(address.href, { headers, signal }), 'token');
  return `Bearer ${String(valueAt(answer, ['token']) ?? valueAt(answer, ['access_token']))}`;
}

function registryClient(origin: string, access: ImageAccess): Get {
  let authorization: string | undefined;
  const get: Get = (path, headers) =>
    fetchBytes(`${origin}/${path}`, {
      headers: { ...headers, ...(authorization && { authorization }) },
      signal: access.signal,
    });
  return (path, headers) =>
    get(path, headers).catch(async (error: unknown) => {
      if (!(error instanceof HttpError) || error.status !== 401 || !error.challenge || authorization) throw error;
      authorization = await authorize(error.challenge, origin, access);
      if (!authorization) throw error;
      return get(path, headers);
    });
}

async function pullLinuxManifest(get: Get, repository: string, reference: string): Promise<unknown> {
  let manifest = await pullManifest(get, repository, reference);
  // What odo reads is the same for every architecture.
  const variant = listAt(manifest, 'manifests').find((entry) => valueAt(entry, ['platform', 'os']) === 'linux');
  if (variant) manifest = await pullManifest(get, repository, String(valueAt(variant, ['digest'])));
  if (valueAt(manifest, ['config'])) return manifest;
  throw new UserError(`${repository} is not a Linux image in a format that odo reads.`, {
    hint: 'Pull it with Podman or Docker, and odo will inspect the local copy instead.',
  });
}

/** Hands `read` the image's manifest, and a function that pulls a blob which that describes. */
export async function readImage<T>(
  image: ImageName & { registry: string },
  access: ImageAccess,
  read: (manifest: unknown, blob: (descriptor: unknown) => Promise<Buffer>) => Promise<T>,
): Promise<T> {
  const isHub = image.registry === DOCKER_HUB;
  const host = isHub ? `registry-1.${DOCKER_HUB}` : image.registry;
  const repository = isHub && !image.path.includes('/') ? `library/${image.path}` : image.path;
  const pull = async (scheme: string): Promise<T> => {
    const get = registryClient(`${scheme}://${host}`, access);
    const manifest = await pullLinuxManifest(get, repository, image.digest ?? image.tag ?? 'latest');
    return read(manifest, (descriptor) => pullBlob(get, repository, descriptor));
  };
  return pull('https').catch((error: unknown) => {
    if (error instanceof ConnectionError && NEARBY.test(host)) return pull('http');
    throw error;
  });
}

/** An image's labels, ports and working folder, read from its registry without its layers. */
export function fetchImageConfig(image: ImageName & { registry: string }, access: ImageAccess): Promise<unknown> {
  return readImage(image, access, async (manifest, blob) =>
    valueAt(parseJson(await blob(valueAt(manifest, ['config'])), 'image configuration'), ['config']),
  );
}
