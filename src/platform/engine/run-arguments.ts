import { availableParallelism } from 'node:os';
import { parseQuantity } from '../../base/quantity.js';
import type { PodContainer, PodSpec } from '../../kube/pod-spec.js';

// Both engines limit each line of an env file to 64 KiB.
const LONGEST_LINE = 60_000;

export interface PassedEnvironment {
  /** For `--env-file`. */
  file: string;
  /** The variables that do not fit on a line of that file. */
  others: [name: string, value: string][];
}

/** No variable goes through the engine's own environment, where `PATH` or `LD_PRELOAD` would decide what it runs. */
export function passEnvironment(env: ReadonlyMap<string, string>): PassedEnvironment {
  const passed: PassedEnvironment = { file: '', others: [] };
  for (const [name, value] of env) {
    const line = `${name}=${value}`;
    if (/^#|\s/.test(name) || /[\r\n]/.test(value) || Buffer.byteLength(line) > LONGEST_LINE) {
      passed.others.push([name, value]);
    } else {
      passed.file += `${line}\n`;
    }
  }
  return passed;
}

export function limitArguments({ resources }: PodContainer): string[] {
  const memory = Math.ceil(parseQuantity(String(resources?.limits?.memory)) ?? 0);
  const cpus = parseQuantity(String(resources?.limits?.cpu)) ?? 0;
  return [
    ...(memory ? [`--memory=${memory}`, `--memory-swap=${memory}`] : []),
    ...(cpus && cpus < availableParallelism() ? [`--cpus=${Math.max(cpus, 0.01).toFixed(3)}`] : []),
  ];
}

/** Passes on only the settings that restrict a container, so a devfile cannot gain privileges on the user's machine. */
export function securityArguments(pod: PodSpec, container: PodContainer): string[] {
  const context = { ...pod.securityContext, ...container.securityContext };
  const { runAsUser, runAsGroup } = context;
  const args: string[] = [];
  if (runAsUser !== undefined) args.push(`--user=${runAsUser}${runAsGroup === undefined ? '' : `:${runAsGroup}`}`);
  if (context.readOnlyRootFilesystem) args.push('--read-only');
  if (context.allowPrivilegeEscalation === false) args.push('--security-opt=no-new-privileges');
  return args;
}
