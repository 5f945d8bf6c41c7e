import coerce from 'semver/functions/coerce.js';
import compare from 'semver/functions/compare.js';
import { UserError } from '../base/errors.js';
import type { GroupKind, Project } from '../devfile/model.js';
import type { Files } from './files.js';

export type ProjectSource = Pick<Project, 'name' | 'git' | 'zip' | 'subDir' | 'sparseCheckoutDirs'>;

export interface Registry {
  name: string;
  /** An http or https URL, or a folder. */
  url: string;
  secure: boolean;
  token?: string;
  caFile?: string;
  skipTlsVerify?: boolean;
}

export interface StackVersion {
  /** Empty when the registry states none. */
  version: string;
  isDefault: boolean;
  schemaVersion?: string;
  starterProjects: string[];
  commandGroups?: Partial<Record<GroupKind, boolean>>;
  architectures: string[];
  /** The index's `links.self`: the devfile's path, or an OCI reference. */
  link?: string;
  resources: string[];
  /** Where to fetch a stack or sample that the registry only links to. */
  source?: ProjectSource;
}

/** A stack is a devfile for any project of its kind. A sample is one application, with its own devfile. */
export interface IndexEntry {
  name: string;
  type: 'stack' | 'sample';
  displayName: string;
  description: string;
  language: string;
  projectType: string;
  provider?: string;
  icon?: string;
  tags: string[];
  /** Empty if the stack supports every architecture. */
  architectures: string[];
  /** At least one, newest first. */
  versions: StackVersion[];
}

export interface Stack extends IndexEntry {
  registry: Registry;
  /** Has the devfile as `devfile.yaml`. */
  files: (version: StackVersion) => Promise<Files>;
  /** Where the registry's server has a starter as a zip, with its `subDir` applied. Nothing for a registry of plain files. */
  starterUrl?: (version: StackVersion, starter: string) => string | undefined;
}

export const STACK_DEVFILE = 'devfile.yaml';

export function newestFirst(versions: StackVersion[]): StackVersion[] {
  const numberOf = ({ version }: StackVersion): string => coerce(version, { includePrerelease: true })?.raw ?? '0.0.0';
  return versions.toSorted((a, b) => compare(numberOf(b), numberOf(a)));
}

export function defaultVersion({ versions }: IndexEntry): StackVersion {
  return versions.find(({ isDefault }) => isDefault) ?? versions[0]!;
}

/** The version asked for: a number, `latest`, or nothing for the default one. */
export function findVersion(stack: IndexEntry, wanted?: string): StackVersion | undefined {
  if (!wanted) return defaultVersion(stack);
  return wanted === 'latest' ? stack.versions[0] : stack.versions.find(({ version }) => version === wanted);
}

export function devfileOf(files: Files, origin: string): Buffer {
  const bytes = files.get(STACK_DEVFILE)?.bytes;
  if (bytes) return bytes;
  throw new UserError(`${origin} has no devfile.`, { hint: 'Tell the owner of its registry.' });
}
