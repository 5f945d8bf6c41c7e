import { escapeName } from '../base/escape.js';

const NAMES_SHOWN = 3;
const LONGEST_NAME = 60;

function shortened(path: string): string {
  const characters = [...path];
  return characters.length > LONGEST_NAME ? `…${characters.slice(1 - LONGEST_NAME).join('')}` : path;
}

/** The first few of some paths, on one line: `a, b, c and 12 more`. */
export function briefList(paths: readonly string[]): string {
  const shown = paths.slice(0, NAMES_SHOWN).map((path) => escapeName(shortened(path)));
  const more = paths.length - shown.length;
  return shown.join(', ') + (more > 0 ? ` and ${String(more).replace(/\B(?=(\d{3})+$)/g, ',')} more` : '');
}
