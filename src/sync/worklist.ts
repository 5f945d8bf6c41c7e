import type { Candidate } from './scan.js';

/**
 * Hands out a scan's candidates with each folder's content straight after it. A new folder then mostly lies in one
 * batch, and the container moves it into place with one rename.
 */
export class Worklist {
  /** Of the candidates that have been found so far. */
  totalBytes = 0;
  /** The next one is last. */
  private readonly stack: Candidate[] = [];
  private readonly unentered = new Set<Candidate>();
  private readonly entered = new Map<Candidate, Candidate[]>();

  constructor(candidates: Candidate[]) {
    this.push(this.register(candidates));
  }

  get isEmpty(): boolean {
    return this.stack.length === 0;
  }

  next(): Candidate | undefined {
    const candidate = this.stack.pop();
    if (candidate?.enter) {
      this.push(this.entered.get(candidate) ?? this.enter(candidate));
      this.entered.delete(candidate);
    }
    return candidate;
  }

  /** Scans folders before their turn until it has found this many paths, so that the total is known well before the end. */
  lookAhead(paths: number): void {
    for (const folder of this.unentered) {
      if (paths <= 0) return;
      const found = this.enter(folder);
      this.entered.set(folder, found);
      paths -= found.length + 1;
    }
  }

  private enter(folder: Candidate): Candidate[] {
    this.unentered.delete(folder);
    return this.register(folder.enter?.() ?? []);
  }

  private register(candidates: Candidate[]): Candidate[] {
    for (const candidate of candidates) {
      this.totalBytes += candidate.size;
      if (candidate.enter) this.unentered.add(candidate);
    }
    return candidates;
  }

  private push(candidates: Candidate[]): void {
    for (const candidate of candidates.toReversed()) this.stack.push(candidate);
  }
}
