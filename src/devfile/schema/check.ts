import { type DataPath, formatPath, isList, isRecord, setOwn } from '../../base/data.js';
import type { Position } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import type { Findings } from '../findings.js';
import { placed, type DevfileSource } from '../places.js';
import type { ObjectShape, Shape, TextShape } from './shape.js';

const EXPECTED = {
  text: 'text',
  boolean: 'true or false',
  integer: 'a whole number',
  list: 'a list',
  map: 'a mapping',
  object: 'a mapping',
  anything: 'a value',
};

function describe(value: unknown): string {
  if (value === null) return 'empty';
  if (isList(value)) return 'a list';
  return isRecord(value) ? 'a mapping' : JSON.stringify(value);
}

function typeHint(shape: Shape, value: unknown): string {
  if (value === null)
    return shape.type === 'text' ? 'Give it a value, or "" for an empty string.' : 'Fill it in or remove it.';
  if (shape.type === 'list') return 'Start each item with "- ".';
  if (shape.type === 'text') return 'Put the text in quotes.';
  if (shape.type === 'boolean') return 'Write true or false, without quotes.';
  return shape.type === 'integer' ? 'Write digits, without quotes.' : 'Write `key: value` lines, indented under it.';
}

function label(path: DataPath): string {
  return path.length > 0 ? `\`${formatPath(path)}\`` : 'The file';
}

function quoted(keys: string[]): string {
  return keys.map((key) => `\`${key}\``).join(', ');
}

/**
 * Validates a value against a shape. Returns a copy of the valid parts, with numbers converted where text is expected.
 */
class ShapeChecker {
  private inOverride = false;

  constructor(
    private readonly source: DevfileSource,
    private readonly version: string,
    private readonly findings: Findings,
  ) {}

  check(shape: Shape, value: unknown, path: DataPath): unknown {
    if (shape.type === 'anything') return value;
    if (shape.type === 'text' && value !== null && typeof value !== 'object') return this.checkText(shape, value, path);
    if (shape.type === 'boolean' && typeof value === 'boolean') return value;
    if (shape.type === 'integer' && Number.isSafeInteger(value)) return value;
    if (shape.type === 'list' && isList(value)) return this.checkList(shape, value, path);
    if (shape.type === 'map' && isRecord(value)) return this.checkMap(shape.of, value, path);
    if (shape.type === 'map' && shape.pairs && isPairs(value)) return this.checkPairs(shape.of, value, path);
    if (shape.type === 'object' && isRecord(value)) return this.checkObject(shape, value, path);
    const message = `${label(path)} must be ${EXPECTED[shape.type]}, but is ${describe(value)}.`;
    this.findings.error(this.at(path), message, typeHint(shape, value));
    return undefined;
  }

  private checkText(shape: TextShape, value: unknown, path: DataPath): string {
    const written = typeof value === 'string' ? value : (this.source.yaml.spelling(path) ?? JSON.stringify(value));
    const complaint = shape.check?.(written, this.version);
    if (complaint) {
      const report = complaint.tolerated ? 'tolerate' : 'error';
      this.findings[report](this.at(path), `${label(path)} ${complaint.message}.`, complaint.hint);
    }
    return written;
  }

  private checkList(shape: Shape & { type: 'list' }, items: unknown[], path: DataPath): unknown[] {
    return items.flatMap((item, index) => {
      const errorsBefore = this.findings.errorCount;
      const checked = this.check(shape.of, item, [...path, index]);
      if (shape.unique && items.indexOf(item) < index) {
        this.findings.error(this.at([...path, index]), `${label(path)} lists ${describe(item)} twice.`, 'Remove one.');
      }
      if (this.findings.errorCount === errorsBefore || !isRecord(checked))
        return checked === undefined ? [] : [checked];
      const name = checked.name ?? checked.id;
      if (typeof name !== 'string') return [];
      this.findings.malformed.add(`${path.at(-1)}/${name.toLowerCase()}`);
      return [checked];
    });
  }

  private checkMap(of: Shape, record: Record<string, unknown>, path: DataPath): object {
    const result = {};
    for (const [key, value] of Object.entries(record)) {
      const checked = this.check(of, value, [...path, key]);
      if (checked !== undefined) setOwn(result, key, checked);
    }
    return placed(result, { source: this.source, path });
  }

  private checkPairs(of: Shape, pairs: { name: string; value: unknown }[], path: DataPath): object {
    this.findings.tolerate(
      this.at(path),
      `${label(path)} is a list of names and values, but should be a mapping.`,
      'Write `NAME: value` lines.',
    );
    const entries = pairs.map(({ name, value }, index) => [name, this.check(of, value, [...path, index, 'value'])]);
    return placed(Object.fromEntries(entries) as object, { source: this.source, path });
  }

  private checkObject(shape: ObjectShape, record: Record<string, unknown>, path: DataPath): object {
    const result = {};
    const meant = new Set(Object.keys(record));
    for (const [key, value] of Object.entries(record)) {
      const field = Object.hasOwn(shape.fields, key) ? shape.fields[key] : undefined;
      const checked = field ? this.checkField(shape, field, value, [...path, key]) : value;
      if (!field && !shape.open) meant.add(this.reportUnknown(shape, record, [...path, key]));
      else if (checked !== undefined) setOwn(result, key, checked);
    }
    for (const [key, field] of Object.entries(shape.fields)) {
      if (meant.has(key) || !(this.inOverride ? field.identity : field.required)) continue;
      this.findings.error(
        this.at(path),
        `${label(path)} lacks \`${key}\`.`,
        `Add \`${key}\`: ${EXPECTED[field.type]}.`,
      );
    }
    if (shape.oneOf) this.checkAlternatives(shape, meant, path);
    return placed(result, { source: this.source, path });
  }

  private checkField(owner: ObjectShape, field: Shape, value: unknown, path: DataPath): unknown {
    const position = (): Position => this.source.yaml.locateKey(path);
    const key = `\`${path.at(-1)}\``;
    if (field.tolerated && !field.isOdosOwn?.(value)) {
      this.findings.tolerate(position(), `${key} is not standard devfile.`, field.tolerated);
    } else if (!this.isInVersion(field)) {
      if (owner.open) return value;
      const hint = field.since
        ? `Raise \`schemaVersion\` to ${field.since} or later.`
        : `The key was removed after schema ${field.until}.`;
      this.findings.error(position(), `Schema ${this.version} has no ${key}.`, hint);
    }
    const outer = this.inOverride;
    this.inOverride ||= !!field.override;
    const checked = this.check(field, value, path);
    this.inOverride = outer;
    return checked;
  }

  /** Returns the key that was probably meant, so that its absence is not reported as well. */
  private reportUnknown(shape: ObjectShape, record: Record<string, unknown>, path: DataPath): string {
    const key = String(path.at(-1));
    const known = this.standardKeys(shape, Object.keys(shape.fields));
    const unused = known.filter((candidate) => !Object.hasOwn(record, candidate));
    const [longer] = unused.filter(
      (candidate) => key.length > 3 && candidate.toLowerCase().includes(key.toLowerCase()),
    );
    const suggestion = didYouMean(key, unused) ?? (longer && didYouMean(longer, [longer]));
    const child = known.find((candidate) => isRecord(record[candidate]) && hasField(shape.fields[candidate]!, key));
    const hint = child ? `Indent it under \`${child}\`.` : (suggestion ?? `The allowed keys are: ${known.join(', ')}.`);
    const message = `${label(path.slice(0, -1))} has an unknown key \`${key}\`.`;
    this.findings.error(this.source.yaml.locateKey(path), message, hint);
    return unused.find((candidate) => !child && suggestion?.includes(`\`${candidate}\``)) ?? key;
  }

  private checkAlternatives(shape: ObjectShape, meant: Set<string>, path: DataPath): void {
    const given = shape.oneOf!.filter((key) => meant.has(key));
    if (given.length > 1) {
      const position = this.source.yaml.locateKey([...path, given[1]!]);
      this.findings.error(position, `${label(path)} has more than one of ${quoted(given)}.`, 'Keep one.');
    } else if (this.inOverride && meant.has('autoBuild')) {
      // In overrides only, the official schemas treat `autoBuild` as an alternative to `dockerfile`.
      const message = 'An override with both `autoBuild` and a build is not standard devfile.';
      if (given.length > 0) this.findings.tolerate(this.at(path), message, 'Other devfile tools refuse this file.');
    } else if (given.length === 0) {
      // An override inherits the keys that it omits, so it is unambiguous and gets only a warning.
      const report = this.inOverride ? 'tolerate' : 'error';
      const choices = quoted(this.standardKeys(shape, shape.oneOf!));
      this.findings[report](this.at(path), `${label(path)} needs one of ${choices}.`, 'Add the one that applies.');
    }
  }

  private standardKeys(shape: ObjectShape, keys: string[]): string[] {
    return keys.filter((key) => !shape.fields[key]!.tolerated && this.isInVersion(shape.fields[key]!));
  }

  private isInVersion({ since = '', until = '9' }: Shape): boolean {
    return since <= this.version && this.version <= until;
  }

  private at(path: DataPath): Position {
    return this.source.yaml.locate(path);
  }
}

function hasField(shape: Shape, key: string): boolean {
  return shape.type === 'object' && Object.hasOwn(shape.fields, key);
}

function isPairs(value: unknown): value is { name: string; value: unknown }[] {
  const isPair = (item: unknown): boolean => isRecord(item) && typeof item.name === 'string' && 'value' in item;
  return isList(value) && value.length > 0 && value.every(isPair);
}

/** `T` must be the type that `shape` describes; this is not checked. Invalid parts may be missing from the result. */
export function checkShape<T>(shape: Shape, source: DevfileSource, version: string, findings: Findings): T | undefined {
  return new ShapeChecker(source, version, findings).check(shape, source.yaml.value, []) as T | undefined;
}
