/** The words of an unfinished command line, unquoted. The last is the one being typed, and may be empty. */
export function splitLine(line: string, backslashEscapes = true): { words: string[]; inQuotes: boolean } {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let index = 0; index < line.length; index++) {
    const character = line.charAt(index);
    if (!quote && /\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    if (character === quote) quote = undefined;
    else if (!quote && (character === '"' || character === "'")) quote = character;
    else if (character === '\\' && backslashEscapes && quote !== "'") word += line.charAt(++index);
    else word += character;
  }
  return { words: [...words, word ?? ''], inQuotes: quote !== undefined };
}
