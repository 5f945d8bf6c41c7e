import { isatty } from 'node:tty';
import { isRecord, tryParseJson } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { findProgram, MissingProgramError } from '../base/launch.js';
import { runProgram } from '../base/program.js';
import { parseYaml } from '../base/yaml.js';
import { bearer, readPem, type Credentials } from './credentials.js';
import type { ClusterEntry, CredentialPlugin } from './kubeconfig-entries.js';

// odo runs credential plug-ins itself, because the client library's runner does not set KUBERNETES_EXEC_INFO, does not
// let a plug-in prompt the user, and cannot be cancelled.

interface PluginAnswer {
  token?: string;
  clientCertificateData?: string;
  clientKeyData?: string;
  expirationTimestamp?: string;
}

const HOLD_MS = 1_000;

/**
 * A plug-in's stderr when ours is not a terminal. If the plug-in fails, its text belongs in odo's error, which may be
 * JSON. If it keeps running, the text is probably a device code that the user must see.
 */
class HeldOutput {
  private text = '';
  private timer?: NodeJS.Timeout;

  add(text: string): void {
    this.text += text;
    this.timer ??= setTimeout(() => this.show(), HOLD_MS).unref();
  }

  take(): string {
    const { text } = this;
    clearTimeout(this.timer);
    [this.text, this.timer] = ['', undefined];
    return text;
  }

  show(): void {
    // eslint-disable-next-line no-restricted-properties -- passes on the plug-in's own stderr, as a terminal would
    if (this.text) process.stderr.write(this.take());
  }
}

function describeCluster(cluster: ClusterEntry): object {
  const authority = readPem(cluster.caData, cluster.caFile, 'certificate authority');
  return {
    server: cluster.server,
    'tls-server-name': cluster.tlsServerName,
    'insecure-skip-tls-verify': cluster.skipTLSVerify || undefined,
    'certificate-authority-data': authority && Buffer.from(authority).toString('base64'),
    'proxy-url': cluster.proxyUrl,
    'disable-compression': cluster.disableCompression || undefined,
    config: cluster.pluginConfig ?? null,
  };
}

async function run(plugin: CredentialPlugin, cluster: ClusterEntry, signal: AbortSignal): Promise<string> {
  const { command, env } = plugin;
  const interactive = isatty(0) && plugin.interactiveMode !== 'Never';
  const request = {
    apiVersion: plugin.apiVersion,
    kind: 'ExecCredential',
    spec: { interactive, cluster: plugin.provideClusterInfo ? describeCluster(cluster) : undefined },
  };
  const program = findProgram(command) ?? findProgram(command, env.PATH) ?? command;
  const held = new HeldOutput();
  const { code, killedBy, stdout } = await runProgram([program, ...plugin.args], {
    env: { ...env, KUBERNETES_EXEC_INFO: JSON.stringify(request) },
    inherit: { stdin: interactive, stderr: isatty(2) },
    onErrorOutput: (text) => held.add(text),
    signal,
  }).catch((error: unknown) => {
    if (!(error instanceof MissingProgramError)) throw error;
    const hint = plugin.installHint ?? 'Install it, or correct `exec.command` in the kubeconfig.';
    throw new UserError(`Cannot run the credential plug-in "${command}": ${error.reason}.`, { hint });
  });
  if (code !== 0) {
    throw new UserError(`The credential plug-in "${command}" failed (${killedBy ?? `exit status ${code}`}).`, {
      detail: held.take().trim() || undefined,
      hint: 'Log in to your provider again.',
    });
  }
  held.show();
  return stdout;
}

/** kubectl takes YAML as well as JSON. A syntax error is not passed on, since it would quote the credential. */
function parseAnswer(output: string): PluginAnswer {
  try {
    const document = tryParseJson(output) ?? parseYaml(output, 'output').value;
    return isRecord(document) && isRecord(document.status) ? document.status : {};
  } catch {
    return {};
  }
}

export async function runCredentialPlugin(
  plugin: CredentialPlugin,
  cluster: ClusterEntry,
  signal: AbortSignal,
): Promise<Credentials> {
  const answer = parseAnswer(await run(plugin, cluster, signal));
  const { token, clientCertificateData: cert, clientKeyData: key, expirationTimestamp } = answer;
  const printed = (what: string): UserError =>
    new UserError(`The credential plug-in "${plugin.command}" printed ${what}.`, {
      hint: 'It must print an ExecCredential as JSON. Run it by hand to see its output.',
    });
  if (!token && !cert) throw printed('neither a token nor a certificate');
  if (cert && !key) throw printed('a certificate without its key');
  return {
    authorization: token && bearer(token),
    ...(cert && { cert, key }),
    expiresAt: expirationTimestamp ? Date.parse(expirationTimestamp) : undefined,
  };
}
