/** Which of the project's files go by the sync, and which need a new image. */
import { posix } from 'node:path';
import { below, type ContextFiles, isIn, isPattern } from './paths.js';
import type { Placement, Placements } from './placements.js';
import { isDependencyList } from './purpose.js';
import type { Sources } from './sources.js';
import { isCopy, type Stage, stagesBehind } from './stage.js';

/** More files of one name than this are listed by the name alone. */
const MAX_LISTED = 3;

const anchored = (local: string): string => `/${local.replace(/[\\*?[]/g, '\\$&')}`;

function patternFor({ local, origin, isFolder }: Placement): string {
  if (local === '.') return '*';
  return isPattern(origin.source) && !isFolder ? `/${origin.source}` : anchored(local);
}

function dependencyLists(folders: string[], files: ContextFiles): string[] {
  const lists = [...new Set(folders.flatMap((folder) => files.filesIn(folder).filter(isDependencyList)))];
  const namesakes = (path: string): string[] => lists.filter((each) => posix.basename(each) === posix.basename(path));
  return lists.map((path) => (namesakes(path).length > MAX_LISTED ? posix.basename(path) : anchored(path)));
}

/** The `when-changed` list of a stage's image. With no sources, that is all that the build copies. */
export function rebuildPatterns(stage: Stage, all: Placements, sources?: Sources): string[] {
  const editable = sources?.editable ?? [];
  const inputs = stagesBehind(stage).flatMap((each) => all.of(each).filter(({ copy }) => !copy.from));
  const isSynced = ({ local, origin }: Placement): boolean =>
    editable.some((each) => isIn(each.local, local) && (each.origin === origin || all.files.isFolder(local)));
  // Such as target/*.jar before the first build.
  const awaited = stagesBehind(stage)
    .flatMap(({ steps }) => steps.filter(isCopy))
    .filter(({ from, source }) => !from && !sources && isPattern(source) && all.files.matching(source).length === 0)
    .map(({ source }) => `/${source}`);
  const whole = [...inputs.filter((input) => !isSynced(input)).map(patternFor), ...awaited];
  if (whole.includes('*')) return ['*', '!/devfile.yaml'];
  const isCovered = (path: string): boolean =>
    inputs.some((input) => !isSynced(input) && isIn(path.slice(1), input.local));
  const lists = dependencyLists(
    inputs.filter(isSynced).map(({ local }) => local),
    all.files,
  );
  return [...new Set([...whole, ...lists.filter((path) => !isCovered(path))])];
}

/** The `dev.odo.push.path` pairs. There are none if the whole context goes to the root as it is. */
export function pushPaths({ root, placements }: Sources, files: ContextFiles): [local: string, remote: string][] {
  const isImplied = ({ local }: Placement): boolean =>
    placements.some((wider) => wider.local !== local && isIn(local, wider.local));
  const pairs = placements
    .filter((placement) => !isImplied(placement))
    .map(({ local, path, isFolder, origin, copy }): [string, string] => {
      const remote = below(path, root)!;
      const keepsName = !isFolder && copy === origin && copy.intoFolder;
      const byPattern =
        keepsName && /[*?]/.test(origin.source) && !files.matching(origin.source).some((each) => files.isFolder(each));
      return byPattern ? [origin.source, posix.dirname(remote)] : [local, remote];
    });
  const distinct = [...new Map(pairs)];
  return distinct.length === 1 && distinct[0]!.every((path) => path === '.') ? [] : distinct;
}
