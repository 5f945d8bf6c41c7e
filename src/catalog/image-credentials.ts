import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isRecord, tryParseJson } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { type Context, warn } from '../base/context.js';
import { MissingProgramError } from '../base/launch.js';
import { DOCKER_HUB, parseImageName, registryOf } from '../base/image-name.js';
import { type KubeObject, type ObjectMeta, TYPES } from '../kube/object.js';
import { readTextIfPresent } from '../base/text.js';
import { runProgram } from '../base/program.js';

interface Login {
  auth?: string;
  identitytoken?: string;
  registrytoken?: string;
}

/** Logins by registry, as in Docker's `config.json`. */
export interface RegistryCredentials {
  auths: Record<string, Login>;
}

type Fields = Record<string, unknown>;

const CONFIG_KEY = '.dockerconfigjson';
const HUB_KEY = 'https://index.docker.io/v1/';
const NOT_IN_HELPER = 'credentials not found in native keychain';
const FORMAT_HINT = 'Make one with `podman login --authfile FILE REGISTRY`, or name ~/.docker/config.json.';

function hostOf(key: string): string {
  const host = key.replace(/^https?:\/\//, '').replace(/\/.*/, '');
  return /^(index|registry-1)\.docker\.io$/.test(host) ? DOCKER_HUB : host;
}

function keyOf(registry: string): string {
  return registry === DOCKER_HUB ? HUB_KEY : registry;
}

function login(username: string, password: string): { auth: string } {
  return { auth: Buffer.from(`${username}:${password}`).toString('base64') };
}

function parseConfig(text: string, source: string): Fields {
  const config = tryParseJson(text);
  if (isRecord(config)) return config;
  throw new UserError(`${source} does not hold registry credentials: it is not a JSON object.`, { hint: FORMAT_HINT });
}

/** Only the logins that a build can need go on, since the file may hold all of the user's. */
function loginsFor(entries: unknown, isWanted: (registry: string) => boolean): RegistryCredentials {
  const auths: RegistryCredentials['auths'] = {};
  for (const [key, entry] of Object.entries(isRecord(entries) ? entries : {})) {
    if (!isRecord(entry) || !isWanted(hostOf(key))) continue;
    const { auth, identitytoken, registrytoken, username, password } = entry;
    const spelled = typeof username === 'string' && typeof password === 'string' && login(username, password).auth;
    const fields = Object.entries({ auth: auth || spelled, identitytoken, registrytoken });
    const stated = fields.filter(([, value]) => typeof value === 'string' && value);
    if (stated.length > 0) auths[key] = Object.fromEntries(stated);
  }
  return { auths };
}

export function credentialsFor({ auths }: RegistryCredentials, registries: readonly string[]): RegistryCredentials {
  return loginsFor(auths, (registry) => registries.includes(registry));
}

function covers({ auths }: RegistryCredentials, registry: string): boolean {
  return Object.keys(auths).some((key) => hostOf(key) === registry);
}

/** As for Docker, an entry of `credHelpers` wins over `credsStore`, and an empty one means the file itself. */
function helperFor({ credHelpers, credsStore }: Fields, registry: string): string | undefined {
  const entries = Object.entries(isRecord(credHelpers) ? credHelpers : {});
  const entry = entries.find(([key]) => key === keyOf(registry)) ?? entries.find(([key]) => hostOf(key) === registry);
  const helper = entry ? entry[1] : credsStore;
  return typeof helper === 'string' && /^[\w.-]+$/.test(helper) ? `docker-credential-${helper}` : undefined;
}

/** Docker Desktop keeps passwords in the system's keychain, and the file only names the program that has them. */
async function askHelper(context: Context, program: string, registry: string): Promise<Login | undefined> {
  const failed = (reason: string): undefined => {
    warn(context, `The credential helper ${program} gave no login for ${registry}: ${reason}`);
    return undefined;
  };
  const result = await runProgram([program, 'get'], { input: keyOf(registry), signal: context.signal }).catch(
    (error: unknown) => {
      if (error instanceof MissingProgramError) return failed(error.message);
      throw error;
    },
  );
  if (!result || (result.code !== 0 && result.stdout.includes(NOT_IN_HELPER))) return undefined;
  const answer = tryParseJson(result.stdout);
  // A helper reports its error on stdout. Anything like an answer may hold the password, and is not shown.
  if (result.code !== 0)
    return failed(
      (!result.stdout.includes('{') && result.stdout.trim()) || result.tail || `exit status ${result.code}`,
    );
  if (!isRecord(answer)) return failed('its answer is not a JSON object.');
  const { Username = '', Secret } = answer;
  if (typeof Username !== 'string' || typeof Secret !== 'string' || !Secret) return undefined;
  return Username === '<token>' ? { ...login(Username, ''), identitytoken: Secret } : login(Username, Secret);
}

export interface CredentialsQuery {
  /** Where the image goes. */
  registry: string;
  /** Where its base images come from. */
  baseRegistries: string[];
  /** A registry that this text names is also wanted, for an image that is named in a way that odo does not follow. */
  dockerfile: string;
}

function wantedBy({ registry, baseRegistries, dockerfile }: CredentialsQuery): (candidate: string) => boolean {
  return (candidate) =>
    candidate === registry || baseRegistries.includes(candidate) || dockerfile.includes(`${candidate}/`);
}

/**
 * A helper's login replaces what the file has for that registry. Where it has none, Docker has none, but the file's is
 * kept: `podman login --authfile` writes there whatever helper the file names.
 */
async function resolveLogins(context: Context, config: Fields, query: CredentialsQuery): Promise<RegistryCredentials> {
  const { auths } = loginsFor(config.auths, wantedBy(query));
  const listed = [config.auths, config.credHelpers].flatMap((entries) => Object.keys(isRecord(entries) ? entries : {}));
  // One at a time, since a helper may ask the user to unlock a keychain.
  for (const registry of new Set([query.registry, ...query.baseRegistries, ...listed.map(hostOf)])) {
    const program = wantedBy(query)(registry) && helperFor(config, registry);
    const found = program && (await askHelper(context, program, registry));
    if (!found) continue;
    for (const key of Object.keys(auths)) if (hostOf(key) === registry) delete auths[key];
    auths[keyOf(registry)] = found;
  }
  return { auths };
}

export async function readCredentialsFile(
  context: Context,
  path: string,
  query: CredentialsQuery,
): Promise<RegistryCredentials> {
  const content = readTextIfPresent(path);
  if (!content) throw new UserError('The file that --credentials names does not exist.', { hint: FORMAT_HINT });
  const credentials = await resolveLogins(context, parseConfig(content.text, path), query);
  if (covers(credentials, query.registry)) return credentials;
  throw new UserError(`${path} has no login for ${query.registry}.`, {
    hint: `Add one with \`podman login --authfile ${path} ${query.registry}\`.`,
  });
}

/** Podman keeps logins for parts of a registry, such as `quay.io/team`, and takes the nearest. */
function nearestLogin({ auths }: RegistryCredentials, repository: string): Login | undefined {
  const scopeOf = (key: string): string => (key.includes('://') ? '' : key.replace(/^[^/]*\/?/, ''));
  const [nearest] = Object.keys(auths)
    .filter((key) => !scopeOf(key) || `${repository}/`.startsWith(`${scopeOf(key).replace(/\/$/, '')}/`))
    .sort((a, b) => scopeOf(b).length - scopeOf(a).length);
  return nearest === undefined ? undefined : auths[nearest];
}

/**
 * Docker and Kaniko take one login for each registry. They do not find Podman's key `docker.io`, and choose at random
 * among logins for parts of a registry, so they get the one that is nearest to the image.
 */
export function inDockerForm(credentials: RegistryCredentials, image: string): RegistryCredentials {
  const auths: RegistryCredentials['auths'] = {};
  for (const [key, entry] of Object.entries(credentials.auths)) {
    const registry = hostOf(key);
    const repository = registry === registryOf(image) ? parseImageName(image).path : '';
    auths[keyOf(registry)] ??= nearestLogin(credentialsFor(credentials, [registry]), repository) ?? entry;
  }
  return { auths };
}

/** What `podman login` or `docker login` has stored for a repository: `user:password` in base64. */
export async function storedLogin(context: Context, registry: string, repository: string): Promise<string | undefined> {
  const { REGISTRY_AUTH_FILE, XDG_RUNTIME_DIR, XDG_CONFIG_HOME, DOCKER_CONFIG } = process.env;
  const files = [
    REGISTRY_AUTH_FILE,
    XDG_RUNTIME_DIR && join(XDG_RUNTIME_DIR, 'containers', 'auth.json'),
    join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'containers', 'auth.json'),
    join(DOCKER_CONFIG || join(homedir(), '.docker'), 'config.json'),
  ];
  for (const file of files) {
    const config = file && (await readFile(file, 'utf8').then(tryParseJson, () => undefined));
    if (!isRecord(config)) continue;
    const logins = await resolveLogins(context, config, { registry, baseRegistries: [], dockerfile: '' });
    const auth = nearestLogin(logins, repository)?.auth;
    if (auth) return auth;
  }
  return undefined;
}

/** From a Secret that holds a Docker configuration, or a `username` and a `password`. Nothing if it has no such login. */
export function credentialsInSecret(
  { data, metadata }: KubeObject,
  query: CredentialsQuery,
): RegistryCredentials | undefined {
  const valueOf = (pattern: RegExp): string | undefined => {
    const [, value] = Object.entries(isRecord(data) ? data : {}).find(([key]) => pattern.test(key)) ?? [];
    return typeof value === 'string' ? Buffer.from(value, 'base64').toString() : undefined;
  };
  const [username, password] = [valueOf(/(^|_)user(name)?$/i), valueOf(/(^|_)(password|token)$/i)];
  if (username && password) return { auths: { [keyOf(query.registry)]: login(username, password) } };
  const text = valueOf(/^(\.dockerconfigjson|config\.json|\.dockercfg)$/);
  const config = text ? parseConfig(text, `The Secret "${metadata.name}"`) : {};
  const credentials = loginsFor(config.auths ?? config, wantedBy(query));
  return covers(credentials, query.registry) ? credentials : undefined;
}

export function credentialsSecret(metadata: ObjectMeta, credentials: RegistryCredentials): KubeObject {
  const data = { [CONFIG_KEY]: Buffer.from(JSON.stringify(credentials)).toString('base64') };
  return { ...TYPES.secret, metadata, type: 'kubernetes.io/dockerconfigjson', data };
}
