import { isDnsLabel } from '../../base/names.js';
import { APPLICATION } from '../application.js';
import type { Findings } from '../findings.js';
import type { Devfile } from '../model.js';
import { positionOf } from '../places.js';

export function checkApplication(devfile: Devfile, findings: Findings): void {
  const name = devfile.attributes?.[APPLICATION] ?? undefined;
  if (name === undefined || (typeof name === 'string' && isDnsLabel(name))) return;
  findings.error(
    positionOf(devfile, 'attributes', APPLICATION),
    'This is not the name of an application.',
    'Use lower-case letters, digits and dashes, as in my-shop.',
  );
}
