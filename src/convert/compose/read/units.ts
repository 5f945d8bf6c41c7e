import { fail, type Text, written } from './nodes.js';

const SECONDS: Record<string, number> = { ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1, m: 60, h: 3600 };
const DURATION_PART = /(\d+\.?\d*|\.\d+)(ns|us|µs|ms|s|m|h)/g;

export function toSeconds(text: Text): number {
  const parts = [...text.value.matchAll(DURATION_PART)];
  if (text.value !== '0' && (parts.length === 0 || parts.map(([whole]) => whole).join('') !== text.value)) {
    fail(text, `"${written(text)}" is not a duration.`, 'Write it like 30s or 1m30s.');
  }
  return parts.reduce((sum, [, amount, unit = 's']) => sum + Number(amount) * SECONDS[unit]!, 0);
}

/** Compose's units are powers of 1024. */
export function toBytes(text: Text): number {
  const [, amount, unit = ''] = /^(-1|\d+\.?\d*) ?([kmgtp])?i?b?$/i.exec(text.value) ?? [];
  if (!amount) fail(text, `"${written(text)}" is not a size.`, 'Write it like 512m or 2g.');
  return Math.floor(Number(amount) * 1024 ** (unit ? 'kmgtp'.indexOf(unit.toLowerCase()) + 1 : 0));
}

export function toNumber(text: Text): number {
  return /^(\d+\.?\d*|\.\d+)$/.test(text.value)
    ? Number(text.value)
    : fail(text, `"${written(text)}" is not a number.`);
}
