import type { Readable, Writable } from 'node:stream';
import type { Problem } from '../base/errors.js';

export interface Table {
  columns: string[];
  rows: (string | number | boolean | undefined)[][];
  /** Printed instead when there are no rows. */
  empty?: string;
}

/** Prints nothing when there are no items. */
export interface Bullets {
  heading: string;
  items: string[];
}

/** A result for people: lines of text and tables, in order. Nothing prints nothing. */
export type Display = string | Table | Bullets | { problems: readonly Problem[] } | undefined | Display[];

export interface Terminal {
  stdin: Readable;
  stdout: Writable;
  stderr: Writable;
  /** Present when stdin and stdout are a terminal. */
  tty?: {
    size(): { columns: number; rows: number };
    onResize(listener: () => void): void;
    setRawMode(raw: boolean): void;
  };
}

/** How a command prints. Progress is not here: workflows emit it as events. */
export interface Ui {
  readonly json: boolean;
  /** Prints `value`, a document from json/, under `-o json`; otherwise what `forPeople` returns. */
  result<T>(value: T, forPeople?: (value: T) => Display): void;
  /** The result of a command that only acts: a check mark and the message, or a `Status` document. */
  done(message: string, details?: { name: string; kind: string }): void;
  /** One item of a stream of results: a compact JSON line, else the text, if any. */
  item(value: unknown, text?: string): void;
  /** Shows no more running steps, because something else on the screen does. */
  hideProgress?(): void;
  /** The raw streams, for commands that pass another program's bytes through. */
  terminal(): Terminal;
}
