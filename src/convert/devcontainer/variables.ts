/** The `${…}` variables of a `devcontainer.json`. Any other text between such braces stays as it is. */
import { posix } from 'node:path';
import type { DataPath } from '../../base/data.js';
import type { DevContainerFile } from './read.js';

/** A variable of the user's shell or of the container, which is not known until a push. */
export interface Reference {
  of: 'shell' | 'container';
  name: string;
  fallback: string;
}

export type Part = string | Reference;

const VARIABLE = /(\$\{.*?\})/;
const OWNERS = new Map<string, Reference['of']>([
  ['localEnv', 'shell'],
  ['env', 'shell'],
  ['containerEnv', 'container'],
]);

export const isText = (part: Part): part is string => typeof part === 'string';

export class Variables {
  /** Where the project is in the container. */
  readonly workspace: string;
  private readonly known: Map<string, string>;

  /** @param folderName the last name of the project's folder on this machine */
  constructor(
    private readonly file: DevContainerFile,
    folderName: string,
  ) {
    this.known = new Map([
      ['localWorkspaceFolder', '.'],
      ['localWorkspaceFolderBasename', folderName],
      ['devcontainerId', folderName],
    ]);
    const { workspaceFolder } = file.settings;
    const stated = posix.resolve('/', this.text(workspaceFolder ?? '', ['workspaceFolder']));
    this.workspace = stated === '/' ? posix.join('/workspaces', folderName) : stated;
    this.known.set('containerWorkspaceFolder', this.workspace);
    this.known.set('containerWorkspaceFolderBasename', posix.basename(this.workspace));
  }

  parts(text: string): Part[] {
    return text.split(VARIABLE).map((piece, index): Part => {
      if (index % 2 === 0) return piece;
      const [kind = '', name = '', fallback = ''] = piece.slice(2, -1).split(':');
      const of = OWNERS.get(kind);
      return of && /^[A-Za-z_]\w*$/.test(name) ? { of, name, fallback } : (this.known.get(kind) ?? piece);
    });
  }

  /**
   * For a place that takes no value at a push: a reference gives way to its default, with a warning.
   * @param inContainer writes a variable of the container, where that is possible
   */
  text(text: string, path: DataPath, inContainer?: (reference: Reference) => string): string {
    const write = (part: Part): string => {
      if (isText(part)) return part;
      if (part.of === 'container' && inContainer) return inContainer(part);
      this.file.findings.warn(
        this.file.locate(...path),
        `The ${part.of}'s variable ${part.name} cannot be used here, so it counts as ${part.fallback ? 'its default' : 'empty'}.`,
        'Write the value that you want into the devfile.',
      );
      return part.fallback;
    };
    return this.parts(text).map(write).join('');
  }
}
