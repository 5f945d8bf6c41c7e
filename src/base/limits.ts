/** Limits on input that can expand or be endless. docs/limits.md lists them all. */
import { UserError, type UserErrorOptions } from './errors.js';

const MIB = 2 ** 20;

/** A file that people write, such as a devfile or an env file, and whatever it expands to. */
export const MAX_TEXT_BYTES = 10 * MIB;
/** Any other file that is read whole, and a download. */
export const MAX_FILE_BYTES = 256 * MIB;

export function inMebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}

/** Counts the text that an expansion makes, so that it is refused before it is all in memory. */
export class TextBudget {
  private spent = 0;

  /** @param what begins the message, such as "The variables expand to" */
  constructor(
    private readonly what: string,
    private readonly limit = MAX_TEXT_BYTES,
  ) {}

  /** Returns the text, or throws once the total is over the limit. */
  spend(text: string, explain?: () => UserErrorOptions): string {
    this.spent += text.length;
    if (this.spent <= this.limit) return text;
    throw new UserError(`${this.what} more than ${inMebibytes(this.limit)}.`, explain?.());
  }
}
