/** Reads a shell script just far enough to take commands out of it, and to change its paths. Nothing here runs it. */
import { word } from '../catalog/fit/recipe.js';

/** A command of the script's top level, with any pipes, alternatives and blocks that belong to it. */
export interface Statement {
  text: string;
  /** `&&`, `;` or a line break, which joins it to the next. */
  separator: string;
}

const WORD = /(?:\\.|"(?:\\.|[^"\\])*"|'[^']*'|`[^`]*`|\$\{[^}]*\}|\$\((?:[^()]|\([^()]*\))*\)|[<>]&|[^\s;&|()])+/;
const TOKEN = new RegExp(`#[^\\n]*|\\\\\\n|${WORD.source}|&&|\\|\\||;;|[;&|()\\n]`, 'gs');
const OPERATOR = /^[;&|()\n]/;
const OPENS = ['if', 'for', 'while', 'until', 'case', '{'];
const CLOSES = ['fi', 'done', 'esac', '}'];
/** A program's name may follow these. */
const LEADS = /^(if|then|elif|else|while|until|do|!|\{|exec|env|\w+=.*)$/s;

interface Token {
  text: string;
  index: number;
  isProgram: boolean;
}

function tokensOf(script: string): Token[] {
  let isProgram = true;
  return [...script.matchAll(TOKEN)]
    .filter(([text]) => !/^(#|\\\n$)/.test(text))
    .map(({ 0: text, index }) => {
      const token = { text, index, isProgram };
      isProgram = OPERATOR.test(text) || (isProgram && LEADS.test(text));
      return token;
    });
}

export function statementsOf(script: string): Statement[] {
  const tokens = tokensOf(script);
  if (tokens.some(({ text }) => /^\d*<<(?!<)/.test(text))) return [{ text: script.trim(), separator: '\n' }];
  const statements: Statement[] = [];
  let [blocks, parentheses] = [0, 0];
  let current: Token[] = [];
  for (const token of [...tokens, { text: '', index: script.length, isProgram: false }]) {
    const { text, isProgram } = token;
    if (isProgram) blocks += Number(OPENS.includes(text)) - Number(CLOSES.includes(text));
    // A pattern of `case` has only the closing one.
    parentheses = Math.max(0, parentheses + Number(text === '(') - Number(text === ')'));
    const last = current.at(-1);
    const separates = ['&&', ';', '\n'].includes(text) && blocks + parentheses <= 0 && !last?.text.startsWith('|');
    if (!separates && text !== '') current.push(token);
    else if (last) {
      statements.push({ text: script.slice(current[0]!.index, last.index + last.text.length), separator: text });
      current = [];
    }
  }
  return statements;
}

export function joinStatements(statements: readonly Statement[]): string {
  const joints: Record<string, string> = { '&&': ' && ', ';': '; ' };
  return statements
    .map(({ text, separator }, index) => text + (index === statements.length - 1 ? '' : (joints[separator] ?? '\n')))
    .join('');
}

/** The text of a word that the shell would not expand. */
function literalOf(raw: string): string | undefined {
  if (/^'[^']*'$/.test(raw)) return raw.slice(1, -1);
  const text = raw.replace(/^"(.*)"$/s, '$1');
  return /["'`$\\;&|()<>\n]/.test(text) ? undefined : text;
}

/** A path that may be a pattern, which the shell is then to expand. */
export interface NewPath {
  path: string;
  isPattern?: boolean;
}

/**
 * Replaces paths that are a word, an option's value or an item of a list such as `a:b`.
 * @param replace gives nothing for text that is to stay
 */
export function replacePaths(
  script: string,
  replace: (path: string, isProgram: boolean) => NewPath | undefined,
): string {
  let result = script;
  for (const { text, index, isProgram } of tokensOf(script).toReversed()) {
    const literal = literalOf(text);
    if (!literal || literal.includes('://')) continue;
    let expands = literal === text && /[*?]/.test(text);
    const changed = literal.replace(/(?<=^|[=:])(?![-=:])[^=:]+(?=$|:)/g, (piece) => {
      const found = replace(piece, isProgram && piece === literal);
      expands ||= !!found?.isPattern;
      return found?.path ?? piece;
    });
    if (changed === literal) continue;
    const quoted = expands ? changed.replace(/[^*?]+/g, word) : word(changed);
    result = result.slice(0, index) + quoted + result.slice(index + text.length);
  }
  return result;
}

/** Whether it is one program with its arguments, so that `exec` can go before it. */
export function isOneProgram(script: string): boolean {
  const tokens = tokensOf(script.trim());
  const [first] = tokens;
  return first?.index === 0 && !LEADS.test(first.text) && !tokens.some(({ text }) => OPERATOR.test(text));
}
