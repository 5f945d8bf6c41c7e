const NAMES_SHOWN = 3;
const LONGEST_NAME = 60;

/** Escapes the characters that a terminal would obey, or that reorder the text around them. */
export function printable(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, (character) =>
    character < ' ' ? JSON.stringify(character).slice(1, -1) : escape(character),
  );
}

function shortened(path: string): string {
  const characters = [...path];
  return characters.length > LONGEST_NAME ? `…${characters.slice(1 - LONGEST_NAME).join('')}` : path;
}

/** The first few of some paths, on one line: `a, b, c and 12 more`. */
export function briefList(paths: readonly string[]): string {
  const shown = paths.slice(0, NAMES_SHOWN).map((path) => printable(shortened(path)));
  const more = paths.length - shown.length;
  return shown.join(', ') + (more > 0 ? ` and ${String(more).replace(/\B(?=(\d{3})+$)/g, ',')} more` : '');
}
