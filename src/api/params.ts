import * as v from 'valibot';
import { RequestError } from './errors.js';

export const OPERATION_REQUEST = v.variant('kind', [
  v.strictObject({ kind: v.literal('push'), forceBuild: v.optional(v.boolean()) }),
  v.strictObject({ kind: v.literal('run'), command: v.string() }),
  v.strictObject({ kind: v.literal('logs') }),
]);

export type OperationRequest = v.InferOutput<typeof OPERATION_REQUEST>;

export function checkParams<Schema extends v.GenericSchema>(schema: Schema, params: unknown): v.InferOutput<Schema> {
  const result = v.safeParse(schema, params);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const name = v.getDotPath(issue);
  if (issue.expected === 'never') throw new RequestError('invalid', `There is no parameter "${name}".`);
  if (name && issue.input === undefined) throw new RequestError('invalid', `The parameter "${name}" is missing.`);
  if (!name && issue.expected === 'Object') throw new RequestError('invalid', 'The parameters must be an object.');
  throw new RequestError(
    'invalid',
    `${name ? `The parameter "${name}"` : 'The parameters'} must be ${issue.expected}.`,
  );
}
