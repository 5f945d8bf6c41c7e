/** Splits a Dockerfile into instructions, by the rules of BuildKit's parser. */
import { isList, tryParseJson } from '../../base/data.js';
import { type Position, UserError } from '../../base/errors.js';
import { positionIn, type SourceText } from '../../base/source-text.js';
import { didYouMean } from '../../base/suggest.js';

export interface Instruction {
  /** In upper case. */
  keyword: string;
  /** Such as `['from', 'build']`. A flag with no value has an empty one. */
  flags: [name: string, value: string][];
  /** What follows the flags, with its lines joined. */
  text: string;
  heredocs: { opening: string; name: string; content: string }[];
  position: Position;
}

export interface Syntax {
  escape: string;
  instructions: Instruction[];
}

const KEYWORDS =
  'ADD ARG CMD COPY ENTRYPOINT ENV EXPOSE FROM HEALTHCHECK LABEL MAINTAINER ONBUILD RUN SHELL STOPSIGNAL USER VOLUME WORKDIR'.split(
    ' ',
  );
const DIRECTIVE = /^\s*#\s*(syntax|escape|check)\s*=\s*(.+?)\s*$/i;
const FLAG = /^--((?:"[^"]*"|'[^']*'|\S)*)\s*/;
const HEREDOC = /^\d*<<(-?)\s*([^<]+)$/;

const isSkipped = (line: string): boolean => /^\s*(#|$)/.test(line);
const unquoted = (text: string): string => text.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');

/** Splits at white space outside quotes. The words keep their quotes and escapes. */
export function rawWords(text: string, escape: string): string[] {
  const escaped = `[${escape === '\\' ? '\\\\' : escape}].`;
  return text.match(new RegExp(`(?:<<-?\\s*|${escaped}|"(?:${escaped}|[^"])*"?|'[^']*'?|\\S)+`, 'gs')) ?? [];
}

/** The list of the exec form. As in BuildKit, text that is not valid JSON is the shell form. */
export function jsonList({ keyword, text, position }: Instruction): string[] | undefined {
  const list = tryParseJson(text);
  if (!isList(list)) return undefined;
  if (list.every((item) => typeof item === 'string')) return list;
  throw new UserError(`The list of ${keyword} may hold only strings.`, {
    position,
    hint: 'Put each item in double quotes.',
  });
}

export function flagOf({ flags }: Instruction, name: string): string | undefined {
  return flags.find(([each]) => each === name)?.[1];
}

export function parseInstruction(line: string, position: Position): Instruction {
  const [, written = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(line.trim()) ?? [];
  const keyword = written.toUpperCase();
  if (!KEYWORDS.includes(keyword)) {
    throw new UserError(`${JSON.stringify(written.slice(0, 40))} is not a Dockerfile instruction.`, {
      position,
      hint: didYouMean(keyword, KEYWORDS) ?? 'If it continues the line above, end that line with a backslash.',
    });
  }
  const flags: Instruction['flags'] = [];
  let text = rest;
  for (let match; (match = FLAG.exec(text));) {
    text = text.slice(match[0].length);
    if (!match[1]) break;
    const [name = '', ...value] = unquoted(match[1]).split('=');
    flags.push([name, value.join('=')]);
  }
  return { keyword, flags, text, heredocs: [], position };
}

function escapeCharacter(source: SourceText, lines: string[]): string {
  for (const [index, line] of lines.entries()) {
    const [, name, value = ''] = DIRECTIVE.exec(line) ?? [];
    if (!name) break;
    if (name.toLowerCase() !== 'escape') continue;
    if (value === '\\' || value === '`') return value;
    throw new UserError('The escape character must be \\ or `.', {
      position: positionIn(source, index + 1, line.lastIndexOf(value) + 1),
    });
  }
  return '\\';
}

/** Takes the lines of the instruction's here-documents from `lines`. */
function readHeredocs(instruction: Instruction, lines: Iterator<[number, string], undefined>): void {
  const { keyword, text, position } = instruction;
  const allowsThem = /^(ONBUILD )?(ADD|COPY|RUN) /i.test(`${keyword} ${text}`);
  if (!allowsThem || jsonList(instruction)) return;
  for (const opening of rawWords(text, '\\')) {
    const [, stripsTabs, written] = HEREDOC.exec(opening) ?? [];
    if (!written) continue;
    const name = unquoted(written).replaceAll('\\', '');
    let content = '';
    for (;;) {
      const raw = lines.next().value?.[1];
      if (raw === undefined) {
        throw new UserError('This here-document has no end.', {
          position,
          hint: `End it with a line that holds ${name} alone, without spaces.`,
        });
      }
      const line = stripsTabs ? raw.replace(/^\t+/, '') : raw;
      if (line === name) break;
      content += `${line}\n`;
    }
    instruction.heredocs.push({ opening, name, content });
  }
}

export function parseDockerfile(source: SourceText): Syntax {
  const all = source.text.split(/\r*\n/);
  const escape = escapeCharacter(source, all);
  const continuation = escape === '`' ? /(?<!`)`[ \t]*$/ : /(?<!\\)\\[ \t]*$/;
  const instructions: Instruction[] = [];
  const lines = all.entries();
  for (const [index, first] of lines) {
    if (isSkipped(first)) continue;
    let joined = '';
    for (let line: string | undefined = first; line !== undefined; line = lines.next().value?.[1]) {
      if (isSkipped(line)) continue;
      joined += line.replace(continuation, '');
      if (!continuation.test(line)) break;
    }
    const instruction = parseInstruction(joined, positionIn(source, index + 1, first.search(/\S/) + 1));
    readHeredocs(instruction, lines);
    instructions.push(instruction);
  }
  return { escape, instructions };
}
