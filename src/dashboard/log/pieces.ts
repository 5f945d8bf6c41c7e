/** Cuts a program's output into pieces of plain text, each with one style, link and highlight. */
import Anser from 'anser';

/* eslint-disable no-control-regex -- these match escape sequences */
const COLOUR = /\x1b\[[\d;:]*m/g;
/** Anser would show these as text. */
const COLOUR_WITH_COLONS = /\x1b\[[\d;]*:[\d;:]*m/g;
/* eslint-enable no-control-regex */
const WEB_ADDRESS = /\bhttps?:\/\/[^\s<>"'`]*[^\s<>"'`.,:;!?)\]}]/gi;

export interface Piece {
  text: string;
  /** Red, green and blue, as in "187, 0, 0". */
  colour?: string;
  background?: string;
  decorations: string[];
  isMatch: boolean;
}

/** A link, or the text between two links. */
export interface Stretch {
  url?: string;
  pieces: Piece[];
}

type Range = [start: number, end: number];

export function withoutColours(text: string): string {
  return text.replace(COLOUR, '');
}

export function isWebAddress(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url);
}

/** Finds the text as it is typed, in either case. */
export function searchPattern(search: string, flags = ''): RegExp {
  return new RegExp(search.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), `i${flags}`);
}

function rangesOf(text: string, pattern: RegExp): Range[] {
  return [...text.matchAll(pattern)].map((match) => [match.index, match.index + match[0].length]);
}

/** For positions that only grow: the range that holds the position, and where that next changes. */
function cursorOver(ranges: Range[]): (position: number) => { inside?: Range; until: number } {
  let index = 0;
  return (position) => {
    while ((ranges[index]?.[1] ?? Infinity) <= position) index++;
    const range = ranges[index];
    if (range && range[0] <= position) return { inside: range, until: range[1] };
    return { until: range?.[0] ?? Infinity };
  };
}

/** Links and matches are found in the plain text, since a colour may change in the middle of one. */
export function stretchesOf(text: string, search = ''): Stretch[] {
  const spans = Anser.ansiToJson(text.replace(COLOUR_WITH_COLONS, ''), { remove_empty: true });
  const plain = spans.map(({ content }) => content).join('');
  const linkAt = cursorOver(rangesOf(plain, WEB_ADDRESS).filter((range) => isWebAddress(plain.slice(...range))));
  const matchAt = cursorOver(search ? rangesOf(plain, searchPattern(search, 'g')) : []);
  const stretches: Stretch[] = [];
  let position = 0;
  for (const { content, fg, bg, decorations } of spans) {
    const spanEnd = position + content.length;
    while (position < spanEnd) {
      const [link, match] = [linkAt(position), matchAt(position)];
      const end = Math.min(spanEnd, link.until, match.until);
      const url = link.inside && plain.slice(...link.inside);
      if (stretches.length === 0 || stretches.at(-1)?.url !== url) stretches.push({ url, pieces: [] });
      const style = { colour: fg || undefined, background: bg || undefined, decorations };
      stretches.at(-1)?.pieces.push({ text: plain.slice(position, end), ...style, isMatch: !!match.inside });
      position = end;
    }
  }
  return stretches;
}
