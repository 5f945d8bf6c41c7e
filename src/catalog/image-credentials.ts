import { isRecord, tryParseJson } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { DOCKER_HUB } from '../base/image-name.js';
import { type KubeObject, type ObjectMeta, TYPES } from '../kube/object.js';
import { readTextIfPresent } from '../base/text.js';
import { runProgram } from '../base/program.js';

/** Logins by registry, as in Docker's `config.json`. */
export interface RegistryCredentials {
  auths: Record<string, { auth?: string; identitytoken?: string }>;
}

type Fields = Record<string, unknown>;

const CONFIG_KEY = '.dockerconfigjson';
const HUB_KEY = 'https://index.docker.io/v1/';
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
    const { auth, identitytoken, username, password } = entry;
    if (typeof auth === 'string' && auth)
      auths[key] = typeof identitytoken === 'string' ? { auth, identitytoken } : { auth };
    else if (typeof username === 'string' && typeof password === 'string') auths[key] = login(username, password);
  }
  return { auths };
}

export function credentialsFor({ auths }: RegistryCredentials, registries: readonly string[]): RegistryCredentials {
  return loginsFor(auths, (registry) => registries.includes(registry));
}

function covers({ auths }: RegistryCredentials, registry: string): boolean {
  return Object.keys(auths).some((key) => hostOf(key) === registry);
}

/** Docker Desktop keeps passwords in the system's keychain, and the file only names the program that has them. */
async function askHelper(config: Fields, registry: string, signal: AbortSignal): Promise<RegistryCredentials['auths']> {
  const helper = (isRecord(config.credHelpers) && config.credHelpers[registry]) || config.credsStore;
  if (typeof helper !== 'string' || !/^[\w.-]+$/.test(helper)) return {};
  const program = `docker-credential-${helper}`;
  const { code, stdout } = await runProgram([program, 'get'], { input: keyOf(registry), signal });
  if (code !== 0) return {};
  const { Username, Secret } = parseConfig(stdout, `The answer of ${program}`);
  if (typeof Username !== 'string' || typeof Secret !== 'string') return {};
  return {
    [keyOf(registry)]:
      Username === '<token>' ? { ...login(Username, ''), identitytoken: Secret } : login(Username, Secret),
  };
}

export interface CredentialsQuery {
  /** Where the image goes. */
  registry: string;
  /** Names the registries of the base images. */
  dockerfile: string;
}

function wantedBy({ registry, dockerfile }: CredentialsQuery): (candidate: string) => boolean {
  return (candidate) => candidate === registry || dockerfile.includes(`${candidate}/`);
}

export async function readCredentialsFile(
  path: string,
  query: CredentialsQuery,
  signal: AbortSignal,
): Promise<RegistryCredentials> {
  const content = readTextIfPresent(path);
  if (!content) throw new UserError('The file that --credentials names does not exist.', { hint: FORMAT_HINT });
  const config = parseConfig(content.text, path);
  const credentials = loginsFor(config.auths, wantedBy(query));
  if (!covers(credentials, query.registry))
    Object.assign(credentials.auths, await askHelper(config, query.registry, signal));
  if (covers(credentials, query.registry)) return credentials;
  throw new UserError(`${path} has no login for ${query.registry}.`, {
    hint: `Add one with \`podman login --authfile ${path} ${query.registry}\`.`,
  });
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
