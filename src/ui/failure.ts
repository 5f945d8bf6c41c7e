import {
  locatedMessage,
  MAX_SOURCE_WIDTH,
  messageOf,
  ProblemsError,
  UserError,
  type Position,
  type Problem,
} from '../base/errors.js';
import { paint } from './colour.js';
import { printable, programOutput } from './control-characters.js';
import type { Output } from './output.js';
import * as json from '../json/index.js';

const INDENT = '    ';

function indent(text: string): string {
  return text.trimEnd().replace(/^(?=.)/gm, INDENT);
}

function pointAt({ sourceLine, column }: Position): string[] {
  if (!sourceLine?.trim() || sourceLine.length > MAX_SOURCE_WIDTH) return [];
  const before = printable(sourceLine.slice(0, column - 1)).replace(/[^\t]/g, ' ');
  return [`| ${sourceLine}`, `| ${before}^`];
}

export function formatProblem(output: Output, problem: Problem, detail?: string): string {
  const mark = problem.severity === 'error' ? paint(output, 'red', '✗') : paint(output, 'yellow', '⚠');
  const below = [...(problem.position ? pointAt(problem.position) : []), detail && programOutput(detail), problem.hint];
  return [` ${mark}  ${locatedMessage(problem)}`, ...below.flatMap((text) => (text ? indent(text) : []))].join('\n');
}

const SYSTEM_HINTS: Record<string, string> = {
  EACCES: 'Check the owner and permissions of that path and of its folders.',
  EROFS: 'That file system is read-only; work in a writable folder.',
  ENOSPC: 'Free some space on that disk, and try again.',
  ENOTDIR: 'A file stands where that path needs a folder: move it away.',
  EISDIR: 'A folder stands where a file is needed: move it away.',
};

function systemError({ code = '', message, path }: NodeJS.ErrnoException): UserError {
  const [, reason] = /^\w+: ([^,]+),/.exec(message) ?? [];
  return path && reason
    ? new UserError(`Cannot use ${path}: ${reason}.`, { hint: SYSTEM_HINTS[code] })
    : new UserError(message);
}

/** An error that nothing translated still reaches the user as a sentence. */
function asUserError(error: unknown): UserError {
  if (error instanceof UserError) return error;
  if (error instanceof Error && 'syscall' in error) return systemError(error as NodeJS.ErrnoException);
  return new UserError(`Unexpected error: ${messageOf(error)}`, { hint: 'Run it again with -v 1 to see where.' });
}

export function formatFailure(output: Output, failure: unknown): string {
  const error = asUserError(failure);
  const { message, position, hint, detail } = error;
  const problems = error instanceof ProblemsError ? error.problems : [];
  const summary = formatProblem(output, { severity: 'error', message, position, hint }, detail);
  return [...problems.map((problem) => formatProblem(output, problem)), summary].join('\n');
}

/** Everything that is wrong, in the one string that odo's JSON has for it. */
export function failureMessage(failure: unknown): string {
  const error = asUserError(failure);
  const problems = error instanceof ProblemsError ? error.problems.filter(({ severity }) => severity === 'error') : [];
  return [error, ...problems].map(locatedMessage).join('\n');
}

export function errorDocument(failure: unknown, warnings: readonly Problem[]): object {
  const error = asUserError(failure);
  return json.error(error, failureMessage(error), warnings);
}
