import { dirname, resolve } from 'node:path';
import { isatty } from 'node:tty';
import { tryParseJson } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { bearer, readPem, type Credentials } from './credentials.js';
import type { ClusterEntry, UserEntry } from './kubeconfig.js';
import { MissingProgramError, runProgram } from '../base/program.js';

// odo runs credential plug-ins itself, because the client library's runner does not set KUBERNETES_EXEC_INFO, does not
// let a plug-in prompt the user, and cannot be cancelled.

interface PluginConfig {
  apiVersion?: string;
  command?: string;
  args?: string[] | null;
  env?: { name: string; value: string }[] | null;
  installHint?: string;
  provideClusterInfo?: boolean;
  interactiveMode?: 'Never' | 'IfAvailable' | 'Always';
}

interface PluginAnswer {
  token?: string;
  clientCertificateData?: string;
  clientKeyData?: string;
  expirationTimestamp?: string;
}

function describeCluster(cluster: ClusterEntry): object {
  const authority = readPem(cluster.caData, cluster.caFile, 'certificate authority');
  return {
    server: cluster.server,
    'tls-server-name': cluster.tlsServerName,
    'insecure-skip-tls-verify': cluster.skipTLSVerify || undefined,
    'certificate-authority-data': authority && Buffer.from(authority).toString('base64'),
    'proxy-url': cluster.proxyUrl,
  };
}

async function run(command: string, plugin: PluginConfig, cluster: ClusterEntry, signal: AbortSignal): Promise<string> {
  const onTerminal = isatty(2);
  const interactive = onTerminal && isatty(0) && plugin.interactiveMode !== 'Never';
  const request = {
    apiVersion: plugin.apiVersion,
    kind: 'ExecCredential',
    spec: { interactive, cluster: plugin.provideClusterInfo ? describeCluster(cluster) : undefined },
  };
  const variables = Object.fromEntries((plugin.env ?? []).map(({ name, value }) => [name, value]));
  const { code, killedBy, stdout, stderr } = await runProgram([command, ...(plugin.args ?? []).map(String)], {
    env: { ...variables, KUBERNETES_EXEC_INFO: JSON.stringify(request) },
    inherit: { stdin: interactive, stderr: onTerminal },
    signal,
  }).catch((error: unknown) => {
    if (!(error instanceof MissingProgramError)) throw error;
    const hint = plugin.installHint ?? 'Install it, or correct `exec.command` in the kubeconfig.';
    throw new UserError(`Cannot run the credential plug-in "${command}": ${error.reason}.`, { hint });
  });
  if (code === 0) return stdout;
  throw new UserError(`The credential plug-in "${command}" failed (${killedBy ?? `exit status ${code}`}).`, {
    detail: stderr.trim() || undefined,
    hint: 'Log in to your provider again.',
  });
}

function parseAnswer(output: string): PluginAnswer | undefined {
  return (tryParseJson(output) as { status?: PluginAnswer } | null | undefined)?.status;
}

export async function runCredentialPlugin(
  user: UserEntry,
  cluster: ClusterEntry,
  signal: AbortSignal,
): Promise<Credentials> {
  const plugin = user.exec as PluginConfig;
  if (typeof plugin.command !== 'string' || !plugin.command) {
    throw new UserError(`The kubeconfig's user "${user.name}" has \`exec\` but no \`command\`.`, {
      hint: 'Set `exec.command` to the credential plug-in.',
    });
  }
  const command = /[\\/]/.test(plugin.command) ? resolve(dirname(user.file ?? '.'), plugin.command) : plugin.command;
  const answer = parseAnswer(await run(command, plugin, cluster, signal));
  if (!answer?.token && !answer?.clientCertificateData) {
    throw new UserError(`The credential plug-in "${command}" printed neither a token nor a certificate.`, {
      hint: 'It must print an ExecCredential as JSON. Run it by hand to see its output.',
    });
  }
  return {
    authorization: answer.token && bearer(answer.token),
    ...(answer.clientCertificateData && { cert: answer.clientCertificateData, key: answer.clientKeyData }),
    expiresAt: answer.expirationTimestamp ? Date.parse(answer.expirationTimestamp) : undefined,
  };
}
