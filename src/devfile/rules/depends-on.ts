import { isList } from '../../base/data.js';
import { isDnsLabel } from '../../base/names.js';
import { DEPENDS_ON } from '../depends-on.js';
import type { Findings } from '../findings.js';
import type { Devfile } from '../model.js';
import { positionOf } from '../places.js';

export function checkDependencies(devfile: Devfile, findings: Findings): void {
  const names = devfile.attributes?.[DEPENDS_ON] ?? [];
  const hint = 'For example: [db, api]';
  if (!isList(names)) {
    const position = positionOf(devfile, 'attributes', DEPENDS_ON);
    return findings.error(position, `\`${DEPENDS_ON}\` must be a list of components.`, hint);
  }
  for (const [index, name] of names.entries()) {
    if (typeof name === 'string' && isDnsLabel(name)) continue;
    findings.error(positionOf(devfile, 'attributes', DEPENDS_ON, index), 'This is not the name of a component.', hint);
  }
}
