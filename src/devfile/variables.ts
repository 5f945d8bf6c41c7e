import { childOf, isList, isRecord, setOwn } from '../base/data.js';
import { TextBudget } from '../base/limits.js';
import { didYouMean } from '../base/suggest.js';
import type { Findings } from './findings.js';
import { dotenvPathsOf, ENV_FILES_ATTRIBUTE, MOUNTED_FILES, PUSH_PATH, SOURCES } from './local-inputs.js';
import type { Devfile } from './model.js';
import { placedLike, positionOf } from './places.js';

const REFERENCE = /\{\{\s*([^{}\s]+)\s*\}\}/g;
/** Other text between braces, such as `{{.PORT}}`, belongs to another template language. */
const VARIABLE_NAME = /^\w[\w.-]*$/;

/** The specification excludes names, references to names, and enumerations from substitution. */
const EXEMPT_KEYS = new Set(['name', 'id', 'component', 'commands', 'group', 'exposure', 'protocol']);
const UNTOUCHED_KEYS = new Set(['attributes', 'annotation', 'custom']);
/** The keys inside these fields are chosen by the user, so the exclusions above do not apply to them. */
const FREE_FORM_KEYS = new Set(['env', 'remotes', 'values', 'variables']);

class Substitution {
  /** Every name between braces. That of a deploy's `{{.NAME}}` is without its dot. */
  readonly referenced = new Set<string>();
  private readonly reported = new Set<string>();
  private readonly budget = new TextBudget('The variables of the devfile expand to');

  constructor(
    private readonly values: Record<string, string>,
    private readonly findings: Findings | undefined,
    /** Names that an `apply` command fills in later. */
    private readonly placeholders: Set<string>,
  ) {}

  /** Changes `owner` in place. */
  within(owner: object, freeForm = false): void {
    for (const [key, value] of Object.entries(owner) as [string, unknown][]) {
      if (!freeForm && (EXEMPT_KEYS.has(key) || UNTOUCHED_KEYS.has(key))) continue;
      if (key === 'remotes' && isRecord(value)) this.inKeys(value);
      setOwn(owner, key, this.inValue(value, freeForm || FREE_FORM_KEYS.has(key), owner, [key]));
    }
  }

  /** Replaces in the key, and in its value if that is text. A variable with no value stays, so that an error names it. */
  inPathEntry(owner: object, key: string): void {
    const fill = (path: string): string =>
      path.replace(REFERENCE, (reference) => this.inText(reference, owner, [key]) || reference);
    const value: unknown = Reflect.get(owner, key);
    if (fill(key) !== key) Reflect.deleteProperty(owner, key);
    setOwn(owner, fill(key), typeof value === 'string' ? fill(value) : value);
  }

  private inValue(value: unknown, freeForm: boolean, owner: object, path: (string | number)[]): unknown {
    if (typeof value === 'string') return this.inText(value, owner, path);
    if (isList(value)) return value.map((item, index) => this.inValue(item, freeForm, owner, [...path, index]));
    if (isRecord(value)) this.within(value, freeForm);
    return value;
  }

  private inKeys(record: Record<string, unknown>): void {
    for (const [key, value] of Object.entries(record)) {
      delete record[key];
      setOwn(record, this.inText(key, record, [key]), value);
    }
  }

  private inText(text: string, owner: object, path: (string | number)[]): string {
    return text.replace(REFERENCE, (reference, name: string) => {
      this.referenced.add(name).add(name.replace(/^\./, ''));
      const value = childOf(this.values, name) as string | undefined;
      if (value !== undefined) {
        const hint = `Use {{${name}}} fewer times, or put its text in a file.`;
        return this.budget.spend(value, () => ({ position: positionOf(owner, ...path), hint }));
      }
      this.reportUndefined(name, owner, path);
      return reference;
    });
  }

  private reportUndefined(name: string, owner: object, path: (string | number)[]): void {
    if (!VARIABLE_NAME.test(name) || this.placeholders.has(name) || this.reported.has(name)) return;
    this.reported.add(name);
    const hint =
      didYouMean(name, Object.keys(this.values)) ?? `Define it under \`variables\`, or pass --var ${name}=VALUE.`;
    const message = `The variable "${name}" is not defined, so {{${name}}} is not replaced.`;
    this.findings?.warn(positionOf(owner, ...path), message, hint);
  }
}

/** The specification leaves attributes alone. These hold paths, which a `.env` file may give. */
function substituteInPaths(
  { attributes = {}, components = [], commands = [] }: Devfile,
  substitution: Substitution,
): void {
  const inEntries = (owner: unknown, isPath: (key: string) => boolean = () => true): void => {
    if (!isRecord(owner) && !isList(owner)) return;
    for (const key of Object.keys(owner).filter(isPath)) substitution.inPathEntry(owner, key);
  };
  inEntries(attributes, (key) => key === SOURCES);
  for (const command of commands) inEntries(command.attributes, (key) => key.startsWith(PUSH_PATH));
  for (const component of components) {
    inEntries(component.attributes?.[ENV_FILES_ATTRIBUTE]);
    inEntries(component.attributes?.[MOUNTED_FILES]);
    inEntries(component.attributes?.['container-overrides'], (key) => key === 'workingDir');
  }
}

function reportCpuVariables({ components = [] }: Devfile, findings: Findings): void {
  for (const { container } of components) {
    for (const key of ['cpuLimit', 'cpuRequest'] as const) {
      if (!container?.[key]?.includes('{{')) continue;
      const hint = 'odo replaces it, but other devfile tools refuse this file.';
      findings.tolerate(positionOf(container, key), `A variable in \`${key}\` is not standard devfile.`, hint);
    }
  }
}

/**
 * Replaces each `{{name}}` in place. The caller's values take precedence, and are added to the devfile's `variables`.
 * Returns the names that the devfile refers to.
 */
export function substituteVariables(devfile: Devfile, given: Record<string, string>, findings: Findings): Set<string> {
  const { variables = {}, components = [], commands = [] } = devfile;
  const values = placedLike({ ...variables, ...given }, variables);
  if (Object.keys(given).length > 0) devfile.variables = values;
  reportCpuVariables(devfile, findings);

  const applyAttributes = commands.flatMap(({ apply, attributes }) => (apply && attributes ? [attributes] : []));
  const placeholders = new Set(applyAttributes.flatMap((attributes) => Object.keys(attributes)));
  // Schema 2.0 has no variables, so braces in it do not cause a warning.
  const hasVariables = !devfile.schemaVersion.startsWith('2.0.');
  const substitution = new Substitution(values, hasVariables ? findings : undefined, placeholders);
  const { projects = [], starterProjects = [], dependentProjects = [] } = devfile;
  for (const item of [...components, ...commands, ...projects, ...starterProjects, ...dependentProjects]) {
    substitution.within(item);
  }
  for (const attributes of applyAttributes) substitution.within(attributes, true);
  if (dotenvPathsOf(devfile)) substituteInPaths(devfile, substitution);
  return substitution.referenced;
}
