import { dirname } from 'node:path';
import type { Context } from '../../base/context.js';
import { type Position, UserError } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import { MissingProgramError } from '../../base/launch.js';
import { type ProgramResult, REPOSITORY_VARIABLES, runProgram } from '../../base/program.js';
import { readDocuments } from './kustomization-files.js';

export interface Kustomization {
  file: string;
  /** The local files that it reads. */
  files: string[];
  /** Where it is named. */
  position?: Position;
}

const HINTS: [RegExp, string][] = [
  [/--enable-helm/, 'odo does not let kustomize run Helm. Put the chart in a `helm` component of the devfile.'],
  [/plugins? (are )?disabled|--enable-(exec|alpha-plugins)/, 'odo does not let kustomize run plug-ins or functions.'],
  [/transport '(file|ext)' not allowed/, 'Name a base on this machine by its relative path.'],
];

/**
 * kustomize runs git for a remote base, which must not be a repository of this machine. Before version 5 it also gave
 * a bare name in an env file the value of the user's variable.
 */
function environmentFor({ files }: Kustomization): Record<string, string | undefined> {
  const bareNames = files.flatMap((file) => String(readIfPresent(file) ?? '').match(/^\s?\w+(?=\r?$)/gm) ?? []);
  const hidden = [...bareNames.map((name) => name.trim()).filter((name) => name !== 'PATH'), ...REPOSITORY_VARIABLES];
  return {
    ...Object.fromEntries(hidden.map((name) => [name, undefined])),
    GIT_ALLOW_PROTOCOL: 'https:http:ssh:git',
    GIT_TERMINAL_PROMPT: '0',
  };
}

async function runKustomize({ signal }: Context, kustomization: Kustomization): Promise<ProgramResult> {
  const { KUSTOMIZE_CMD } = process.env;
  const programs = [[KUSTOMIZE_CMD || 'kustomize', 'build'], ...(KUSTOMIZE_CMD ? [] : [['kubectl', 'kustomize']])];
  const env = environmentFor(kustomization);
  for (const program of programs) {
    try {
      return await runProgram([...program, dirname(kustomization.file)], { signal, env });
    } catch (error) {
      if (!(error instanceof MissingProgramError)) throw error;
    }
  }
  const missing = KUSTOMIZE_CMD ? `${KUSTOMIZE_CMD} cannot be run` : 'neither kustomize nor kubectl is installed';
  throw new UserError(`Cannot render ${kustomization.file}: ${missing}.`, {
    position: kustomization.position,
    hint: 'Install one of them, or set KUSTOMIZE_CMD to the path of kustomize.',
  });
}

/** The kustomization's objects, as YAML. Plug-ins, functions and Helm stay off, as kustomize has them by default. */
export async function buildKustomization(context: Context, kustomization: Kustomization): Promise<string> {
  const { code, stdout, tail } = await runKustomize(context, kustomization);
  if (code === 0) return stdout;
  // Our parser gives the line and column of a syntax error, which kustomize does not.
  const named = kustomization.files.filter((file) => /\.ya?ml$/.test(file));
  if (/yaml: |MalformedYAMLError/.test(tail)) for (const file of named) readDocuments(file);
  throw new UserError(`kustomize cannot render ${kustomization.file}.`, {
    detail: tail,
    position: kustomization.position,
    hint: HINTS.find(([pattern]) => pattern.test(tail))?.[1],
  });
}
