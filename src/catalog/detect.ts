import { existsSync, readdirSync } from 'node:fs';
import { basename, posix } from 'node:path';
import { toDnsLabel } from '../base/names.js';
import { declaredName } from './declared-name.js';
import { usableRecipe } from './fit/fit.js';
import { findPort, PORT_IN_ENVIRONMENT } from './fit/ports.js';
import { projectIn } from './fit/project.js';
import { LANGUAGES } from './languages.js';
import type { IndexEntry } from './stack.js';

export interface Detected {
  language: string;
  /** Every word by which a registry may call the language. */
  aliases: string[];
  /** The framework and the build tool, the most specific first. */
  frameworks: string[];
  ports: number[];
  name: string;
  /** Rules for what its tools write into the folder. */
  ignore: string[];
  builtInStack?: string;
  /** Whether the built-in stack can tell how it starts. */
  isStartKnown: boolean;
}

/** What kind of project a folder holds, going by its build files, else by its source files' names. */
export function detectProject(folder: string): Detected | undefined {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const having = (pattern: RegExp): string[] => names.filter((name) => pattern.test(name));
  const rule =
    LANGUAGES.find(({ markers }) => having(markers).length > 0) ??
    LANGUAGES.find(({ sources }) => having(sources).length > 0);
  if (!rule) return undefined;
  const project = projectIn(folder);
  const markers = having(rule.markers);
  const evidence = [...markers, ...markers.map((marker) => project.text(marker))].join('\n');
  const recipe = usableRecipe(rule.builtInStack, project);
  const port = recipe ? recipe.statedPort : findPort(project, [...(rule.portPlaces ?? []), ...PORT_IN_ENVIRONMENT]);
  return {
    language: rule.aliases[0]!,
    aliases: rule.aliases,
    frameworks: Object.keys(rule.frameworks).filter((framework) => rule.frameworks[framework]!.test(evidence)),
    ports: port ? [port.number] : [],
    ignore: recipe?.ignore ?? [],
    isStartKnown: !!recipe && !recipe.assumedStart,
    builtInStack: rule.builtInStack,
    name: toDnsLabel(declaredName(folder) ?? basename(folder)),
  };
}

/** The folders, one or two levels down, that have a build file. */
export function projectsBelow(folder: string): string[] {
  const buildFiles = projectIn(folder)
    .sources()
    .filter((path) => [2, 3].includes(path.split('/').length))
    .filter((path) => LANGUAGES.some(({ markers }) => markers.test(posix.basename(path))));
  return [...new Set(buildFiles.map((path) => posix.dirname(path)))];
}

function plain(word: string): string {
  return word.toLowerCase().replace(/[^a-z0-9#]/g, '');
}

export function isOfLanguage(stack: IndexEntry, { aliases }: Detected): boolean {
  return aliases.map(plain).includes(plain(stack.language));
}

function score(stack: IndexEntry, detected: Detected): number {
  const { aliases, frameworks } = detected;
  const languages = aliases.map(plain);
  const type = plain(stack.projectType);
  const tags = stack.tags.map(plain);
  if (stack.type !== 'stack' || !isOfLanguage(stack, detected)) return 0;
  const rank = frameworks.map(plain).indexOf(type);
  // A stack for another framework, or a product that happens to use the language, does not fit.
  if (rank < 0 && type && !languages.includes(type)) return 0;
  const isGeneral = stack.name.split('-').every((word) => [...languages, type].includes(plain(word)));
  const mentions = frameworks.filter((framework) => tags.includes(plain(framework))).length;
  const fit = 2 + (rank < 0 ? 0 : 10 * (frameworks.length - rank)) + (isGeneral ? 4 : 0) + Math.min(mentions, 2);
  return tags.includes('deprecated') ? 1 : fit;
}

/** The stack that suits a project best. In a tie, the first wins. */
export function bestStack<T extends IndexEntry>(stacks: T[], detected: Detected): T | undefined {
  return stacks
    .filter((stack) => score(stack, detected) > 0)
    .sort((a, b) => score(b, detected) - score(a, detected))[0];
}
