import type { Position, Problem } from './errors.js';
import type { WorkflowEvent } from './events.js';

export interface Choice<T> {
  value: T;
  label: string;
  hint?: string;
}

export interface Prompter {
  confirm(question: string, initial?: boolean): Promise<boolean>;
  /** `check` returns an error message for an invalid answer, or undefined. */
  text(
    question: string,
    options?: { initial?: string; check?: (answer: string) => string | undefined },
  ): Promise<string>;
  password(question: string): Promise<string>;
  select<T>(question: string, choices: Choice<T>[], initial?: T): Promise<T>;
}

/** A resolved context of the kubeconfig. Only `load/connect.ts` sets it, and knows the rest of its fields. */
interface Target {
  contextName?: string;
}

/** The context that the front end passes to every workflow. */
export interface Context {
  /** Fires on Ctrl-C or cancellation. */
  readonly signal: AbortSignal;
  readonly emit: (event: WorkflowEvent) => void;
  /** Returns a promise while the reader of the events is behind. A log that waits for it loses no line. */
  readonly caughtUp?: () => Promise<void> | undefined;
  /** Absent without a terminal, and under `-o json`. */
  readonly prompter?: Prompter;
  /** Runs `release` when the command ends, however it ends. The last registered runs first. */
  readonly defer: (release: () => void | Promise<void>) => void;
  /** The global flags `--platform`, `--kubeconfig` and `--kube-context`. */
  readonly platform?: string;
  readonly kubeconfig?: string;
  readonly kubeContext?: string;
  /** Holds the kubeconfig's context from its first use, so that a switch does not redirect a command that is running. */
  readonly pinned?: { target?: Target };
  /** `--platform` as the user typed it. A workflow may replace `platform`, which is no consent to `local`. */
  readonly platformFlag?: string;
  /** `--trust`. False withdraws the consent that was given earlier. */
  readonly trust?: boolean;
}

export type ReportProgress = (progress: { text?: string; bytes?: number; totalBytes?: number }) => void;

let lastStepId = 0;

export interface OpenStep {
  progress: ReportProgress;
  /** @param finalLabel replaces the label that the step began with */
  end(ok: boolean, finalLabel?: string): void;
}

/** Starts a step that the caller ends, for work whose start and end are reported by callbacks. */
export function beginStep(context: Context, label: string): OpenStep {
  const id = ++lastStepId;
  const started = performance.now();
  context.emit({ type: 'step-start', id, label });
  return {
    progress: (progress) => context.emit({ type: 'step-progress', id, ...progress }),
    end: (ok, finalLabel = label) =>
      context.emit({ type: 'step-end', id, label: finalLabel, ok, durationMs: performance.now() - started }),
  };
}

/** Runs one named piece of work, reporting its start, progress and end. */
export async function step<T>(
  context: Context,
  label: string,
  work: (progress: ReportProgress) => Promise<T>,
): Promise<T> {
  const open = beginStep(context, label);
  let ok = false;
  try {
    const result = await work(open.progress);
    ok = true;
    return result;
  } finally {
    open.end(ok);
  }
}

export function warn(context: Context, message: string, more: { hint?: string; position?: Position } = {}): void {
  context.emit({ type: 'warning', problem: { message, ...more } });
}

export function warnOfEach(context: Context, problems: readonly Omit<Problem, 'severity'>[]): void {
  for (const { message, hint, position } of problems) warn(context, message, { hint, position });
}

/** For work whose warnings and progress are not the command's, or have been reported already. */
export function silenced(context: Context): Context {
  return { ...context, emit: () => undefined };
}
