/** What the control API gives a client that shows a whole session, such as the dashboard. It holds only types. */
import type { ErrorBody, Problem } from '../base/errors.js';
import type { ComponentHealth } from '../base/health.js';
import type { Condition, Save, Service, Time } from '../base/overview-parts.js';

export type { Condition, Save, Service, Time };

export interface Overview {
  /** Grows with each change. Pass it as `after` to wait for the next. */
  version: number;
  command: 'watch' | 'dev';
  /** The broken ones first, and otherwise by name. */
  components: ComponentOverview[];
  /** Those that run, and the last that have ended, oldest first. */
  operations: Operation[];
}

export interface ComponentOverview {
  /** Unique in the session, and the same until it ends. */
  name: string;
  folder: string;
  /** As in "the project shop" or "the podman platform". Absent until the component starts. */
  place?: string;
  /** `waiting` is for the components that it needs, and `starting` is its first push. Operations need `starting` or `running`. */
  phase: 'waiting' | 'starting' | 'running' | 'stopped';
  condition: Condition;
  /** A word or two for the condition, such as `serving`, `crashed`, `devfile error`, `pushing` or `finished`. */
  status: string;
  /** A sentence or two that explain the status. */
  reason: string;
  health: ComponentHealth;
  /** What is wrong now, errors first. Each disappears when it is fixed. */
  problems: ComponentProblem[];
  endpoints: Endpoint[];
  containers: string[];
  /** How often a container or a run command was started again after it had ended by itself. */
  restarts: number;
  services: Service[];
  needs: Need[];
  /** The components of this session that need it. */
  neededBy: string[];
  commands: Command[];
  /** `unavailable`: the devfile has no debug command. */
  debug: 'on' | 'off' | 'unavailable';
  /** Whether saves are held back. */
  paused: boolean;
  /** The last 30, oldest first. */
  saves: Save[];
}

export interface ComponentProblem extends Problem {
  /** `devfile` also stands for the other configuration files, `run` for the application, and `push` for all the rest. */
  source: 'devfile' | 'build' | 'run' | 'push';
  /** A failed command's output, or the last lines before a crash. Coloured like `LogLine.text`. */
  detail?: string;
}

export interface Endpoint {
  name: string;
  /** `forward` and `debug` are ports of this machine. `url` is an Ingress or a Route. */
  kind: 'forward' | 'debug' | 'url';
  /** `HOST:PORT`, or the host of a `url`. */
  address: string;
  /** Present if a browser can open it. It begins with `http://` or `https://`. */
  url?: string;
}

export interface Need {
  kind: 'component' | 'service';
  /** The `name` of a component, which may be outside this session, or of one of `services`. */
  name: string;
  /** Whether a link passes on its address and credentials. Otherwise it only starts first. */
  isLinked: boolean;
}

export interface Command {
  id: string;
  label?: string;
  /** `build`, `run`, `test`, `debug` or `deploy`. */
  group?: string;
  /** Whether odo picks it for its group, as `odo test` does. */
  isDefault: boolean;
  /** For the application's own commands, where a `run` operation would start a second copy beside it. */
  startedBy?: OperationRequest;
}

export type LogLevel = 'error' | 'warning' | 'info' | 'debug';

export interface LogLine {
  /** Grows across all components. */
  sequence: number;
  /** When odo received it. */
  time: Time;
  component: string;
  /** odo's own messages, the output of a push, that of a `run` operation, or a container's log. */
  source: 'odo' | 'build' | 'command' | 'container';
  /** The container's name, or the command's id. */
  name?: string;
  /** Set on the lines of a `run` operation. */
  operationId?: string;
  /** One line. Its only escape sequences are colours (`ESC [ … m`). */
  text: string;
  level?: LogLevel;
}

export interface LogBatch {
  /** In order, and at most 2,000. */
  lines: LogLine[];
  /** Pass it as `after` for the next batch. */
  next: number;
  /** The components of which lines between `after` and `next` had left the backlog. */
  truncated: string[];
}

export type OperationRequest = {
  /** It may be left out if the session has only one. */
  component?: string;
  /** False sends no `operation/event`, for a client that reads the logs. */
  events?: boolean;
} & (
  | { kind: 'push'; forceBuild?: boolean }
  | { kind: 'run'; command: string }
  | { kind: 'debug'; enabled: boolean }
  | { kind: 'restart' | 'pause' | 'resume' | 'logs' }
);

export interface Operation {
  operationId: string;
  kind: OperationRequest['kind'];
  component: string;
  /** The id that a `run` was given. */
  command?: string;
  status: 'running' | 'succeeded' | 'failed' | 'cancelled';
  error?: ErrorBody;
}

/** The JSON-RPC methods that such a client needs. With `after`, a call waits up to 20 seconds for something newer. */
export interface Methods {
  'session/overview': (params?: { after?: number }) => Overview;
  'session/logs': (params?: { after?: number; component?: string }) => LogBatch;
  'operation/start': (params: OperationRequest) => Operation;
  'operation/cancel': (params: { operationId: string }) => Operation;
}
