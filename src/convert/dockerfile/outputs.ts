/** What build steps write, and which of it the run command names. */
import { posix } from 'node:path';
import { programsIn } from '../../catalog/fit/programs.js';
import { word } from '../../catalog/fit/recipe.js';
import { replacePaths } from '../shell-script.js';
import { isIn, moved } from './paths.js';
import type { Stage } from './stage.js';
import type { Step } from './steps.js';

const SEARCH_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';
/** Below the sources, for what a step would write outside them. */
const OUTPUT_FOLDER = '.bin';

export function searchPathOf({ env }: Stage): string[] {
  return `${env.get('PATH') ?? ''}:${SEARCH_PATH}`.split(':').filter((folder) => folder.startsWith('/'));
}

/** The paths that a command line may mean by its words. */
export function pathsNamedBy(line: string, workdir: string, searchPath: string[]): string[] {
  const paths: string[] = [];
  replacePaths(line, (text, isProgram) => {
    const folders = isProgram && !text.includes('/') ? searchPath : [workdir];
    paths.push(...folders.map((folder) => posix.resolve(folder, text)));
    return undefined;
  });
  return paths;
}

/** What a step writes by an option such as `-o`, or as the last operand of a copy. */
export function outputsOf({ commandLine, workingDir }: Step): string[] {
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
