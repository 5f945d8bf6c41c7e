/** Follows the project's files through COPY instructions, to where a stage has them. */
import { posix } from 'node:path';
import { type ContextFiles, isIn, isPattern, moved, patternMatcher } from './paths.js';
import { type Copy, isCopy, type Stage } from './stage.js';

export interface Placement {
  /** A file or a folder of the build context. */
  local: string;
  /** Where the stage has it. */
  path: string;
  isFolder: boolean;
  /** The stage's own step that put it there. */
  copy: Copy;
  /** The step, in any stage, that took it from the context. */
  origin: Copy;
}

function place(copy: Copy, name: string, isFolder: boolean): string {
  return isFolder || !copy.intoFolder ? copy.destination : posix.join(copy.destination, posix.basename(name));
}

function fromContext(copy: Copy, files: ContextFiles): Placement[] {
  const found = files.matching(copy.source);
  // A source that is missing may be the output of a build that has not run yet.
  const locals = found.length > 0 || isPattern(copy.source) ? found : [copy.source];
  return locals.map((local) => {
    const isFolder = files.has(local) ? files.isFolder(local) : !posix.extname(local);
    // COPY --parents carries the pattern over into the destination.
    const path = isPattern(copy.destination)
      ? posix.join(copy.destination.slice(0, -copy.source.length), local)
      : place(copy, local, isFolder);
    return { local, path, isFolder, copy, origin: copy };
  });
}

/** What a `COPY --from` takes of one placement of the other stage. */
function carried(copy: Copy, earlier: Placement, files: ContextFiles): Placement[] {
  const { source, destination } = copy;
  const take = (local: string): Placement => {
    const isFolder = files.isFolder(local);
    return { local, isFolder, path: place(copy, local, isFolder), copy, origin: earlier.origin };
  };
  if (source === earlier.path || (isPattern(source) && patternMatcher(source)(earlier.path))) {
    return [{ ...take(earlier.local), path: place(copy, earlier.path, earlier.isFolder) }];
  }
  if (isIn(earlier.path, source)) return [{ ...earlier, copy, path: moved(earlier.path, source, destination)! }];
  const part = earlier.isFolder && moved(source, earlier.path, earlier.local);
  return part ? files.matching(part).map(take) : [];
}

export class Placements {
  private readonly known = new Map<Stage, Placement[]>();

  constructor(readonly files: ContextFiles) {}

  /** In the order of the steps. */
  of(stage: Stage): Placement[] {
    let all = this.known.get(stage);
    if (all) return all;
    all = stage.steps.filter(isCopy).flatMap((copy) => {
      if (!copy.from) return fromContext(copy, this.files);
      const lasting = this.of(copy.from).filter((earlier) => !earlier.copy.isMount);
      return lasting.flatMap((earlier) => carried(copy, earlier, this.files));
    });
    // Stages that copy each other again and again would double the list each time.
    all = [...new Map(all.map((each) => [`${each.copy.position.line} ${each.local} ${each.path}`, each])).values()];
    this.known.set(stage, all);
    return all;
  }
}

/** The project's path for a path of the image. It need not exist. */
export function localAt(placements: readonly Placement[], path: string): string | undefined {
  const nearest = placements
    .toSorted((a, b) => a.path.length - b.path.length)
    .findLast((each) => isIn(path, each.path));
  return nearest && moved(path, nearest.path, nearest.local);
}

/** The image's path for a path of the project. */
export function pathOf(placements: readonly Placement[], local: string): string | undefined {
  const placement = placements.findLast((each) => isIn(local, each.local));
  return placement && moved(local, placement.local, placement.path);
}
