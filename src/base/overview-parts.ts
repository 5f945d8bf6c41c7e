/** The parts of the control API's overview that lower folders fill in. */

/** Milliseconds since 1970, by this machine's clock. */
export type Time = number;

/** The verdict, from the worst to the best. `idle` is neither running nor wrong, like a migration that has finished. */
export type Condition = 'broken' | 'warning' | 'busy' | 'ok' | 'idle';

/** A service that the component's devfile declares or links to. Two components may list the same one. */
export interface Service {
  name: string;
  /** The type in the catalog, or the kind of an operator's resource. */
  type: string;
  condition: Condition;
  /** In the words of its provider or operator. */
  status: string;
}

/** One push. */
export interface Save {
  /** Counts from 1 in each component. */
  id: number;
  time: Time;
  trigger: 'start' | 'files' | 'devfile' | 'request';
  /** The first 20 of `fileCount` changed paths. */
  files: string[];
  fileCount: number;
  commands: { id: string; durationMs?: number; failed?: boolean }[];
  /** `done`: it has worked, but the application was not seen to serve, or a newer save came first. */
  outcome: 'running' | 'served' | 'done' | 'failed' | 'cancelled';
  /** Until the files were synced and the commands had run. */
  pushMs?: number;
  /** Until the application was seen to serve. It is measured once a client has asked for the overview. */
  servedMs?: number;
}
