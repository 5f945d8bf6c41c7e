import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { toDnsLabel } from '../base/names.js';
import { readTextIfPresent } from '../base/text.js';
import { LANGUAGES, type LanguageRule } from './languages.js';
import type { IndexEntry } from './stack.js';

export interface Detected {
  language: string;
  /** Every word by which a registry may call the language. */
  aliases: string[];
  /** The framework and the build tool, the most telling first. */
  frameworks: string[];
  ports: number[];
  name: string;
}

const PORT_ANYWHERE: [file: string, pattern: RegExp][] = [
  ['.env', /^(?:export )?PORT=["']?(\d+)/m],
  ['Dockerfile', /^EXPOSE\s+(\d+)/im],
];

function textOf(folder: string, file: string): string {
  try {
    return readTextIfPresent(join(folder, file))?.text ?? '';
  } catch {
    // A folder of that name, or a file that may not be read, tells nothing.
    return '';
  }
}

function firstPort(folder: string, { portFiles, portPattern }: LanguageRule): number[] {
  const places = [...portFiles.map((file) => [file, portPattern] as const), ...PORT_ANYWHERE];
  const ports = places.map(([file, pattern]) => Number(pattern.exec(textOf(folder, file))?.[1]));
  return ports.filter((port) => port > 0 && port <= 65535).slice(0, 1);
}

/** What kind of project a folder holds, going by its build files, else by its source files' names. */
export function detectProject(folder: string): Detected | undefined {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const having = (pattern: RegExp): string[] => names.filter((name) => pattern.test(name));
  const rule =
    LANGUAGES.find(({ markers }) => having(markers).length > 0) ??
    LANGUAGES.find(({ sources }) => having(sources).length > 0);
  if (!rule) return undefined;
  const markers = having(rule.markers);
  const evidence = [...markers, ...markers.map((marker) => textOf(folder, marker))].join('\n');
  const declaredName = rule.name?.exec(evidence.replace(/<parent>[^]*?<\/parent>/, ''))?.[1];
  return {
    language: rule.aliases[0]!,
    aliases: rule.aliases,
    frameworks: Object.keys(rule.frameworks).filter((framework) => rule.frameworks[framework]!.test(evidence)),
    ports: firstPort(folder, rule),
    name: toDnsLabel(declaredName ?? basename(folder)),
  };
}

function plain(word: string): string {
  return word.toLowerCase().replace(/[^a-z0-9#]/g, '');
}

function score(stack: IndexEntry, { aliases, frameworks }: Detected): number {
  const languages = aliases.map(plain);
  const type = plain(stack.projectType);
  const tags = stack.tags.map(plain);
  if (stack.type !== 'stack' || !languages.includes(plain(stack.language))) return 0;
  const rank = frameworks.map(plain).indexOf(type);
  // A stack for another framework, or a product that happens to use the language, does not fit.
  if (rank < 0 && type && !languages.includes(type)) return 0;
  const isGeneral = stack.name.split('-').every((word) => [...languages, type].includes(plain(word)));
  const mentions = frameworks.filter((framework) => tags.includes(plain(framework))).length;
  const fit = 2 + (rank < 0 ? 0 : 10 * (frameworks.length - rank)) + (isGeneral ? 4 : 0) + Math.min(mentions, 2);
  return tags.includes('deprecated') ? 1 : fit;
}

/** The stack that suits a project best; of equals, the first. */
export function bestStack<T extends IndexEntry>(stacks: T[], detected: Detected): T | undefined {
  return stacks
    .filter((stack) => score(stack, detected) > 0)
    .sort((a, b) => score(b, detected) - score(a, detected))[0];
}
