import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import type { Time } from '../../api/contract.js';

const CLOCK = new Intl.DateTimeFormat('en', { timeStyle: 'medium', hourCycle: 'h23' });
const TICK_SECONDS = 5;

const now = signal(Date.now());
setInterval(() => (now.value = Date.now()), TICK_SECONDS * 1000);

export function clockTime(time: Time): string {
  return CLOCK.format(time);
}

function age(seconds: number): string {
  if (seconds < TICK_SECONDS) return 'just now';
  if (seconds < 60) return `${Math.floor(seconds / TICK_SECONDS) * TICK_SECONDS}s ago`;
  return seconds < 3600 ? `${Math.floor(seconds / 60)}m ago` : `${Math.floor(seconds / 3600)}h ago`;
}

export function Ago({ time }: { time: Time }): VNode {
  return (
    <time dateTime={new Date(time).toISOString()} title={clockTime(time)}>
      {age((now.value - time) / 1000)}
    </time>
  );
}
