import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Ajv from 'ajv';

/** The path in a variable that names public test data. */
export function publicData(variable: string) {
  const path = process.env[variable];
  if (path && existsSync(path)) return resolve(path);
  throw new Error(
    `${variable} ${path ? `names ${path}, which does not exist` : 'is not set'}. See docs/conformance.md.`,
  );
}

const root = publicData('TEST_CORPUS');

export const corpusPath = (...parts) => join(root, ...parts);

export const verdicts = readFileSync(corpusPath('expected.tsv'), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'))
  .map(([path, verdict, reason]) => ({ path, verdict, reason }));

const validators = new Map();

/** What the official JSON schema of the devfile's version finds wrong with it. */
export function schemaErrors(devfile) {
  const version = devfile.schemaVersion;
  if (!validators.has(version))
    validators.set(version, new Ajv({ strict: false, unicodeRegExp: false }).compile(officialSchema(version)));
  const validate = validators.get(version);
  return validate(devfile) ? [] : validate.errors;
}

export function officialSchema(version) {
  return JSON.parse(readFileSync(corpusPath('schemas', `${version}.json`), 'utf8'));
}
