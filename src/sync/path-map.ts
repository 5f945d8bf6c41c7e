import { posix } from 'node:path';
import picomatch from 'picomatch';
import { UserError } from '../base/errors.js';
import { ancestorsOf, childOf, nameOf } from './paths.js';

interface Rule {
  source: string;
  segments: ((name: string) => boolean)[];
  isGlob: boolean;
  remote: string;
}

function inside(path: string, what: string): string {
  const clean = posix.normalize(path.replace(/^\/+/, '')).replace(/^\.$|^\.\/|\/$/g, '');
  if (clean !== '..' && !clean.startsWith('../')) return clean;
  throw new UserError(`The ${what} path "${path}" of a dev.odo.push.path attribute leaves the source folder.`, {
    hint: 'Use a path without "..".',
  });
}

/** The `dev.odo.push.path:<local>: <remote>` attributes: only these paths are synced, each to its own place. */
export class PathMap {
  private readonly rules: Rule[];

  constructor(paths: Record<string, string>) {
    this.rules = Object.entries(paths).map(([source, remote]) => {
      const names = inside(source, 'local').split('/').filter(Boolean);
      const segments = names.map((glob) => {
        const matches = picomatch(glob, { dot: true });
        return (name: string) => name === glob || matches(name);
      });
      return { source, segments, isGlob: /[*?]/.test(source), remote: inside(remote, 'remote') };
    });
    this.rules.sort((a, b) => b.segments.length - a.segments.length);
  }

  /** Whether a rule names this path or something below it. */
  leadsTo(path: string): boolean {
    const names = path.split('/');
    return this.rules.some(({ segments }) => names.every((name, depth) => segments[depth]?.(name)));
  }

  /** The path that a rule names at or above this one, and where that goes. A glob's matches go into its folder. */
  match(path: string): { local: string; remote: string; source: string } | undefined {
    const names = path.split('/');
    const rule = this.rules.find(
      ({ segments }) => segments.length <= names.length && segments.every((test, depth) => test(names[depth] ?? '')),
    );
    if (!rule) return undefined;
    const local = ['', ...ancestorsOf(path), path][rule.segments.length] ?? '';
    return { local, source: rule.source, remote: rule.isGlob ? childOf(rule.remote, nameOf(local)) : rule.remote };
  }

  /** The attributes that none of these paths answers. */
  unmatched(paths: Iterable<string>): string[] {
    const missing = new Set(this.rules.map((rule) => rule.source));
    for (const path of paths) missing.delete(this.match(path)?.source ?? '');
    return [...missing];
  }
}
