import { ProblemsError, UserError, type UserErrorOptions } from '../base/errors.js';

export const MAX_MESSAGE_BYTES = 1024 * 1024;

const HTTP_STATUS = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  unknown: 404,
  'wrong-method': 405,
  'not-running': 409,
  'too-large': 413,
  busy: 429,
} as const;

/** A request that the server rejects. */
export class RequestError extends UserError {
  constructor(
    readonly kind: keyof typeof HTTP_STATUS,
    message: string,
    options?: UserErrorOptions,
  ) {
    super(message, options);
  }
}

export function httpStatusOf(error: unknown): number {
  if (error instanceof RequestError) return HTTP_STATUS[error.kind];
  return error instanceof ProblemsError ? 422 : 500;
}
