import type { Problem } from '../../base/errors.js';
import { shellQuote } from '../../base/shell.js';

export type Warning = Omit<Problem, 'severity'>;

export interface BuildStep {
  commandLine: string;
  whenChanged: string[];
  /** The running server picks up what this step writes, so it is not restarted. */
  keepsServer?: boolean;
}

export interface Server {
  commandLine: string;
  /** The files whose change needs a restart. */
  restartOn: string[];
  reloadsItself?: boolean;
}

export interface StatedPort {
  number: number;
  file: string;
}

export interface AssumedStart {
  /** What the project lacks. */
  why: string;
  commandLine: string;
}

/** How one project is installed, run, debugged, tested and built into an image. */
export interface Recipe {
  /** What was chosen and why, as sentences for the user. */
  reasons: string[];
  warnings: Warning[];
  /** Set when the project does not tell how it starts. */
  assumedStart?: AssumedStart;
  install?: BuildStep;
  compile?: BuildStep;
  run: Server;
  debug: Server;
  test: string;
  statedPort?: StatedPort;
  /** The framework's own default, where the project states no port. */
  usualPort?: number;
  /** A value that starts with `CACHE` asks for the cache volume. */
  env: Record<string, string>;
  memoryLimit?: string;
  syncBack: string[];
  /** Rules for what the project's tools write into its folder. */
  ignore: string[];
  dockerfile: (image: string, port: number) => string[];
}

/** Where the volume for downloaded packages is mounted. */
export const CACHE = '/cache';

/** Any other file may be read at start-up, so an unknown one counts as a change. */
export const ALL_BUT_DOCS = ['*', '!*/', '!README*', '!/*.md', '!/docs/**/*.md', '!/Dockerfile'];

export const DEBUG_ADDRESS = '127.0.0.1:$DEBUG_PORT';

/** Text from the project as one shell word, quoted only where it needs to be. */
export function word(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : shellQuote(text);
}

/** A path as one shell word that no program takes for an option. */
export function pathWord(path: string): string {
  return word(path.startsWith('-') ? `./${path}` : path);
}

export function joinWords(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

/** The exec form, through a shell only where the command needs one. */
export function cmdInstruction(commandLine: string): string {
  const words = /^[\w@%+:,./ -]+$/.test(commandLine) ? commandLine.split(' ') : ['sh', '-c', `exec ${commandLine}`];
  return `CMD [${words.map((each) => JSON.stringify(each)).join(', ')}]`;
}
