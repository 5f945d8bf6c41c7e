import { describe, expect, it } from 'vitest';
import { Findings } from '../../src/devfile/findings.js';
import { checkShape } from '../../src/devfile/schema/check.js';
import { DEVFILE, SCHEMA_VERSIONS } from '../../src/devfile/schema/devfile.js';
import { officialSchema, schemaErrors } from './corpus.js';

function smallest(schema) {
  if (schema.enum) return schema.enum[0];
  if (schema.type === 'string') return schema.pattern?.includes('\\.') ? '2.0.0' : 'a';
  if (schema.type !== 'object') return { array: [], integer: 1, boolean: true }[schema.type];
  const keys = [...(schema.required ?? []), ...(schema.oneOf?.[0].required ?? [])];
  return Object.fromEntries(keys.map((key) => [key, smallest(schema.properties[key])]));
}

/** Values for a schema: right ones that reach every key of it, and at every key wrong ones of each kind. */
function* samples(schema) {
  yield* [smallest(schema), null, [], {}, 'a', 'Not_a_name', 'a'.repeat(16), 'a'.repeat(64), ...(schema.enum ?? [])];
  // A number or boolean where text is meant is read as that text, on purpose.
  if (schema.type !== 'string') yield* [1, 1.5, true];
  if (schema.items) {
    for (const item of samples(schema.items)) yield [item];
    yield [smallest(schema.items), smallest(schema.items)];
  }
  if (schema.type !== 'object') return;
  const base = smallest(schema);
  const alternatives = (schema.oneOf ?? []).flatMap(({ required }) => required);
  const without = (keys) => Object.fromEntries(Object.entries(base).filter(([key]) => !keys.includes(key)));
  yield* [
    { ...base, unknown: 'a' },
    { ...base, unknown: [] },
  ];
  for (const key of Object.keys(base)) yield without([key]);
  for (const [key, property] of Object.entries(schema.properties ?? {})) {
    yield { ...base, [key]: smallest(property) };
    const rest = alternatives.includes(key) ? without(alternatives) : base;
    for (const value of samples(property)) yield { ...rest, [key]: value };
  }
}

function weAccept(value) {
  const findings = new Findings('sample');
  const nowhere = () => undefined;
  const yaml = { value, locate: nowhere, locateKey: nowhere, spelling: nowhere };
  checkShape(DEVFILE, { yaml, location: '' }, value.schemaVersion, findings);
  // Editor commands pass schema 2.0.0, but get a warning because the reference parser refuses them.
  return findings.problems.every(
    ({ message }) => value.schemaVersion === '2.0.0' && /^`vscode\w+` is not/.test(message),
  );
}

describe('our description of the format', () => {
  const everySample = SCHEMA_VERSIONS.flatMap((version) => [...samples(officialSchema(version))]);
  const distinct = [...new Set(everySample.map((sample) => JSON.stringify(sample)))].filter((text) =>
    text.includes('"2.0.0"'),
  );

  it.each(SCHEMA_VERSIONS)('agrees with the official schema %s on the keys of every version', (schemaVersion) => {
    const devfiles = distinct.map((text) => ({ ...JSON.parse(text), schemaVersion }));
    const isValid = (devfile) => schemaErrors(devfile).length === 0;
    const disagreements = devfiles.filter((devfile) => weAccept(devfile) !== isValid(devfile));
    expect(disagreements.slice(0, 12).map((devfile) => `${isValid(devfile)} ${JSON.stringify(devfile)}`)).toEqual([]);
    expect(devfiles.filter(isValid).length).toBeGreaterThan(500);
  });
});
