import { listAt } from '../base/data.js';
import type { Devfile } from './model.js';

/** On the devfile: the components of the same application that must serve before this one starts. */
export const DEPENDS_ON = 'dev.odo.depends-on';

export function dependenciesOf({ attributes }: Devfile): string[] {
  return listAt(attributes, DEPENDS_ON).map(String);
}
