import { createHash } from 'node:crypto';
import { UserError } from './errors.js';

export const MAX_LABEL_LENGTH = 63;

export function isDnsLabel(name: string): boolean {
  return name.length <= MAX_LABEL_LENGTH && /^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/.test(name) && !/^\d+$/.test(name);
}

/** @param what names the thing for the message, such as "component name" */
export function checkDnsLabel(name: string, what: string): string {
  if (isDnsLabel(name)) return name;
  throw new UserError(`"${name}" is not a valid ${what}.`, {
    hint: `Use at most 63 lowercase letters, digits and inner dashes, not digits alone, such as "${toDnsLabel(name)}".`,
  });
}

export function shortHash(text: string, length = 8): string {
  return createHash('sha256').update(text).digest('hex').slice(0, length);
}

/** Truncates a name that is too long, and appends a hash so that different names stay different. */
export function fitName(name: string, maxLength = MAX_LABEL_LENGTH): string {
  if (name.length <= maxLength) return name;
  return `${name.slice(0, maxLength - 7).replace(/[-.]+$/, '')}-${shortHash(name, 6)}`;
}

/** Converts any text to a valid DNS label. The same text always gives the same result. */
export function toDnsLabel(text: string, maxLength = MAX_LABEL_LENGTH): string {
  const plain = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-|-$/g, '');
  return fitName(/^\d*$/.test(plain) ? `x${plain || shortHash(text, 6)}` : plain, maxLength);
}

/** As in odo 3, an endpoint (or the port made from it) is for debugging if it is named `debug` or `debug-…`. */
export function isDebugEndpoint({ name = '' }: { name?: string }): boolean {
  return /^debug(-|$)/.test(name);
}
