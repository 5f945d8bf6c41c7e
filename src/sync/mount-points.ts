import { ancestorsOf } from './paths.js';

/** The volumes that are mounted below a container's source folder, by their paths relative to that folder. */
export class MountPoints {
  readonly points: ReadonlySet<string>;
  private readonly pinned: Set<string>;

  constructor(
    points: string[] = [],
    private readonly readOnly: string[] = [],
  ) {
    this.points = new Set(points);
    this.pinned = new Set(points.flatMap((point) => [...ancestorsOf(point), point]));
  }

  has(path: string): boolean {
    return this.points.has(path);
  }

  /** Whether this is a mount point, a folder above one, or inside a read-only one. A sync cannot change these. */
  pins(path: string): boolean {
    return this.pinned.has(path) || this.readOnlyAbove(path) !== undefined;
  }

  readOnlyAbove(path: string): string | undefined {
    return this.readOnly.find((point) => path.startsWith(`${point}/`));
  }

  /** Whether deleting this path with all that is below it could delete a volume's data. */
  guards(path: string): boolean {
    return this.points.size > 0 && (this.pins(path) || ancestorsOf(path).some((folder) => this.has(folder)));
  }
}
