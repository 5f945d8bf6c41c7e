import type { VNode } from 'preact';
import { ExternalLink } from '../parts/links.js';
import { stretchesOf, type Piece } from './pieces.js';

function styled({ text, colour, background, decorations, isMatch }: Piece): VNode | string {
  if (isMatch) return <mark>{text}</mark>;
  const classes = [colour && 'colour', background && 'background', ...decorations].filter(Boolean);
  if (classes.length === 0) return text;
  // The style sheet takes only the hue from these, so that any colour can be read in both themes.
  const style = { '--colour': colour && `rgb(${colour})`, '--background': background && `rgb(${background})` };
  return (
    <span class={classes.map((name) => `ansi-${name}`).join(' ')} style={style}>
      {text}
    </span>
  );
}

/** A program's output, with its colours and links. */
export function Output({ text, search }: { text: string; search?: string }): VNode {
  return (
    <>
      {stretchesOf(text, search).map(({ url, pieces }) =>
        url ? <ExternalLink url={url}>{pieces.map(styled)}</ExternalLink> : pieces.map(styled),
      )}
    </>
  );
}
