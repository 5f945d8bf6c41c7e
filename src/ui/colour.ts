import type { ChalkInstance } from 'chalk';
import { keepColours, printable } from './control-characters.js';
import { stderr, stdout, type Output } from './output.js';

export type Colour = 'green' | 'red' | 'yellow' | 'cyan' | 'magenta' | 'blue' | 'dim' | 'bold';

let chalk: ChalkInstance | undefined;

export function wantsColour(output: Output): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return !['0', 'false'].includes(FORCE_COLOR);
  return TERM !== 'dumb' && output.isTerminal;
}

/** Until this has run, and where no colour is wanted, text stays plain. */
export async function loadColours(): Promise<void> {
  if (!wantsColour(stdout) && !wantsColour(stderr)) return;
  const { Chalk } = await import('chalk');
  chalk = new Chalk({ level: 1 });
}

export function paint(output: Output, colour: Colour, text: string): string {
  return chalk && wantsColour(output) ? keepColours(chalk[colour](printable(text))) : text;
}
