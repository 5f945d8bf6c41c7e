/** Tells a stage's sources from its other files, and finds the one folder that they are synced to. */
import { posix } from 'node:path';
import { isIn } from './paths.js';
import type { Placement, Placements } from './placements.js';
import { isCode, isDependencyList, isInDependencies } from './purpose.js';
import { isRun, type Run, type Stage } from './stages.js';

export interface Sources {
  /** The folder of the image that holds them. */
  root: string;
  /** All that the stage has of the project in that folder. */
  placements: Placement[];
  /** Those that no installing step has used, so that an edit needs no new image. */
  editable: Placement[];
  /** The steps that follow the sources. */
  runs: Run[];
}

/** A volume in the place of one of these would hide the system, or be too large to fill. */
const SYSTEM_FOLDER =
  /^(\/usr(\/local)?)?(\/(s?bin|lib(64)?|share))?\/?$|^\/var$|^(\/usr\/local)?\/(etc|run|dev)(\/|$)/;

export const isSystemFolder = (path: string): boolean => SYSTEM_FOLDER.test(path);

/** The folders that could take the sources, the likeliest first. */
function candidateRoots(stage: Stage, placements: Placement[]): string[] {
  const isOwn = (workdir: string): boolean => workdir !== (stage.base.workdir ?? '/');
  const folders = placements.flatMap(({ local, path, isFolder, copy }) => {
    // Where the context itself would be, had all of it been copied in the same way.
    const top = path.endsWith(`/${local}`) ? path.slice(0, -local.length - 1) || '/' : undefined;
    const own = isFolder ? path : posix.dirname(path);
    return [...(isOwn(copy.workdir) ? [copy.workdir] : []), ...(top && top !== '/' ? [top] : []), own];
  });
  const all = [...new Set([...folders, stage.workdir].filter((folder, at) => at < folders.length || isOwn(folder)))];
  return [...all.filter((folder) => !isSystemFolder(folder)), '/'];
}

function chooseRoot(stage: Stage, placements: Placement[], weightOf: (placement: Placement) => number): string {
  const weights = new Map(placements.map((placement) => [placement, weightOf(placement)]));
  // `/` is no place for a volume, so it gets only what has no better one.
  const holds = (root: string, { path, isFolder }: Placement): boolean =>
    root === '/' ? (isFolder ? path : posix.dirname(path)) === '/' : isIn(path, root);
  const scoreOf = (root: string): number =>
    placements.reduce((sum, placement) => sum + (holds(root, placement) ? weights.get(placement)! : 0), 0);
  return candidateRoots(stage, placements).reduce((best, root) => (scoreOf(root) > scoreOf(best) ? root : best));
}

/**
 * Nothing if the stage has none of the project's files but dependency lists.
 * @param wantedRoot where the sources are known to go
 */
export function sourcesOf(stage: Stage, all: Placements, wantedRoot?: string): Sources | undefined {
  const { files } = all;
  const codeIn = ({ local, isFolder }: Placement): number =>
    files.has(local) ? files.filesIn(local).filter(isCode).length : Number(isFolder || isCode(local));
  const candidates = all.of(stage).filter(({ local }) => !isDependencyList(local) && !isInDependencies(local));
  const root =
    wantedRoot ?? chooseRoot(stage, candidates, (each) => codeIn(each) * 100 + (each.local === '.' ? 100 : 1));
  const isInRoot = ({ path, isFolder }: Placement): boolean =>
    isIn(path, root) && (root !== '/' || !isSystemFolder(`/${path.split('/')[1]}`) || (isFolder && path === '/'));
  const inRoot = candidates.filter(isInRoot);
  // Authors copy what installing needs first, and the sources after it, for the sake of the layer cache.
  const first = inRoot.find(({ local }) => local === '.') ?? inRoot.find((each) => codeIn(each) > 0) ?? inRoot[0];
  if (!first) return undefined;

  const start = stage.steps.findLastIndex((step, index) => isRun(step) && index < stage.steps.indexOf(first.copy)) + 1;
  const later = stage.steps.slice(start);
  const placements = all.of(stage).filter(isInRoot);
  return {
    root,
    placements,
    editable: placements.filter(({ copy }) => later.includes(copy)),
    runs: later.filter(isRun),
  };
}
