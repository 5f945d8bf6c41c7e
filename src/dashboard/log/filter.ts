import type { LogLevel } from '../../api/contract.js';
import { searchPattern } from './pieces.js';
import { indexOfId, type Line, type Origin } from './store.js';

export interface Filter {
  search?: string;
  /** This level and worse. */
  level?: 'error' | 'warning' | 'info';
  origin?: Origin;
  operationId?: string;
}

const SEVERITY: Record<LogLevel, number> = { debug: 0, info: 1, warning: 2, error: 3 };

export function isEmpty({ search, level, origin, operationId }: Filter): boolean {
  return !search && !level && !origin && !operationId;
}

/** Returns a function from a store's lines to those that match. It tests each line once, however often it is called. */
export function matcherFor(filter: Filter): (lines: readonly Line[]) => readonly Line[] {
  if (isEmpty(filter)) return (lines) => lines;
  const { search, level, origin, operationId } = filter;
  const pattern = search ? searchPattern(search) : undefined;
  const matches = (line: Line): boolean =>
    !line.origin ||
    ((!origin || line.origin === origin) &&
      (!operationId || line.operationId === operationId) &&
      (!level || SEVERITY[line.level ?? 'info'] >= SEVERITY[level]) &&
      (!pattern || pattern.test(line.plain)));
  let found: Line[] = [];
  let untestedId = 0;
  return (lines) => {
    const fresh = lines.slice(indexOfId(lines, untestedId)).filter(matches);
    found = found.slice(indexOfId(found, lines[0]?.id ?? 0)).concat(fresh);
    untestedId = (lines.at(-1)?.id ?? -1) + 1;
    return found;
  };
}
