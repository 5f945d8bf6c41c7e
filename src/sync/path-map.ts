import { posix } from 'node:path';
import picomatch from 'picomatch';
import { UserError } from '../base/errors.js';
import { escapeName } from '../base/escape.js';
import { ancestorsOf, childPath, isAbove, levelsUp, nameOf } from './paths.js';

interface Rule {
  source: string;
  segments: ((name: string) => boolean)[];
  isGlob: boolean;
  levelsUp: number;
  remote: string;
}

const normalised = (path: string): string => posix.normalize(path.replace(/^\/+/, '')).replace(/^\.$|^\.\/|\/$/g, '');

function remotePath(path: string): string {
  if (levelsUp(normalised(path)) === 0) return normalised(path);
  throw new UserError(
    `The remote path "${escapeName(path)}" of a dev.odo.push.path attribute leaves the source folder.`,
    {
      hint: 'Use a path without "..".',
    },
  );
}

/** The `dev.odo.push.path:<local>: <remote>` attributes: only these paths are synced, each to its own place. */
export class PathMap {
  /** Of the local paths that leave the project, the one that goes up furthest. */
  readonly outermost?: string;
  private readonly rules: Rule[];

  constructor(paths: Record<string, string>) {
    this.rules = Object.entries(paths).map(([source, remote]) => {
      const names = normalised(source).split('/').filter(Boolean);
      const segments = names.map((glob) => {
        const matches = picomatch(glob, { dot: true });
        return (name: string) => name === glob || (name !== '..' && matches(name));
      });
      return {
        source,
        segments,
        isGlob: /[*?]/.test(source),
        levelsUp: levelsUp(normalised(source)),
        remote: remotePath(remote),
      };
    });
    this.rules.sort((a, b) => b.segments.length - a.segments.length);
    const [furthest] = this.rules.toSorted((a, b) => b.levelsUp - a.levelsUp);
    if (furthest?.levelsUp) this.outermost = normalised(furthest.source);
  }

  /** Whether a scan of this folder goes on to the folder above it. */
  climbsFrom(folder: string): boolean {
    return (folder === '' || isAbove(folder)) && levelsUp(folder) < levelsUp(this.outermost ?? '');
  }

  /** Whether a rule names this path or something below it. */
  leadsTo(path: string): boolean {
    const names = path.split('/');
    return this.rules.some(({ segments }) => names.every((name, depth) => segments[depth]?.(name)));
  }

  /** The path that a rule names at or above this one, and where that goes. A glob's matches go into its folder. */
  match(path: string): { local: string; remote: string; source: string; isGlob: boolean } | undefined {
    const names = path.split('/');
    const up = levelsUp(path);
    const rule = this.rules.find(
      ({ segments, levelsUp }) =>
        levelsUp === up && segments.length <= names.length && segments.every((test, depth) => test(names[depth] ?? '')),
    );
    if (!rule) return undefined;
    const local = ['', ...ancestorsOf(path), path][rule.segments.length] ?? '';
    const { source, isGlob } = rule;
    return { local, source, isGlob, remote: isGlob ? childPath(rule.remote, nameOf(local)) : rule.remote };
  }

  /** The attributes that match none of these paths. */
  unmatched(paths: Iterable<string>): string[] {
    const missing = new Set(this.rules.map((rule) => rule.source));
    for (const path of paths) missing.delete(this.match(path)?.source ?? '');
    return [...missing];
  }
}
