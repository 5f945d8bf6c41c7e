import type { DevfileCommand } from './model.js';

/** On a run or debug `exec` command: the seconds that it gets to open its port. With 0, nothing waits for it. */
export const START_TIMEOUT = 'dev.odo.start-timeout';

/** Undefined if the attribute is absent, or is no number of seconds. */
export function startTimeoutOf({ attributes }: Pick<DevfileCommand, 'attributes'>): number | undefined {
  const value = attributes?.[START_TIMEOUT];
  const isSeconds = (typeof value === 'number' || typeof value === 'string') && /^\d+$/.test(String(value));
  return isSeconds ? Number(value) : undefined;
}
