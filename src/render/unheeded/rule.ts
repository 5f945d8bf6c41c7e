import type { DataPath } from '../../base/data.js';
import type { Component } from '../../component/component.js';

export interface PushFlags {
  name?: string;
  debug?: boolean;
  noCommands?: boolean;
  buildCommand?: string;
  runCommand?: string;
  debugCommand?: string;
  initCommand?: string;
}

export interface PushFacts {
  component: Component;
  platform: { name: string; can: { useKubernetesApi: boolean; routeByHost: boolean; runImages: boolean } };
  flags?: PushFlags;
}

/**
 * - `fault`: it has no effect anywhere, and an edit fixes that. Each push warns.
 * - `limit`: it is right for another platform, command or tool. One push warns.
 * - `aside`: the same, but stacks come with it. One push mentions it, without a warning.
 */
export type Weight = 'fault' | 'limit' | 'aside';

/** Something that odo accepts and that has no effect on this push. */
export interface Notice {
  weight: Weight;
  message: string;
  hint?: string;
  /** Where it is written. A flag has no place. */
  place?: { file: 'devfile' | 'settings'; path: DataPath };
  /** What is written there. */
  value?: unknown;
}

/** A row of a table: a field of a `T`, and when it has no effect. It is consulted only if the field is set. */
export interface Rule<T> {
  /** Keys with a dot between them. */
  field: string;
  weight: Weight;
  /** Why the field has no effect, as the end of a sentence, or nothing if it has one. */
  why: (subject: T, situation: PushFacts) => string | false | undefined;
  hint?: string;
}
