/** Carries a command of the final stage over to the stage that built its files. */
import { posix } from 'node:path';
import { programsIn } from '../../catalog/fit/programs.js';
import { word } from '../../catalog/fit/recipe.js';
import { type NewPath, replacePaths } from '../shell-script.js';
import { isIn, isPattern, moved, patternMatcher } from './paths.js';
import { pathOf, type Placement } from './placements.js';
import { isCopy, type Stage } from './stages.js';
import type { Step } from './steps.js';

/** A file or folder of the final stage, and where the dev container has it. */
interface Move {
  from: string;
  to: string;
  isFolder: boolean;
}

const SEARCH_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';
/** Below the sources, for what a step would write outside them. */
const OUTPUT_FOLDER = '.bin';
const FILE_ENDING = /\.([jw]ar|[cm]?js|json|py|sh|ya?ml|toml|conf|crt|pem|txt|html|dll|exe|lock|env|so)$/;

export function searchPathOf({ env }: Stage): string[] {
  return `${env.get('PATH') ?? ''}:${SEARCH_PATH}`.split(':').filter((folder) => folder.startsWith('/'));
}

/** The paths that a command line may mean by its words. */
function pathsNamedBy(line: string, workdir: string, searchPath: string[]): string[] {
  const paths: string[] = [];
  replacePaths(line, (text, isProgram) => {
    const folders = isProgram && !text.includes('/') ? searchPath : [workdir];
    paths.push(...folders.map((folder) => posix.resolve(folder, text)));
    return undefined;
  });
  return paths;
}

export class Relocation {
  private readonly moves: Move[];
  /** Where the command runs in the dev container. */
  readonly workdir: string;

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
    const built = final.steps.filter(isCopy).flatMap(({ from, source, destination, intoFolder }): Move[] => {
      if (from !== builder) return [];
      const asFile = intoFolder ? posix.join(destination, posix.basename(source)) : destination;
      const isFile = FILE_ENDING.test(source) || (named.includes(asFile) && asFile !== workdirOfFinal);
      if (isFile) return [{ from: asFile, to: source, isFolder: false }];
      return [{ from: destination, to: source.replace(/\/\*$/, ''), isFolder: true }];
    });
    const copied = placements.final.flatMap(({ local, path, isFolder }) => {
      const to = pathOf(placements.dev, local);
      return to ? { from: path, to, isFolder } : [];
    });
    this.moves = [...built, ...copied];
    const whole = built.findLast(({ from, isFolder }) => isFolder && isIn(workdirOfFinal, from));
    const beside = copied.map(({ from, to }) => {
      const rest = moved(from, workdirOfFinal, '/');
      return rest && (rest === '/' ? to : to.endsWith(rest) && to.slice(0, -rest.length));
    });
    this.workdir =
      (whole && moved(workdirOfFinal, whole.from, whole.to)) ?? (beside.findLast(Boolean) || builder.workdir);
  }

  /** Whether folders of the builder were merged into one, which no path of the builder then equals. */
  get mergesFolders(): boolean {
    const folders = this.moves.filter(({ from, isFolder }) => isFolder && from === this.workdirOfFinal);
    return new Set(folders.map(({ to }) => to)).size > 1;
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

/** What a step writes by an option such as `-o`, or as the last operand of a copy. */
function outputsOf({ commandLine, workingDir }: Step): string[] {
  return programsIn(commandLine).flatMap(({ name, args }) => {
    const words = args.flatMap((arg) => (/^(-o|--output)=/.test(arg) ? arg.split(/=(.*)/, 2) : arg));
    const named = words.filter((_, index) => ['-o', '--output'].includes(words[index - 1] ?? ''));
    const written = ['cp', 'mv', 'install'].includes(name) ? args.slice(-1) : named;
    return written.filter((path) => !path.includes('$')).map((path) => posix.resolve(workingDir, path));
  });
}

/**
 * Moves what the steps write outside the sources, and the run command names, into the sources' volume. Any user may
 * write there, and it outlasts a restart of the container.
 */
export function keepOutputsWithSources<Run extends { commandLine: string; workingDir: string }>(
  steps: Step[],
  run: Run,
  root: string,
  searchPath: string[],
): { steps: Step[]; run: Run } {
  const named = [run.workingDir, ...pathsNamedBy(run.commandLine, run.workingDir, searchPath)];
  const outputs = steps
    .flatMap(outputsOf)
    .filter((output) => !isIn(output, root) && !isIn(root, output) && named.some((path) => isIn(path, output)));
  const placeOf = (path: string): string | undefined => {
    const output = outputs.find((each) => isIn(path, each));
    return output && moved(path, output, posix.join(root, OUTPUT_FOLDER, posix.basename(output)));
  };
  const rewrite = (line: string, workdir: string, newWorkdir: string, folders: string[]): string =>
    replacePaths(line, (text, isProgram) => {
      const isSearched = isProgram && !text.includes('/');
      const paths = (isSearched ? folders : [workdir]).map((folder) => posix.resolve(folder, text));
      const path = paths
        .filter((each) => !isSearched || outputs.includes(each))
        .map(placeOf)
        .find(Boolean);
      return path && path !== posix.resolve(newWorkdir, text)
        ? { path: path + (text.endsWith('/') ? '/' : '') }
        : undefined;
    });
  const workingDir = placeOf(run.workingDir) ?? run.workingDir;
  return {
    run: { ...run, workingDir, commandLine: rewrite(run.commandLine, run.workingDir, workingDir, searchPath) },
    steps: steps.map((step) => {
      const line = rewrite(step.commandLine, step.workingDir, step.workingDir, []);
      const folders = outputsOf(step).flatMap((output) => (placeOf(output) ? posix.dirname(placeOf(output)!) : []));
      if (folders.length === 0 || /\b(go|dotnet) (build|publish)\b(?!.*\b(cp|mv) )/.test(line))
        return { ...step, commandLine: line };
      // A program that is running cannot be written to, only replaced.
      const commandLine = `mkdir -p ${[...new Set(folders)].map(word).join(' ')} && ${line.replace(/(?<=^|[\s;&])cp /g, 'cp -f ')}`;
      return { ...step, commandLine };
    }),
  };
}
