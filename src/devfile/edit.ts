import { dirname, resolve } from 'node:path';
import { childOf, type DataPath, formatPath, isList, isRecord, valueAt } from '../base/data.js';
import { type Problem, ProblemsError, UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import { withFileLock } from '../base/lock.js';
import { rewriteFile } from '../base/written-files.js';
import { editYamlBytes, type YamlEditor } from '../base/yaml-edit.js';
import { type Content, type Document, isVersion1, parseSource, readDocument } from './document.js';
import { Findings } from './findings.js';
import { flatten, flattenContent } from './flatten.js';
import { loadedDocument } from './load.js';
import type { Devfile } from './model.js';
import { itemKeyOf } from './override.js';
import { checkRules } from './rules/rules.js';
import { DEVFILE } from './schema/devfile.js';
import type { Shape } from './schema/shape.js';
import { substituteVariables } from './variables.js';

interface EditedDevfile {
  devfilePath: string;
  devfile: Devfile;
}

interface Inherited {
  /** The path in the user's file where its overrides are written. */
  path: DataPath;
  role: string;
  content: Content;
}

function shapeAt(path: DataPath): Shape | undefined {
  return path.reduce<Shape | undefined>((shape, step) => {
    if (shape?.type === 'object') return childOf(shape.fields, step) as Shape | undefined;
    return shape?.type === 'list' || shape?.type === 'map' ? shape.of : undefined;
  }, DEVFILE);
}

function isEmpty(value: unknown): boolean {
  return (isList(value) || isRecord(value)) && Object.keys(value).length === 0;
}

function nameOf(item: unknown): string | undefined {
  const name = childOf(item, 'name') ?? childOf(item, 'id');
  return typeof name === 'string' ? name : undefined;
}

/** Translates paths in the flattened devfile to paths in the user's file. */
class DevfileEditor implements YamlEditor {
  constructor(
    private readonly file: YamlEditor,
    private readonly devfile: Devfile,
    private readonly inherited: Inherited[],
  ) {}

  get(given: DataPath): unknown {
    const path = this.byNames(given);
    const origin = this.originOf(path);
    return this.file.get([...(origin?.path ?? []), ...path]) ?? valueAt(origin?.content, path);
  }

  set(given: DataPath, value: unknown): void {
    if (value === undefined) return this.remove(given);
    const path = this.byNames(given);
    const origin = this.originOf(path);
    if (!origin) return this.file.set(path, value);
    const lost = shapeAt(path)?.type === 'list' && this.lostItem(valueAt(origin.content, path), value, path);
    if (lost) throw cannotRemove([...path, lost], origin);
    // An override replaces an attribute or a list of unnamed items entirely, so it must start as a full copy.
    const whole = path.slice(0, this.mergingDepth(path));
    if (whole.length < path.length) this.file.set([...origin.path, ...whole], this.get(whole));
    this.file.set([...origin.path, ...path], value);
    this.completeOverride(origin, path);
  }

  append(given: DataPath, item: unknown): void {
    const path = this.byNames(given);
    const name = itemKeyOf(shapeAt(path)) && nameOf(item);
    if (!this.originOf(path)) this.file.append(path, item);
    else if (name) this.set([...path, name], item);
    else this.set(path, [...((this.get(path) ?? []) as unknown[]), item]);
  }

  remove(given: DataPath): void {
    const path = this.byNames(given);
    const origin = this.originOf(path);
    if (origin && valueAt(origin.content, path) !== undefined) throw cannotRemove(path, origin);
    const written = [...(origin?.path ?? []), ...path];
    if (this.file.get(written) === undefined) return;
    // Removing the last entry also removes its list or map, so that an add and a remove restore the original file.
    const owner = written.slice(0, -1);
    const isCollection = ['list', 'map'].includes(shapeAt(owner)?.type ?? '');
    const isLast = isCollection && Object.keys(this.file.get(owner) as object).length === 1;
    this.file.remove(isLast ? owner : written);
    if (origin) this.dropEmptyOverride([...origin.path, ...path.slice(0, 2)]);
  }

  /** Converts a path to names, because indexes and lower-cased command ids are valid only in the flattened devfile. */
  private byNames(path: DataPath): DataPath {
    const named = path.map((step, depth) => {
      const isIndex = typeof step === 'number' && itemKeyOf(shapeAt(path.slice(0, depth)));
      return isIndex && (depth === 1 || this.inherited.length > 0)
        ? (nameOf(valueAt(this.devfile, path.slice(0, depth + 1))) ?? step)
        : step;
    });
    const commands = named[0] === 'commands' && this.file.get(['commands']);
    const id = isList(commands) && commands.map(nameOf).find((each) => each?.toLowerCase() === named[1]);
    return id ? named.with(1, id) : named;
  }

  private originOf(path: DataPath): Inherited | undefined {
    if (path.length < 2 || path[0] === 'events') return undefined;
    return this.inherited.find(({ content }) => valueAt(content, path.slice(0, 2)) !== undefined);
  }

  /** Returns how many steps of the path an override merges. Anything deeper is replaced entirely. */
  private mergingDepth(path: DataPath): number {
    const depth = path.findIndex((_, index) => {
      const shape = shapeAt(path.slice(0, index));
      return shape?.type === 'anything' || (shape?.type === 'list' && !itemKeyOf(shape));
    });
    return depth < 0 ? path.length : depth;
  }

  private lostItem(original: unknown, value: unknown, path: DataPath): string | undefined {
    if (!isList(original) || !isList(value)) return undefined;
    if (!itemKeyOf(shapeAt(path))) return value.length === 0 && original.length > 0 ? String(original[0]) : undefined;
    return original.map(nameOf).find((name) => childOf(value, name!) === undefined);
  }

  /** The schema requires an override to repeat its kind, even if that is only `container: {}`. */
  private completeOverride(origin: Inherited, path: DataPath): void {
    const item = path.slice(0, 2);
    const shape = shapeAt(item);
    const kinds = (shape?.type === 'object' && shape.oneOf) || [];
    if (kinds.some((kind) => this.file.get([...origin.path, ...item, kind]) !== undefined)) return;
    const kind = kinds.find((each) => valueAt(origin.content, [...item, each]) !== undefined);
    if (kind) this.file.set([...origin.path, ...item, kind], {});
  }

  private dropEmptyOverride(path: DataPath): void {
    const override = this.file.get(path);
    if (!isRecord(override) || Object.values(override).filter((value) => !isEmpty(value)).length > 1) return;
    const section = path.slice(0, -1);
    this.file.remove((this.file.get(section) as unknown[]).length === 1 ? section : path);
  }
}

function cannotRemove(path: DataPath, { role }: Inherited): UserError {
  return new UserError(`Cannot remove \`${formatPath(path)}\`: it is inherited from the ${role}.`, {
    hint: `A devfile can override what it inherits, but not remove it. Change it in the ${role}.`,
  });
}

function inheritedBy(document: Document | undefined, findings: Findings): Inherited[] {
  const plugins = [...(document?.plugins ?? [])].map(([name, plugin]) => ({
    path: ['components', name, 'plugin'],
    role: `plugin ${name}`,
    content: flattenContent(plugin, findings),
  }));
  const parent = document?.parent;
  return parent
    ? [{ path: ['parent'], role: 'parent', content: flattenContent(parent, findings) }, ...plugins]
    : plugins;
}

/** Returns the errors in this content, and the non-standard parts that only odo accepts. */
function faultsOf(bytes: Buffer, path: string, variables: Record<string, string>): Problem[] {
  const findings = new Findings(path);
  const source = parseSource(bytes, resolve(path), findings, path);
  if (isVersion1(source)) {
    throw new UserError(`${path} is a devfile 1.0, which odo runs but does not edit.`, {
      hint: 'Run `odo utils convert-to-devfile` first. It keeps the original beside the new file.',
    });
  }
  const document = readDocument(source, findings);
  const { parent, plugins = new Map<string, Document>() } = loadedDocument(path) ?? {};
  if (document) {
    const devfile = flatten({ ...document, parent, plugins }, findings);
    substituteVariables(devfile, variables, findings);
    checkRules(devfile, findings);
  }
  return [...findings.problems.filter(({ severity }) => severity === 'error'), ...findings.nonStandardUses];
}

function newFaults(before: Problem[], after: Problem[]): Problem[] {
  const withoutIndexes = ({ message }: Problem): string => message.replace(/\[\d+\]/g, '');
  const known = new Set(before.map(withoutIndexes));
  // Positions are dropped, because they refer to edited text that is never written to disk.
  return after
    .filter((problem) => !known.has(withoutIndexes(problem)))
    .map(({ message, hint }) => ({ severity: 'error', message, hint: hint?.replace(/; the other is at .*/, '.') }));
}

/**
 * Edits the user's file through paths in the flattened devfile, such as `['components', 'runtime', 'container',
 * 'env']`. A change to an inherited value becomes an override under `parent`. Throws a `UserError` if the change cannot
 * be written as an override, or would make the devfile invalid.
 */
export function editDevfile(loaded: EditedDevfile, edit: (editor: YamlEditor) => void): void {
  withFileLock(loaded.devfilePath, () => applyEdit(loaded, edit));
}

function applyEdit({ devfilePath, devfile }: EditedDevfile, edit: (editor: YamlEditor) => void): void {
  const before = readIfPresent(devfilePath) ?? Buffer.from(`schemaVersion: ${devfile.schemaVersion}\n`);
  const variables = devfile.variables ?? {};
  const faultsBefore = faultsOf(before, devfilePath, variables);
  const inherited = inheritedBy(loadedDocument(devfilePath), new Findings(devfilePath));
  const after = editYamlBytes(before, devfilePath, (file) => edit(new DevfileEditor(file, devfile, inherited)), {
    wordBooleans: true,
    placeholders: true,
    itemKey: (path) => itemKeyOf(shapeAt(path)),
  });
  if (after.equals(before)) return;
  const faults = newFaults(faultsBefore, faultsOf(after, devfilePath, variables));
  const refusal = `This change would make ${devfilePath} invalid, so the file is unchanged.`;
  if (faults.length > 1) throw new ProblemsError(refusal, faults);
  if (faults[0]) throw new UserError(`${faults[0].message} ${refusal}`, { hint: faults[0].hint });
  rewriteFile(dirname(devfilePath), devfilePath, after);
}
