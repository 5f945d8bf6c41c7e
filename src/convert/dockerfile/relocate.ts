/** Carries a command of the final stage over to the stage that built its files. */
import { posix } from 'node:path';
import { type NewPath, replacePaths } from '../shell-script.js';
import { outputsOf, pathsNamedBy, searchPathOf } from './outputs.js';
import { isIn, isPattern, moved, patternMatcher } from './paths.js';
import { pathOf, type Placement } from './placements.js';
import { isCopy, isRun, type Stage } from './stage.js';

/** A file or folder of the final stage, and where the dev container has it. */
interface Move {
  from: string;
  to: string;
  isFolder: boolean;
}

const FILE_ENDING = /\.([jw]ar|[cm]?js|json|py|sh|ya?ml|toml|conf|crt|pem|txt|html|dll|exe|lock|env|so)$/;

export class Relocation {
  private readonly moves: Move[];
  /** Where the command runs in the dev container. */
  readonly workdir: string;
  /** Folders of the builder were merged into one, which no path of the builder then equals. */
  readonly mergesFolders: boolean;

  /**
   * @param line the command that is to be carried over, which tells files from folders where nothing else does
   * @param placements the project's files in the final stage, and in the dev container
   */
  constructor(
    private readonly final: Stage,
    private readonly workdirOfFinal: string,
    builder: Stage,
    line: string,
    placements: { final: Placement[]; dev: Placement[] },
  ) {
    const named = pathsNamedBy(line, workdirOfFinal, searchPathOf(final));
    const published = builder.steps.filter(isRun).filter(({ script }) => script.includes('dotnet publish'));
    const folders = published.flatMap(({ script, workdir }) => outputsOf({ commandLine: script, workingDir: workdir }));
    const built = final.steps.filter(isCopy).flatMap(({ from, source, destination, intoFolder }): Move[] => {
      if (from !== builder) return [];
      const asFile = intoFolder ? posix.join(destination, posix.basename(source)) : destination;
      const isNamed = named.includes(asFile) && asFile !== workdirOfFinal && !folders.includes(source);
      const isFile = FILE_ENDING.test(source) || isNamed;
      if (isFile) return [{ from: asFile, to: source, isFolder: false }];
      return [{ from: destination, to: source.replace(/\/\*$/, ''), isFolder: true }];
    });
    const copied = placements.final.flatMap(({ local, path, isFolder }) => {
      const to = pathOf(placements.dev, local);
      return to ? { from: path, to, isFolder } : [];
    });
    this.moves = [...copied, ...built];
    const merged = built.filter(({ from, isFolder }) => isFolder && from === workdirOfFinal);
    this.mergesFolders = new Set(merged.map(({ to }) => to)).size > 1;
    const whole = this.moves.findLast(({ from, isFolder }) => isFolder && isIn(workdirOfFinal, from));
    const beside = copied.map(({ from, to }) => {
      const rest = moved(from, workdirOfFinal, '/');
      return rest && (rest === '/' ? to : to.endsWith(rest) && to.slice(0, -rest.length));
    });
    this.workdir =
      (whole && moved(workdirOfFinal, whole.from, whole.to)) ?? (beside.findLast(Boolean) || builder.workdir);
  }

  /** The dev container's path for one of the final stage. */
  pathFor(path: string): NewPath | undefined {
    const nearest = this.moves
      .toSorted((a, b) => a.from.length - b.from.length)
      .findLast(({ from, isFolder }) => (isFolder ? isIn(path, from) : from === path || patternMatcher(from)(path)));
    if (!nearest) return undefined;
    const { from, to } = nearest;
    if (isPattern(from)) return { path: posix.join(posix.dirname(to), posix.basename(path)) };
    return { path: moved(path, from, to)!, isPattern: isPattern(to) };
  }

  line(line: string): string {
    return replacePaths(line, (text, isProgram) => {
      if (isProgram && !text.includes('/')) {
        const onPath = searchPathOf(this.final).map((folder) => posix.join(folder, text));
        const file = onPath.find((path) => this.moves.some(({ from, isFolder }) => !isFolder && from === path));
        return file === undefined ? undefined : this.pathFor(file);
      }
      const found = this.pathFor(posix.resolve(this.workdirOfFinal, text));
      // The builder has the interpreter on its search path, if not in the same folder.
      if (!found)
        return isProgram && /\/(node|java|python3?|dotnet)$/.test(text) ? { path: posix.basename(text) } : undefined;
      // A folder that was copied to `/` does not hold every absolute path.
      if (this.workdirOfFinal === '/' && /^\/(usr|bin|etc|dev|tmp|var)\//.test(text) && found.path.endsWith(text))
        return undefined;
      return found.path === posix.resolve(this.workdir, text) ? undefined : found;
    });
  }
}
