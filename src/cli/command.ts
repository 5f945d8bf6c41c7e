import type { Ui } from '../ui/ui.js';
import type { Context } from '../base/context.js';

/** Live values for shell completion. `flags` holds those typed so far. */
export type Completer = (context: Context, flags: Record<string, unknown>) => Promise<string[]>;

interface FlagValues {
  /** Also takes `=true` and `=false`. */
  boolean: boolean;
  string: string;
  integer: number;
  number: number;
  /** `true` when given bare. */
  optional: string | true;
  /** Commas or repetition. */
  list: string[];
  /** Repetition only. */
  repeat: string[];
}

export interface Flag {
  type: keyof FlagValues;
  description: string;
  short?: string;
  /** The value's name in help, such as `PATH`. */
  value?: string;
  choices?: readonly string[];
  /** Keys of flags that cannot be given with this one. */
  conflicts?: readonly string[];
  complete?: Completer | 'file' | 'folder';
  hidden?: boolean;
}

export interface Argument {
  name: string;
  description: string;
  optional?: boolean;
  variadic?: boolean;
  choices?: readonly string[];
  complete?: Completer | 'file' | 'folder';
}

export interface Invocation<Flags> {
  /** Absent when not given: defaults are the workflow's. */
  flags: Flags;
  args: string[];
  /** What followed `--`, if it was there; it is not in `args`. */
  rest?: string[];
  context: Context;
  ui: Ui;
}

type FlagsOf<Declared extends Record<string, Flag>> = { [Key in keyof Declared]?: FlagValues[Declared[Key]['type']] };

export interface Command<Declared extends Record<string, Flag> = Record<string, Flag>> {
  /** The words typed, such as `url create`. A command may also be the parent of others, as `create` is. */
  path: string;
  /** Other paths that reach it, such as `component push`. A group's alias carries its commands along. */
  aliases?: string[];
  summary: string;
  description?: string;
  examples?: { title: string; command: string }[];
  args?: Argument[];
  /** Keyed in camel case: `forceBuild` is `--force-build`. The global flags need no mention. */
  flags?: Declared;
  /** Whether words after `--` are accepted, and their name in help. */
  rest?: string;
  /** Under `-o json` it prints odo's event stream, not one document. */
  streamsEvents?: boolean;
  /** Its standard output is for a program to read, such as YAML, so progress goes to standard error. */
  printsData?: boolean;
  /** It runs until interrupted, so Ctrl-C is a success. */
  runsUntilStopped?: boolean;
  hidden?: boolean;
  /** Absent on a group. Import the workflow here, with `await import()`. May return the exit code. */
  run?(invocation: Invocation<FlagsOf<Declared>>): Promise<number | void>;
}

export function defineCommand<const Declared extends Record<string, Flag>>(command: Command<Declared>): Command {
  return command;
}
