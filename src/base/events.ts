import type { Problem } from './errors.js';
import type { ComponentHealth } from './health.js';

export interface CommandInfo {
  commandId: string;
  /** The container that runs it. */
  container: string;
  commandLine: string;
  groupKind: string;
}

export interface ForwardedPort {
  container: string;
  endpoint: string;
  localAddress: string;
  localPort: number;
  containerPort: number;
  protocol: string;
  exposure: string;
  isDebug: boolean;
  url: string;
}

/** The events that a workflow reports to the terminal, to `-o json`, or to a client of the control API. */
export type WorkflowEvent = (
  | { type: 'step-start'; id: number; label: string }
  | { type: 'step-progress'; id: number; text?: string; bytes?: number; totalBytes?: number }
  | { type: 'step-end'; id: number; label: string; ok: boolean; durationMs: number }
  /** `ready`: a session that watches no files has started. One that does emits `watching`. */
  | { type: 'info'; text: string; ready?: true }
  /** A remark on standard error, said once however often it is emitted. */
  | { type: 'note'; text: string }
  /** A line that scripts written for odo wait for, and that a terminal does not show. */
  | { type: 'marker'; text: string }
  | { type: 'success'; text: string }
  | { type: 'warning'; problem: Omit<Problem, 'severity'> }
  /** A failure after which the workflow continues, such as a failed build during `watch`. */
  | { type: 'failure'; error: unknown }
  | { type: 'command-start'; command: CommandInfo }
  | { type: 'command-end'; command: CommandInfo; error?: string }
  /** One line from a command or an image build. `quiet` lines are hidden in a terminal, but included in JSON output. */
  | { type: 'output'; text: string; stream: 'stdout' | 'stderr'; quiet?: boolean }
  /** One line of the running application's log. */
  | { type: 'app-log'; container: string; text: string }
  /** The component's health has changed. What people need to know of it comes as warnings and failures. */
  | { type: 'health'; health: ComponentHealth }
  | { type: 'forwarding'; port: ForwardedPort }
  | { type: 'watching'; folder: string }
  /** `url` lacks the token, which only `terminalText` has. A browser that opens `launchFile` is sent there with it. */
  | { type: 'dashboard'; url: string; tokenFile: string; launchFile: string }
) & {
  /** Set when several components report at once. */
  component?: string;
  /** What a terminal shows in place of the event's text, such as that with the words of a marker worked in. */
  terminalText?: string;
};
