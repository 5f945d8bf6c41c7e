import { shellQuote } from '../base/shell.js';

/** A script of `shell/` as it is sent: without comments, indentation and empty lines. */
export function compact(script: string): string {
  return script.replace(/^ *#.*\n|^\n|^ +/gm, '');
}

/** One word in which `$NAME` and `${NAME}` expand if the variable is set. Everything else stays text. */
export function quoteExpanding(text: string): string {
  const parts = text.split(/(\$[A-Za-z_]\w*|\$\{[A-Za-z_]\w*\})/);
  const words = parts.map((part, position) => {
    if (position % 2 === 0) return part && shellQuote(part);
    const name = part.replace(/[${}]/g, '');
    return part.includes('{') ? `"\${${name}-}"` : `"\${${name}-\\$${name}}"`;
  });
  return words.join('') || "''";
}
