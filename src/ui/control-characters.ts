/** Keeps text from files, clusters and containers from steering the terminal. `Output` passes all text through here. */
import { escapeControls, withoutCursorControl } from '../base/escape.js';

/* eslint-disable no-control-regex -- these match escape sequences */
const COLOUR = /\x1b(\[[\d;:]*m)/g;
const ENDS_PLAIN = /\x1b\[(?:0*|22|39|49)m[^\x1b]*$/;
/* eslint-enable no-control-regex */
const RESET = '\x1b[0m';

/** Stands for ESC in the colours that are meant, until the text is printed. No input can know it. */
const OWN_ESCAPE = `\x1b${Math.random().toString(36).slice(2)}\x1b`;

/** The text with every control character written out, and the colours that `keepColours` marked in force. */
export function printable(text: string): string {
  return text.split(OWN_ESCAPE).map(escapeControls).join('\x1b');
}

export function keepColours(text: string): string {
  return text.replace(COLOUR, (_, rest: string) => OWN_ESCAPE + rest);
}

/** For a name or a cell, which must not pass for a line of its own. */
export function oneLine(text: string): string {
  return keepColours(printable(text.replace(/[\t\r\n]+/g, ' ')));
}

/** Another program's output keeps its colours, but they end with it, and it cannot erase or overwrite anything. */
export function programOutput(text: string): string {
  const shown = withoutCursorControl(text);
  const marked = keepColours(shown);
  return marked === shown || ENDS_PLAIN.test(shown) ? marked : marked + keepColours(RESET);
}
