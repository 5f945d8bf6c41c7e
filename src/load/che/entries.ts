/** Which editor and plug-ins a project asks for. */
import { childOf, isList, isRecord } from '../../base/data.js';
import { type Position, UserError } from '../../base/errors.js';
import { parseJsonc } from '../../base/jsonc.js';
import { positionAt } from '../../base/source-text.js';
import { parseYaml } from '../../base/yaml.js';
import { Findings } from '../../devfile/findings.js';
import { positionOf } from '../../devfile/places.js';
import { checkShape } from '../../devfile/schema/check.js';
import { listOf, object, type Shape } from '../../devfile/schema/shape.js';
import { ENTRY, type CheEntry } from '../../render/che/formats.js';
import { type ProjectFile, readWithin } from './project-files.js';

export interface CheEntryRequest extends CheEntry {
  /** Against which `reference` resolves. */
  base: string;
  position?: Position;
  /** A registry that lacks it is no error. */
  optional?: boolean;
}

function readRequests(file: ProjectFile, shapeOf: (value: unknown) => Shape): CheEntryRequest[] {
  const yaml = readWithin(file, (text, name) => parseYaml(text, name, { wordBooleans: true }));
  if (yaml.value === null) return [];
  const findings = new Findings(file.name);
  const checked = checkShape<CheEntry | CheEntry[]>(
    shapeOf(yaml.value),
    { yaml, location: file.location },
    '',
    findings,
  );
  for (const problem of findings.problems) problem.position &&= file.relocate(problem.position);
  if (findings.errorCount > 0) throw findings.failure();
  const entries = [childOf(checked, 'recommendations') ?? checked].flat() as CheEntry[];
  return entries.map((entry) => ({ ...entry, base: file.location, position: file.relocate(positionOf(entry)!) }));
}

export function editorRequest(file: ProjectFile): CheEntryRequest | undefined {
  return readRequests(file, () => ENTRY)[0];
}

export function pluginRequests(file: ProjectFile): CheEntryRequest[] {
  const wrapped = object({ recommendations: listOf(ENTRY) });
  return readRequests(file, (value) => (childOf(value, 'recommendations') ? wrapped : listOf(ENTRY)));
}

/** From `.vscode/extensions.json`. */
export function recommendedRequests(file: ProjectFile): CheEntryRequest[] {
  const content = readWithin(file, parseJsonc) ?? {};
  const ids = childOf(content, 'recommendations') ?? [];
  const find = (text: string): Position =>
    file.relocate(positionAt({ text: file.text, file: file.name }, Math.max(file.text.indexOf(`"${text}"`), 0)));
  if (!isRecord(content) || !isList(ids) || !ids.every((id) => typeof id === 'string')) {
    throw new UserError('`recommendations` must be a list of extension ids.', {
      position: find('recommendations'),
      hint: 'Write it as {"recommendations": ["redhat.java"]}.',
    });
  }
  return ids.map((id) => ({ id, base: file.location, position: find(id), optional: true }));
}
