/** Tells a stage's sources from its other files, and finds the one folder that they are synced to. */
import { posix } from 'node:path';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { subfolderOf } from '../commands.js';
import { isIn, moved } from './paths.js';
import { localAt, type Placement, type Placements } from './placements.js';
import { isCode, isDependencyList, isInDependencies } from './purpose.js';
import { type Copy, isRun, type Run, type Stage } from './stage.js';

export interface Sources {
  /** The folder of the image that holds them. */
  root: string;
  /** All that the stage has of the project in that folder. */
  placements: Placement[];
  /** Files that are copied a second time, as by `COPY config.prod.json config.json`. */
  duplicates: Placement[];
  /** What no installing step has used, so that an edit needs no new image. */
  editable: Placement[];
  /** The steps that follow the sources. */
  runs: Run[];
  hasCode: boolean;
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

/** `/` is no place for a volume, so it is chosen only for code that lies directly in it. */
function chooseRoot(stage: Stage, placements: Placement[], codeIn: (placement: Placement) => number): string {
  const weights = new Map(placements.map((each) => [each, codeIn(each) * 100 + (each.local === '.' ? 100 : 1)]));
  const isAtTop = ({ path, isFolder }: Placement): boolean => (isFolder ? path : posix.dirname(path)) === '/';
  const hasTopCode = placements.some((each) => isAtTop(each) && (each.isFolder || codeIn(each) > 0));
  const holds = (root: string, each: Placement): boolean =>
    root === '/'
      ? hasTopCode && (isAtTop(each) || (stage.workdir === '/' && each.path === `/${each.local}`))
      : isIn(each.path, root);
  const scoreOf = (root: string): number =>
    placements.reduce((sum, each) => sum + (holds(root, each) ? weights.get(each)! : 0), 0);
  return candidateRoots(stage, placements).reduce((best, root) => (scoreOf(root) > scoreOf(best) ? root : best));
}

/** The placement of a folder that also brings this one's files, to another place. A sync gives each file only one. */
function otherPlacementOf({ local, path }: Placement, all: readonly Placement[]): Placement | undefined {
  return all.find((wider) => wider.local !== local && (moved(local, wider.local, wider.path) ?? path) !== path);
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
  const root = wantedRoot ?? chooseRoot(stage, candidates, codeIn);
  const isInRoot = ({ path }: Placement): boolean =>
    isIn(path, root) && (root !== '/' || path === '/' || !isSystemFolder(`/${path.split('/')[1]}`));
  const inRoot = candidates.filter(isInRoot);
  // Authors copy what installing needs first, and the sources after it, for the sake of the layer cache.
  const first = inRoot.find(({ local }) => local === '.') ?? inRoot.find((each) => codeIn(each) > 0) ?? inRoot[0];
  if (!first) return undefined;

  const start = stage.steps.findLastIndex((step, index) => isRun(step) && index < stage.steps.indexOf(first.copy)) + 1;
  const later = stage.steps.slice(start);
  const inPlace = all.of(stage).filter(isInRoot);
  const [placements, seconds] = [false, true].map((isSecond) =>
    inPlace.filter((each) => !!otherPlacementOf(each, inPlace) === isSecond),
  ) as [Placement[], Placement[]];
  const duplicates = seconds.filter(({ copy, isFolder }) => later.includes(copy) && !isFolder);
  return {
    root,
    placements,
    duplicates,
    editable: [...placements.filter(({ copy }) => later.includes(copy)), ...duplicates],
    runs: later.filter(isRun),
    hasCode: inRoot.some((each) => codeIn(each) > 0),
  };
}

/** The whole context at one place, as a bind mount would put it there. */
export function mountedSources(stage: Stage, all: Placements, root: string): Sources {
  const copy: Copy = { position: stage.position, source: '.', destination: root, intoFolder: true, workdir: root };
  const whole = { local: '.', path: root, isFolder: true, copy, origin: copy };
  const { editable = [], runs = [] } = sourcesOf(stage, all, root) ?? {};
  return { root, placements: [whole], duplicates: [], editable: [whole, ...editable], runs, hasCode: true };
}

/** The part of the project that a folder of the image comes from. */
export function projectAt(workdir: string, { placements }: Sources, project: ProjectFolder): ProjectFolder {
  const manifest = localAt(placements, posix.join(workdir, 'package.json'));
  return subfolderOf(project, manifest ? posix.dirname(manifest) : '.');
}
