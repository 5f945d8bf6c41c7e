/** Fits a built-in stack to a project: its files → a recipe → a devfile, a Dockerfile and ignore rules. */
import { parse } from 'yaml';
import { UserError } from '../../base/errors.js';
import type { Devfile } from '../../devfile/model.js';
import type { FileEntry, Files } from '../files.js';
import { STACK_DEVFILE, devfileOf } from '../stack.js';
import { fitDevfile } from './devfile.js';
import { goRecipe } from './go.js';
import { javaRecipe } from './java/recipe.js';
import { nodeRecipe } from './node/recipe.js';
import type { ProjectFolder } from './project.js';
import { pythonRecipe } from './python/recipe.js';
import type { AssumedStart, Recipe, Warning } from './recipe.js';

export interface Fit {
  /** The stack's files, changed to suit the project. */
  files: Files;
  /** Where the application listens, if the project tells. */
  port?: number;
  /** Rules for `.gitignore`. */
  ignore: string[];
  reasons: string[];
  warnings: Warning[];
}

/** Each gives undefined for a folder that holds nothing in its language, and throws if a build file is unreadable. */
const RECIPES: Record<string, (project: ProjectFolder) => Recipe | undefined> = {
  nodejs: nodeRecipe,
  python: pythonRecipe,
  go: goRecipe,
  'java-maven': javaRecipe,
};

/** The recipe for a built-in stack, or the error that says why the project's build files give none. */
function recipeFor(stack: string, project: ProjectFolder): Recipe | UserError | undefined {
  try {
    return RECIPES[stack]?.(project);
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

export function usableRecipe(stack: string | undefined, project: ProjectFolder): Recipe | undefined {
  const recipe = stack ? recipeFor(stack, project) : undefined;
  return recipe instanceof UserError ? undefined : recipe;
}

function unknownStart({ why, commandLine }: AssumedStart): Warning {
  return {
    message: `Could not tell how the application starts: ${why}. The devfile assumes \`${commandLine}\`.`,
    hint: 'Correct the commands in devfile.yaml, and CMD in the Dockerfile.',
  };
}

/** The application takes the wanted port only if its command passes it on, or its own code reads `PORT`. */
function contradictedPort(project: ProjectFolder, { statedPort, run }: Recipe, port: number): Warning[] {
  if (!statedPort || statedPort.number === port || statedPort.file === 'Dockerfile') return [];
  if ([run.commandLine, project.text(statedPort.file) ?? ''].some((text) => /\bPORT\b/.test(text))) return [];
  return [
    {
      message: `${statedPort.file} sets port ${statedPort.number}, so the application may not listen on port ${port}.`,
      hint: 'Make it read the variable PORT.',
    },
  ];
}

/** Git's rule without a slash holds at any depth, and Docker's only at the top. */
function dockerignore(rules: string[]): string[] {
  const anyDepth = ['node_modules', '__pycache__'];
  return [
    '.git',
    '.odo',
    '.env',
    ...rules.map((rule) => (anyDepth.includes(rule) ? `**/${rule}` : rule.replace(/^\//, ''))),
  ];
}

function unfitted(stack: string, files: Files, error: UserError | undefined): Fit {
  const ignore = files.get('.dockerignore')!.bytes!.toString().replaceAll('**/', '').split('\n');
  const fit = {
    files,
    ignore: ignore.filter((rule) => !['', '.git', '.odo', '.env'].includes(rule)),
    reasons: [],
    warnings: [],
  };
  if (!error)
    return { ...fit, reasons: [`There are no ${stack} sources yet, so the stack's general commands are kept.`] };
  const { position } = error;
  const warning = {
    message: `${position ? `Cannot read ${position.file}. ` : ''}${error.message} The stack's general commands are kept.`,
    position,
    hint: position ? 'Correct the file, run `odo delete --all`, and create the component again.' : error.hint,
  };
  return { ...fit, warnings: [warning] };
}

/** @param wantedPorts the TCP ports that the user asked for */
export function fitStack(stack: string, files: Files, project: ProjectFolder, wantedPorts: number[] = []): Fit {
  const recipe = recipeFor(stack, project);
  if (!recipe || recipe instanceof UserError) return unfitted(stack, files, recipe);
  const text = devfileOf(files, stack).toString();
  const { image, endpoints } = (parse(text) as Required<Devfile>).components[0]!.container!;
  const { statedPort } = recipe;
  const own = statedPort?.number ?? recipe.usualPort ?? endpoints![0]!.targetPort;
  const port = wantedPorts.includes(own) ? own : (wantedPorts[0] ?? own);
  const source = statedPort ? `, as ${statedPort.file} says` : '';
  const lines = (all: string[]): FileEntry => ({ bytes: Buffer.from(`${all.join('\n')}\n`) });
  return {
    files: new Map<string, FileEntry>([
      ...files,
      [STACK_DEVFILE, { bytes: Buffer.from(fitDevfile(text, recipe, port)) }],
      ['Dockerfile', lines(recipe.dockerfile(image, port))],
      ['.dockerignore', lines(dockerignore(recipe.ignore))],
    ]),
    port,
    ignore: recipe.ignore,
    reasons: [
      ...recipe.reasons,
      ...(port === own ? [`Expects the application on port ${port}${source}, and sets $PORT to that.`] : []),
    ],
    warnings: [
      ...(recipe.assumedStart ? [unknownStart(recipe.assumedStart)] : []),
      ...contradictedPort(project, recipe, port),
      ...recipe.warnings,
    ],
  };
}
