import type { HealthFacts } from './facts.js';

/** Counts how often containers and run commands were started again after they had ended by themselves. */
export class RestartCount {
  total = 0;
  /** The last count of each. It begins again with a new pod, or a new streak of crashes. */
  private readonly seen = new Map<string, { count: number; pid?: number }>();

  notice({ containers }: HealthFacts): void {
    for (const { name, state, inside } of containers) {
      if (state) this.add(name, state.restarts);
      for (const { id, pid, status, failures } of inside?.programs ?? []) {
        this.add(`${name} ${id}`, status === 'crashed' ? Math.max(0, failures - 1) : failures, pid);
      }
    }
  }

  private add(key: string, count: number, pid?: number): void {
    const before = this.seen.get(key) ?? { count: 0 };
    if (count > before.count) this.total += count - before.count;
    else if (pid !== before.pid) this.total += count;
    this.seen.set(key, { count, pid });
  }
}
