import { childOf, isRecord } from '../../../base/data.js';
import { UserError } from '../../../base/errors.js';
import { parseJsonc } from '../../../base/jsonc.js';
import type { ProjectFolder } from '../project.js';

export type Scripts = ReadonlyMap<string, string>;

/** What `package.json` declares. A field of the wrong type counts as absent. */
export interface PackageJson {
  scripts: Scripts;
  /** Version ranges by name, of every kind of dependency. */
  dependencies: ReadonlyMap<string, string>;
  main?: string;
  packageManager?: string;
  hasWorkspaces: boolean;
}

function textEntries(value: unknown): [string, string][] {
  return Object.entries(isRecord(value) ? value : {}).filter(
    (entry): entry is [string, string] => typeof entry[1] === 'string',
  );
}

export function readManifest(project: ProjectFolder): PackageJson {
  const data = parseJsonc(project.text('package.json') ?? '{}', 'package.json');
  if (!isRecord(data)) {
    throw new UserError('It must hold a JSON object.', { position: { file: 'package.json', line: 1, column: 1 } });
  }
  const fields = new Map(textEntries(data));
  const kinds = ['dependencies', 'devDependencies', 'optionalDependencies'];
  return {
    scripts: new Map(textEntries(data.scripts).filter(([, script]) => script.trim())),
    dependencies: new Map(kinds.flatMap((kind) => textEntries(childOf(data, kind)))),
    main: fields.get('main'),
    packageManager: fields.get('packageManager'),
    hasWorkspaces: !!data.workspaces || /^packages:/m.test(project.text('pnpm-workspace.yaml') ?? ''),
  };
}
