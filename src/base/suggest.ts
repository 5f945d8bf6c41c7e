import { distance } from 'fastest-levenshtein';

/** "Did you mean `x`?" for the candidate nearest to a mistyped word, if one is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit && edits < word.length) [best, limit] = [candidate, edits - 1];
  }
  return best && `Did you mean \`${best}\`?`;
}
