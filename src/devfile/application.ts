import type { Devfile } from './model.js';

/** On the devfile: the component's application, unless its folder's settings or `--app` name one. */
export const APPLICATION = 'dev.odo.application';

export function applicationOf({ attributes }: Devfile): string | undefined {
  const name = attributes?.[APPLICATION];
  return typeof name === 'string' ? name : undefined;
}
