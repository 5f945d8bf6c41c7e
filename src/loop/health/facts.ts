import type { ContainerState } from '../../platform/platform.js';
import type { BuildState, ProgramRun, Socket } from '../../remote/health.js';

export interface WantedEndpoint {
  name: string;
  /** Where the application should listen. */
  port: number;
  protocol: 'tcp' | 'udp';
  isDebug: boolean;
  /** It is meant to be reached from outside the pod, which a loopback address does not allow. */
  isExposed: boolean;
  /** The devfile's number, if `local` has given the application another in `$PORT`. */
  movedFrom?: number;
}

/** A container as it should be. */
export interface WantedContainer {
  name: string;
  endpoints: WantedEndpoint[];
  /** Whether it runs the supervisor, or else is worth looking into. */
  isExamined: boolean;
  /** No container of the component has the supervisor, as with a database. */
  runsOwnProgram?: boolean;
  /** The run commands that it should have. Absent: those that its supervisor has. */
  commands?: string[];
}

export interface Listener extends Omit<Socket, 'inode'> {
  /** A command's id or `THE_CONTAINER`. Absent if it belongs to another container or program. */
  holder?: string;
}

/** What was seen inside a container. */
export interface Inside {
  programs: ProgramRun[];
  /** Absent if the system does not tell. */
  listeners?: Listener[];
  debugPort?: number;
  built?: boolean;
  build?: BuildState;
  /** The commands that start Python processes as Uvicorn's reloader does. Their open port proves nothing. */
  pythonParents?: string[];
  /** Such a process had died before the latest push, and the log has not been read since. */
  isReloading?: boolean;
  /** The end of the container's log, if it was needed. */
  log?: string[];
}

export interface ContainerFacts extends WantedContainer {
  /** Absent if no pod has it. */
  state?: ContainerState;
  /** It runs, but only since a restart a moment ago, so it may be in a crash loop. */
  isRetrying?: boolean;
  inside?: Inside;
  /** Why odo could not look inside. */
  failure?: string;
}

export interface HealthFacts {
  containers: ContainerFacts[];
  /** The platform's own reason why a pod or container does not run. */
  obstacle?: string;
}
