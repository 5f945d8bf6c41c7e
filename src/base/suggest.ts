import { distance } from 'fastest-levenshtein';

/** Returns "Did you mean `x`?" for the candidate closest to a mistyped word, if one is close enough. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit && edits < word.length) [best, limit] = [candidate, edits - 1];
  }
  return best && `Did you mean \`${best}\`?`;
}
