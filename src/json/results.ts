import { list, envelope } from './envelope.js';
import type { DebugInfo } from '../workflows/running/debug.js';
import type { DeployReport } from '../workflows/deploy/deploy.js';
import type { Diff } from '../workflows/apply/diff.js';
import type { ExecResult } from '../workflows/running/exec.js';
import type { ExportedFile } from '../workflows/export/vscode.js';
import type { ImageReport } from '../build/builds.js';
import { ODO_API_VERSION } from '../base/api-version.js';
import type { Validation } from '../workflows/devfile/validate.js';

export function validationList(items: Validation[]): object {
  return list({ valid: items.every((item) => item.valid), items });
}

export function exportedFiles(files: ExportedFile[]): object {
  return list({ items: files.map(({ path, added, kept }) => ({ path, added, kept })) });
}

export function diff({ objects, files }: Diff): object {
  return { kind: 'Diff', apiVersion: ODO_API_VERSION, objects, files };
}

export function execResult({ exitCode, stdout, stderr }: ExecResult): object {
  return { kind: 'ExecResult', apiVersion: ODO_API_VERSION, exitCode, stdout, stderr };
}

export function pullResult(files: string[]): object {
  return { kind: 'PullResult', apiVersion: ODO_API_VERSION, files };
}

/** `debug port-forward` stores this same document in a file, as odo 2 does, so the two must change together. */
export function debugInfo({ kind, apiVersion, metadata, spec }: DebugInfo): DebugInfo {
  return { kind, apiVersion, metadata, spec };
}

export function deployReport({ name, namespace, images, objects, releases, pruned, urls }: DeployReport): object {
  return { ...envelope('Deploy', { name, namespace }), images, objects, releases, pruned, urls };
}

export function imageList(images: ImageReport[]): object {
  return list({ items: images });
}

export function shellScript(shell: string | undefined, script: string): { shell?: string; script: string } {
  return { shell, script };
}
