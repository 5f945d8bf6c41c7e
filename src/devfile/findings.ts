import { type Position, type Problem, ProblemsError, UserError } from '../base/errors.js';

const MAX_ERRORS = 200;
const MAX_WARNINGS = 1000;

/** Collects the problems of one devfile and all that it refers to. */
export class Findings {
  readonly problems: Problem[] = [];
  /** The warnings about what odo accepts though the specification does not. */
  readonly nonStandardUses: Problem[] = [];
  /** Malformed list items, such as `components/runtime`. Rules skip them, to avoid follow-on errors. */
  readonly malformed = new Set<string>();
  errorCount = 0;

  constructor(private readonly file: string) {}

  error(position: Position | undefined, message: string, hint?: string): void {
    this.problems.push({ severity: 'error', message, position, hint });
    if (++this.errorCount >= MAX_ERRORS) throw this.failure();
  }

  warn(position: Position | undefined, message: string, hint?: string): void {
    if (this.problems.length - this.errorCount >= MAX_WARNINGS) return;
    this.problems.push({ severity: 'warning', message, position, hint });
  }

  tolerate(position: Position | undefined, message: string, hint?: string): void {
    this.warn(position, message, hint);
    this.nonStandardUses.push({ severity: 'warning', message, position, hint });
  }

  /** Records an error for a file that is referenced at `position` and could not be read. */
  failedToRead(error: unknown, position: Position | undefined, what: string): void {
    if (!(error instanceof UserError) || error instanceof ProblemsError) throw error;
    if (error.position) this.error(error.position, error.message, error.hint);
    else this.error(position, `Cannot read ${what}: ${error.message}`, error.hint);
  }

  /** Returns the problems grouped by file and sorted by line. */
  sorted(): Problem[] {
    const files = [...new Set(this.problems.map(({ position }) => position?.file))];
    const rank = ({ position }: Problem): number => files.indexOf(position?.file);
    return this.problems.toSorted((a, b) => rank(a) - rank(b) || (a.position?.line ?? 0) - (b.position?.line ?? 0));
  }

  failure(): ProblemsError {
    const count = `${this.errorCount >= MAX_ERRORS ? 'at least ' : ''}${this.errorCount}`;
    return new ProblemsError(`${this.file} has ${count} error${this.errorCount > 1 ? 's' : ''}.`, this.sorted());
  }
}
