import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import type { Time } from '../../api/contract.js';

const CLOCK = new Intl.DateTimeFormat('en', { timeStyle: 'medium', hourCycle: 'h23' });
const UNITS = [
  [86_400, 'd'],
  [3600, 'h'],
  [60, 'min'],
  [5, 's'],
] as const;

const now = signal(Date.now());
setInterval(() => (now.value = Date.now()), 5000);

export function clockTime(time: Time): string {
  return CLOCK.format(time);
}

export function Ago({ time }: { time: Time }): VNode {
  const seconds = (now.value - time) / 1000;
  const [length, unit] = UNITS.find(([length]) => seconds >= length) ?? [];
  const count = length && Math.floor(seconds / length) * (unit === 's' ? length : 1);
  return (
    <time dateTime={new Date(time).toISOString()} title={clockTime(time)}>
      {count ? `${count} ${unit} ago` : 'just now'}
    </time>
  );
}
