import { messageOf, UserError } from '../base/errors.js';
import { escapeName } from '../base/escape.js';

/** The error codes for a path that was deleted, or whose folder was replaced, since it was listed. */
export const VANISHED = ['ENOENT', 'ENOTDIR', 'ELOOP'];

export function unreadable(path: string, error: unknown): UserError {
  return new UserError(`Cannot read ${escapeName(path) || 'the project folder'}: ${escapeName(messageOf(error))}`, {
    hint: 'Make it readable, or leave it out in .odoignore.',
    cause: error,
  });
}
