import * as v from 'valibot';
import { RequestError } from './errors.js';

const component = v.optional(v.string());
const common = { component, events: v.optional(v.boolean()) };

export const SEQUENCE = v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)));
export const OVERVIEW_REQUEST = v.optional(v.strictObject({ after: SEQUENCE }), {});
export const LOGS_REQUEST = v.optional(v.strictObject({ after: SEQUENCE, component }), {});

export const OPERATION_REQUEST = v.variant('kind', [
  v.strictObject({ kind: v.literal('push'), ...common, forceBuild: v.optional(v.boolean()) }),
  v.strictObject({ kind: v.literal('run'), ...common, command: v.string() }),
  v.strictObject({ kind: v.literal('debug'), ...common, enabled: v.boolean() }),
  v.strictObject({ kind: v.picklist(['logs', 'restart', 'pause', 'resume']), ...common }),
]);

export function checkParams<Schema extends v.GenericSchema>(schema: Schema, params: unknown): v.InferOutput<Schema> {
  const result = v.safeParse(schema, params);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const name = v.getDotPath(issue);
  if (issue.expected === 'never') throw new RequestError('invalid', `There is no parameter "${name}".`);
  if (name && issue.input === undefined) throw new RequestError('invalid', `The parameter "${name}" is missing.`);
  if (!name && issue.expected === 'Object') throw new RequestError('invalid', 'The parameters must be an object.');
  const expected = issue.kind === 'validation' ? 'a whole number, 0 or more' : issue.expected;
  throw new RequestError('invalid', `${name ? `The parameter "${name}"` : 'The parameters'} must be ${expected}.`);
}
