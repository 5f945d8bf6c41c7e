/** The shapes of the attributes of `local-inputs.ts` and `hostnames.ts`. */
import { isList, isRecord } from '../../base/data.js';
import type { Findings } from '../findings.js';
import { HOSTNAMES, isHostname } from '../hostnames.js';
import { DOTENV, ENV_TEMPLATES, MOUNTED_FILES, SOURCES } from '../local-inputs.js';
import type { Attributes, Devfile } from '../model.js';
import { positionOf } from '../places.js';
import { containersOf } from '../query.js';

interface Shape {
  fits: (value: unknown) => boolean;
  /** Completes "must be …". */
  expected: string;
  example: string;
  /** What is wrong with one item or entry. */
  faultOf?: (value: unknown, key: string) => string | false;
}

const isPath = (value: unknown): boolean => typeof value === 'string' && value !== '' && !value.includes('\0');

const ON_DEVFILE: Record<string, Shape> = {
  [SOURCES]: { fits: isPath, expected: "a folder's path", example: '../..' },
  [DOTENV]: {
    fits: isList,
    expected: 'a list of paths',
    example: '[../.env]',
    faultOf: (path) => !isPath(path) && 'This is not a path.',
  },
  [HOSTNAMES]: {
    fits: isList,
    expected: 'a list of host names',
    example: '[db, postgres]',
    faultOf: (name) =>
      !isHostname(name) && 'A host name starts with a letter, and has at most 63 lowercase letters, digits and dashes.',
  },
};

const ON_CONTAINER: Record<string, Shape> = {
  [ENV_TEMPLATES]: {
    fits: isRecord,
    expected: 'a mapping of variables',
    example: "{ URL: 'postgres://app:${PASSWORD}@db' }",
    faultOf(template, name) {
      if (!/^[\w.-]+$/.test(name)) return 'The name of a variable has only letters, digits, "_", "." and "-".';
      return template !== null && typeof template !== 'string' && 'This value must be text, or empty.';
    },
  },
  [MOUNTED_FILES]: {
    fits: isRecord,
    expected: 'a mapping from paths in the container to paths in the project',
    example: '{ /etc/nginx/nginx.conf: nginx.conf }',
    faultOf(source, target) {
      if (!/^(\/|\{\{)[^:]+$/.test(target)) return 'A path in the container starts with "/", and has no ":".';
      const isText = isRecord(source) && typeof source.text === 'string';
      return !isPath(source) && !isText && 'This must be a path, or a mapping with `text`.';
    },
  },
};

function checkShapes(owner: { attributes?: Attributes }, shapes: Record<string, Shape>, findings: Findings): void {
  for (const [attribute, { fits, expected, example, faultOf }] of Object.entries(shapes)) {
    const value = owner.attributes?.[attribute];
    if (value === undefined || value === null) continue;
    const hint = `For example: ${example}`;
    if (!fits(value)) {
      findings.error(positionOf(owner, 'attributes', attribute), `\`${attribute}\` must be ${expected}.`, hint);
      continue;
    }
    for (const [key, item] of faultOf ? Object.entries(value) : []) {
      const fault = faultOf?.(item, key);
      if (fault) findings.error(positionOf(owner, 'attributes', attribute, isList(value) ? +key : key), fault, hint);
    }
  }
}

export function checkLocalInputs(devfile: Devfile, findings: Findings): void {
  checkShapes(devfile, ON_DEVFILE, findings);
  for (const container of containersOf(devfile)) checkShapes(container, ON_CONTAINER, findings);
}
