/** Splits a command that is written as one string, as Compose does. No shell is involved. */
import type { Template } from '../../../component/interpolate.js';
import { fail, type Text } from './nodes.js';

export interface Words {
  words: Template[];
  /** The unquoted `;`, `&`, `|`, `<` or `>` at which Compose stops reading. */
  stoppedAt?: string;
}

const QUOTES = ['"', "'", '`'];

/** A reference to a variable stays within its word. */
export function splitWords({ template, position }: Pick<Text, 'template' | 'position'>): Words {
  const invalid = (what: string): never =>
    fail({ position }, `This command has ${what}.`, 'Write it as a list, with one item for each word.');
  const words: Template[] = [];
  let word: Template | undefined;
  let closer: string | undefined;
  let isEscaped = false;
  const add = (part: Template[number]): void => {
    word ??= [];
    const last = word.at(-1);
    if (typeof part === 'string' && typeof last === 'string') word[word.length - 1] = last + part;
    else word.push(part);
  };
  const endWord = (): void => {
    if (word) words.push(word);
    word = undefined;
  };
  for (const part of template.flatMap<Template[number]>((each) => (typeof each === 'string' ? [...each] : each))) {
    if (typeof part !== 'string' || isEscaped) {
      add(part === 't' ? '\t' : part === 'n' ? '\n' : part);
      isEscaped = false;
    } else if (part === '\\' && closer !== "'") isEscaped = true;
    else if (closer) {
      if (part !== closer || closer === '`' || closer === ')') add(part);
      if (part === closer) closer = undefined;
    } else if (/[ \t\r\n]/.test(part)) endWord();
    else if (QUOTES.includes(part)) {
      closer = part;
      add(part === '`' ? part : '');
    } else if (part === '(' || part === ')') {
      const last = word?.at(-1);
      if (part === ')' || typeof last !== 'string' || !last.endsWith('$')) invalid('a bracket outside quotes');
      closer = ')';
      add(part);
    } else if (/[;&|<>]/.test(part)) {
      // The 2 of `2>` belongs to the redirection.
      if (part === '>' && typeof word?.[0] === 'string' && /^\d/.test(word[0])) word = undefined;
      endWord();
      return { words, stoppedAt: part };
    } else add(part);
  }
  if (closer || isEscaped) invalid(closer ? 'a quote that is not closed' : 'a backslash at its end');
  endWord();
  return { words };
}
