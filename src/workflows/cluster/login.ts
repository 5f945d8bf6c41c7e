import { resolve } from 'node:path';
import { UserError } from '../../base/errors.js';
import type { Cluster } from '../../cluster/cluster.js';
import { readPem } from '../../cluster/credentials.js';
import { CertificateError, hasStatus } from '../../cluster/errors.js';
import { whoAmI } from '../../cluster/identity.js';
import { editKubeconfig } from '../../cluster/kubeconfig-edit.js';
import { clusterOf, type ClusterEntry, type Definition } from '../../cluster/kubeconfig-entries.js';
import { readKubeconfig, type Kubeconfig } from '../../cluster/kubeconfig.js';
import { findOAuthServer, requestToken, tokenPageHint, type OAuthServer } from '../../cluster/oauth.js';
import { hasProjects, listProjectNames } from '../../cluster/projects.js';
import { isPrivate } from '../../cluster/proxy.js';
import { connectTo } from '../../load/connect.js';
import { warn, type Context } from '../../base/context.js';

export interface LoginOptions {
  server?: string;
  username?: string;
  password?: string;
  token?: string;
  certificateAuthority?: string;
  insecureSkipTlsVerify?: boolean;
}

export interface Login {
  server: string;
  user: string;
  project: string;
  context: string;
}

function parseServer(address: unknown): URL | undefined {
  if (typeof address !== 'string') return undefined;
  const text = address.includes('://') ? address : `https://${address}`;
  return /^https?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

function addressOf(url: URL): string {
  return url.origin + url.pathname.replace(/\/+$/, '');
}

function isAt(definition: Definition | undefined, server: string): boolean {
  const url = parseServer(definition?.fields.server);
  return url !== undefined && addressOf(url) === server;
}

function currentEntries(context: Context, config: Kubeconfig): { cluster?: Definition; namespace?: string } {
  const { cluster, namespace } =
    config.contexts.get(context.kubeContext ?? config.currentContext?.name ?? '')?.fields ?? {};
  return { cluster: config.clusters.get(String(cluster)), namespace: namespace as string | undefined };
}

async function chooseServer(context: Context, config: Kubeconfig, given: string | undefined): Promise<URL> {
  const address =
    given ??
    currentEntries(context, config).cluster?.fields.server ??
    (await context.prompter?.text('Server', { initial: 'https://localhost:8443' }));
  const url = parseServer(address);
  const hint = 'Name the API server, as in `odo login https://api.example.com:6443`.';
  if (!url) throw new UserError(address ? 'The server is not an http or https URL.' : 'No server is known.', { hint });
  if (!isPrivate(url)) throw new UserError(`A login to ${url.origin} would travel unencrypted.`, { hint });
  return url;
}

/**
 * Names the cluster as `oc` does, plus the URL's path, by which a gateway such as Rancher tells its clusters apart. An
 * entry for the same server is reused, and one for another server is never overwritten.
 */
function clusterName(config: Kubeconfig, url: URL): string {
  const server = addressOf(url);
  const host = `${url.hostname.replaceAll('.', '-')}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`;
  if (isAt(config.clusters.get(host), server)) return host;
  const wanted = [host, ...url.pathname.split('/').filter(Boolean)].join('-');
  for (let number = 1; ; number++) {
    const name = number === 1 ? wanted : `${wanted}-${number}`;
    if (!config.clusters.has(name) || isAt(config.clusters.get(name), server)) return name;
  }
}

/** What the kubeconfig already knows of the server, with the flags on top. */
function describeCluster(context: Context, config: Kubeconfig, url: URL, options: LoginOptions): ClusterEntry {
  const server = addressOf(url);
  const name = clusterName(config, url);
  const candidates = [config.clusters.get(name), currentEntries(context, config).cluster, ...config.clusters.values()];
  const stored = candidates.find((definition) => isAt(definition, server));
  const entry = { skipTLSVerify: false, ...(stored && clusterOf(stored)), name, server };
  if (options.insecureSkipTlsVerify) return withoutVerification(entry);
  if (!options.certificateAuthority) return entry;
  const caFile = resolve(options.certificateAuthority);
  if (!readPem(undefined, caFile, 'certificate authority')?.includes('BEGIN CERTIFICATE')) {
    throw new UserError(`${caFile} holds no certificate.`, { hint: 'Give a file in PEM format.' });
  }
  return { ...entry, caFile, caData: undefined, skipTLSVerify: false };
}

function withoutVerification(entry: ClusterEntry): ClusterEntry {
  return { ...entry, caFile: undefined, caData: undefined, skipTLSVerify: true };
}

function connectAs(context: Context, cluster: ClusterEntry, token?: string): Promise<Cluster> {
  return connectTo(context, { namespace: 'default', cluster, user: { name: '', token } });
}

/** Settles whether the server is trusted, before any secret is sent to it. */
async function greet(context: Context, entry: ClusterEntry): Promise<{ entry: ClusterEntry; oauth?: OAuthServer }> {
  try {
    return { entry, oauth: await findOAuthServer((await connectAs(context, entry)).api) };
  } catch (error) {
    if (!(error instanceof CertificateError)) throw error;
    const question = `${error.message}. Others could read what you send. Connect without verifying it?`;
    if (await context.prompter?.confirm(question, false)) return greet(context, withoutVerification(entry));
    throw new UserError(error.message, {
      hint: 'Name its authority with --certificate-authority, or go without verification with --insecure-skip-tls-verify.',
    });
  }
}

async function storedToken(
  context: Context,
  config: Kubeconfig,
  entry: ClusterEntry,
  username: string,
): Promise<string | undefined> {
  const token = config.users.get(`${username}/${entry.name}`)?.fields.token;
  if (typeof token !== 'string' || !token || !isAt(config.clusters.get(entry.name), entry.server)) return undefined;
  const known = await whoAmI(await connectAs(context, entry, token)).catch(() => undefined);
  return known === username ? token : undefined;
}

async function obtainToken(
  context: Context,
  config: Kubeconfig,
  { entry, oauth }: { entry: ClusterEntry; oauth?: OAuthServer },
  options: LoginOptions,
): Promise<string> {
  const { prompter } = context;
  if (!oauth) {
    if (prompter && !options.username) return prompter.password(`Token for ${entry.server}`);
    throw new UserError(`${entry.server} has no OAuth server, so it takes no user name and password.`, {
      hint: 'Log in with --token.',
    });
  }
  const username = options.username ?? (await prompter?.text('Username'));
  if (!username) throw new UserError('Give --username or --token.', { hint: tokenPageHint(oauth) });
  const stored = options.password === undefined && (await storedToken(context, config, entry, username));
  if (stored) return stored;
  const password = async (): Promise<string> => {
    const answer = options.password ?? (await prompter?.password(`Password for ${username}`));
    if (answer !== undefined) return answer;
    throw new UserError('A password is needed, and there is no terminal to ask on.', {
      hint: `Add --password. ${tokenPageHint(oauth).replace('Get', 'Or get')}`,
    });
  };
  return requestToken(entry, oauth, { username, password }, context.signal);
}

async function identify(cluster: Cluster): Promise<string> {
  try {
    return (await whoAmI(cluster)) ?? 'user';
  } catch (error) {
    if (!hasStatus(error, 401)) throw error;
    throw new UserError(`${cluster.api.server} does not accept the token.`, {
      hint: 'It may have expired. Get a new one, and try again.',
    });
  }
}

/** Empty when the user has no project yet. */
async function chooseProject(cluster: Cluster, user: string, previous: string | undefined): Promise<string> {
  const fallback = /^system:serviceaccount:([^:]+):/.exec(user)?.[1] ?? previous ?? 'default';
  try {
    if (!(await hasProjects(cluster))) return fallback;
    const names = await listProjectNames(cluster);
    return [previous, 'default'].find((name) => name && names.includes(name)) ?? names[0] ?? '';
  } catch (error) {
    if (hasStatus(error, 403)) return fallback;
    throw error;
  }
}

/** The kubeconfig changes only once the server has accepted the credentials. */
export async function login(context: Context, options: LoginOptions): Promise<Login> {
  const config = readKubeconfig(context);
  const url = await chooseServer(context, config, options.server);
  const greeting = await greet(context, describeCluster(context, config, url, options));
  const { entry } = greeting;
  const token = (options.token ?? (await obtainToken(context, config, greeting, options))).trim();
  const cluster = await connectAs(context, entry, token);
  const user = await identify(cluster);
  const current = currentEntries(context, config);
  const project = await chooseProject(
    cluster,
    user,
    isAt(current.cluster, entry.server) ? current.namespace : undefined,
  );

  const userName = `${user}/${entry.name}`;
  const contextName = `${project}/${entry.name}/${user}`;
  const clusterFields = {
    server: entry.server,
    'certificate-authority': entry.caFile,
    'certificate-authority-data': entry.caData,
    'insecure-skip-tls-verify': entry.skipTLSVerify || undefined,
    'tls-server-name': entry.tlsServerName,
    'proxy-url': entry.proxyUrl,
  };
  await editKubeconfig(config, [
    ...Object.entries(clusterFields).map(([key, value]) => ({ path: ['clusters', entry.name, 'cluster', key], value })),
    { path: ['users', userName, 'user'], value: { token } },
    {
      path: ['contexts', contextName, 'context'],
      value: { cluster: entry.name, user: userName, namespace: project || undefined },
    },
    { path: ['current-context'], value: contextName },
  ]);
  if (entry.skipTLSVerify) warn(context, `The certificate of ${entry.server} is not being verified.`);
  return { server: entry.server, user, project, context: contextName };
}
