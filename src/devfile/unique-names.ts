import { toDnsLabel } from '../base/names.js';

/** Generates names that are valid and unique. */
export class UniqueNames {
  private readonly taken = new Set<string>();

  constructor(private readonly maxLength = 63) {}

  /** Keeps these names from being given out. */
  reserve(names: readonly string[]): this {
    for (const name of names) this.taken.add(name);
    return this;
  }

  take(wanted: string): string {
    let name = this.fit(wanted);
    for (let count = 2; this.taken.has(name); count++) name = this.fit(`${wanted}-${count}`);
    this.taken.add(name);
    return name;
  }

  /** Shortens a long name by dropping its first words, since related names tend to share those. */
  private fit(wanted: string): string {
    const words = toDnsLabel(wanted, Infinity).split('-');
    while (words.length > 1 && words.join('-').length > this.maxLength) words.shift();
    return toDnsLabel(words.join('-'), this.maxLength);
  }
}
