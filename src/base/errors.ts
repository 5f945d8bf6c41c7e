/** A place in a file. Lines and columns count from 1. */
export interface Position {
  file: string;
  line: number;
  column: number;
  /** The text of that line, to show under the message. */
  sourceLine?: string;
}

/** A longer `sourceLine` is not shown to people. */
export const MAX_SOURCE_WIDTH = 160;

export interface Problem {
  severity: 'error' | 'warning';
  message: string;
  position?: Position;
  /** What to do about it. */
  hint?: string;
}

/** An error as plain data. */
export interface ErrorBody {
  message: string;
  hint?: string;
  detail?: string;
  position?: Position;
  problems?: readonly Problem[];
}

export interface UserErrorOptions {
  hint?: string;
  position?: Position;
  /** Output of a program that explains the failure, shown as it is. */
  detail?: string;
  exitCode?: number;
  cause?: unknown;
}

/** A failure that the user can act on. It is printed without a stack trace. */
export class UserError extends Error {
  readonly hint?: string;
  readonly position?: Position;
  readonly detail?: string;
  readonly exitCode: number;

  constructor(message: string, options: UserErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.hint = options.hint;
    this.position = options.position;
    this.detail = options.detail;
    this.exitCode = options.exitCode ?? 1;
  }
}

/** Several problems found in one pass, reported together. */
export class ProblemsError extends UserError {
  constructor(
    message: string,
    readonly problems: readonly Problem[],
  ) {
    super(message);
  }
}

/** Throws a single problem as it is, and several under the summary. Does nothing if there are none. */
export function throwProblems(problems: readonly Problem[], summary: string): void {
  const [first, second] = problems;
  if (second) throw new ProblemsError(summary, problems);
  if (first) throw new UserError(first.message, first);
}

/** The connection to a cluster or container broke, or cannot be made. Trying again may work. */
export class ConnectionError extends UserError {}

/** A step of an image's build has failed. An edit may fix that. */
export class ImageBuildError extends UserError {}

export function formatPosition({ file, line, column }: Position): string {
  return `${file}:${line}:${column}`;
}

export function locatedMessage({ message, position }: Pick<Problem, 'message' | 'position'>): string {
  return position ? `${formatPosition(position)}: ${message}` : message;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether a system call failed with one of these codes, such as `ENOENT`. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as { code?: string } | undefined)?.code ?? '');
}
