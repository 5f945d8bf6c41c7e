/** The rules that hold for a devfile as a whole, once it is flattened and its variables are replaced. */
import { childOf, isList, isRecord } from '../../base/data.js';
import type { Findings } from '../findings.js';
import type { Devfile } from '../model.js';
import { positionOf } from '../places.js';
import { DEVFILE } from '../schema/devfile.js';
import type { Shape } from '../schema/shape.js';
import { checkCommands } from './commands.js';
import { checkComponents } from './components.js';
import { checkApplication } from './application.js';
import { checkDependencies } from './depends-on.js';
import { checkFilePatterns } from './file-patterns.js';
import { checkLocalInputs } from './local-inputs.js';
import { checkStartTimeouts } from './start-timeout.js';
import { checkWorkload } from './workload.js';
import { isMalformed } from './names.js';
import { checkProjects } from './projects.js';

/** Finds the first required key that is missing at any depth of `value`, and the object that should have it. */
function findMissingKey(shape: Shape | undefined, value: unknown): { owner: object; key: string } | undefined {
  if (shape?.type === 'list' && isList(value)) return value.map((item) => findMissingKey(shape.of, item)).find(Boolean);
  if (shape?.type !== 'object' || !isRecord(value)) return undefined;
  if (shape.oneOf?.every((key) => value[key] === undefined)) return { owner: value, key: shape.oneOf[0]! };
  for (const [key, field] of Object.entries(shape.fields)) {
    const missing =
      field.required && value[key] === undefined ? { owner: value, key } : findMissingKey(field, value[key]);
    if (missing) return missing;
  }
  return undefined;
}

/** An override may leave out required keys, but not when it adds an entry or changes a kind. */
function checkOverridesAreComplete(devfile: Devfile, findings: Findings): void {
  for (const [section, shape] of Object.entries(DEVFILE.fields)) {
    const items = childOf(devfile, section);
    if (shape.type !== 'list' || !isList(items)) continue;
    for (const item of items) {
      const name = String(childOf(item, 'name') ?? childOf(item, 'id'));
      const missing = !isMalformed(findings, section, name) && findMissingKey(shape.of, item);
      if (!missing) continue;
      const message = `This override of "${name}" lacks \`${missing.key}\`, and there is no inherited value for it.`;
      findings.error(positionOf(missing.owner), message, `Add \`${missing.key}\`.`);
      findings.malformed.add(`${section}/${name}`);
    }
  }
}

export function checkRules(devfile: Devfile, findings: Findings): void {
  checkOverridesAreComplete(devfile, findings);
  checkComponents(devfile, findings);
  checkCommands(devfile, findings);
  checkFilePatterns(devfile, findings);
  checkStartTimeouts(devfile, findings);
  checkLocalInputs(devfile, findings);
  checkApplication(devfile, findings);
  checkDependencies(devfile, findings);
  checkProjects(devfile, findings);
  checkWorkload(devfile, findings);
}
