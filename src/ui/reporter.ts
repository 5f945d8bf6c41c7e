import type { WorkflowEvent } from '../base/events.js';
import type { Terminal, Ui } from './ui.js';
import { isInteractive, stderr, stdout } from './output.js';

/** Everything that one run of a command prints. */
export interface Reporter extends Ui {
  report(event: WorkflowEvent): void;
  /** The error that ended the command. */
  fail(error: unknown): void;
  /** A remark on standard error. */
  note(text: string): void;
  /** Keeps the screen still while a prompt is on it. */
  whilePaused<T>(work: () => Promise<T>): Promise<T>;
  close(): void;
}

export function openTerminal(): Terminal {
  const streams = { stdin: process.stdin, stdout: stdout.stream, stderr: stderr.stream };
  if (!isInteractive()) return streams;
  return {
    ...streams,
    tty: {
      size: () => ({ columns: stdout.stream.columns || 80, rows: stdout.stream.rows || 24 }),
      onResize: (listener) => void stdout.stream.on('resize', listener),
      setRawMode: (raw) => void process.stdin.setRawMode(raw),
    },
  };
}
