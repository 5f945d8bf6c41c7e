/** C0 but for tab and line feed, DEL, C1, and the characters that reorder or break a line. */
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
/** Sequences that move the cursor or erase, and those that carry text, such as a title or a link's address. */
// eslint-disable-next-line no-control-regex
const OTHER_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-ln-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\)|\(B|[78c])/g;

/** One UTF-16 code unit as JSON and YAML escape it. */
export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Writes out the characters that a terminal would obey. The form is JSON's, so a JSON document keeps its meaning. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, unicodeEscape);
}

/** For a name inside a message, which must not break its line either. */
export function escapeName(text: string): string {
  return escapeControls(text.replace(/[\t\n\r]/g, (character) => JSON.stringify(character).slice(1, -1)));
}

/** A program's output with its colours, but nothing that erases or overwrites: a carriage return begins a new line. */
export function withoutCursorControl(text: string): string {
  return text
    .replace(OTHER_SEQUENCE, '')
    .replace(/^\r+|(?<!\r)\r+$/g, '')
    .replace(/\r+\n?/g, '\n');
}

// eslint-disable-next-line no-control-regex
const COLOUR = /(\x1b\[[\d;:]*m)/;

/** A program's output for a reader that knows colours, and no other sequence. */
export function escapeAllButColours(text: string): string {
  const parts = withoutCursorControl(text).split(COLOUR);
  return parts.map((part, index) => (index % 2 === 1 ? part : escapeControls(part))).join('');
}
