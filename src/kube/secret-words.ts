/** A credential on a workload's command line stays out of the devfile, which gets a variable in its place. */
import { isSensitive } from '../base/sensitive.js';
import type { PodEnvVar } from './pod-spec.js';

/** A value that starts with `$` refers to a variable. */
const NAMED_VALUE = /([\w.-]+)(?==["']?[^\s$"'])|-([\w.-]+)(?=\s+["']?[^\s$"'-])/g;
const URL_PASSWORD = /:\/\/[^\s/:@]*:[^\s/@$][^\s/@]*@/;

function holdsSecret(word: string, previous = ''): boolean {
  const withFlag = /^-[\w.-]+$/.test(previous) ? `${previous} ${word}` : word;
  const names = [...withFlag.matchAll(NAMED_VALUE)].map(([, assigned, flag]) => assigned ?? flag ?? '');
  return URL_PASSWORD.test(word) || names.some((name) => isSensitive(name) || /(secret|pass)$/i.test(name));
}

/** For each word of a command, the variable that stands for it, if it holds a credential. */
export function secretWordNames(words: string[]): (string | undefined)[] {
  let count = 0;
  return words.map((word, index) => (holdsSecret(word, words[index - 1]) ? `ODO_SECRET_ARG_${++count}` : undefined));
}

export function secretWordVariables(words: string[]): PodEnvVar[] {
  return secretWordNames(words).flatMap((name, index) => (name ? { name, value: words[index] } : []));
}
