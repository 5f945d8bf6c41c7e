import { stripVTControlCharacters } from 'node:util';
import { endNoteIn } from '../loop/health/last-lines.js';
import type { LogLevel } from './contract.js';

/** Loggers put the level before the message, in which the same words mean nothing. */
const HEAD_LENGTH = 100;
const MAX_RECORD_LENGTH = 2000;

const NAMES: Record<LogLevel, string> = {
  error: 'error|err|fatal|crit|critical|severe|panic|emerg|alert',
  warning: 'warn|warning',
  info: 'info|notice',
  debug: 'debug|trace|verbose|fine',
};
const LEVELS = new Map(
  Object.entries(NAMES).flatMap(([level, names]) => names.split('|').map((name) => [name, level as LogLevel] as const)),
);
const ANY = [...LEVELS.keys()].join('|');

/** JSON and logfmt. pino and Bunyan write a number. */
const FIELD = /(?:^|[\s{,])"?(?:level|lvl|levelname|severity|log\.level)(?:" ?: ?|=)"?(\w+)/;
const IN_HEAD = [
  new RegExp(`(?:^|[\\s[|(:])(${ANY.toUpperCase()})(?=$|[\\s\\]|):!])`),
  new RegExp(`\\[(?:\\w+:)?(${ANY})\\]`, 'i'),
  // npm, Yarn and compilers, which may name a file and line first.
  /^(?:npm |\S+[\d)]:? (?:- )?)?(error|warn|warning|fatal|panic|notice)(?::|[ [][A-Z]+\d+\]?:)/i,
  /^(?:npm )?(error|warn|warning|notice|info) /,
];
const KLOG = /^([EFWI])\d{4} \d\d:/;
const KLOG_LEVELS: Record<string, LogLevel> = { E: 'error', F: 'error', W: 'warning', I: 'info' };
const THROWN = /^(?:Uncaught |Caused by: )?[\w.$]*(?:Error|Exception)(?::| \[|$)|^Traceback \(|^Exception in thread /;
const WARNED = /^(?:\S+ )?\w*Warning: /;

function levelOfField(value: string): LogLevel | undefined {
  const number = Number(value);
  if (!(number >= 10)) return LEVELS.get(value.toLowerCase());
  return number >= 50 ? 'error' : number >= 40 ? 'warning' : number >= 30 ? 'info' : 'debug';
}

/**
 * The level that a line states in one of the usual ways. Standard error says nothing: many programs log all there.
 * @param previous the level of the line before, which an indented line continues if it is an error or a warning
 */
export function levelOf(line: string, previous?: LogLevel): LogLevel | undefined {
  const record = line.slice(0, MAX_RECORD_LENGTH);
  const text = record.includes('\x1b') ? stripVTControlCharacters(record) : record;
  const field = FIELD.exec(text)?.[1];
  const stated = field && levelOfField(field);
  if (stated) return stated;
  const head = text.slice(0, HEAD_LENGTH);
  const klog = KLOG.exec(head)?.[1];
  if (klog) return KLOG_LEVELS[klog];
  for (const pattern of IN_HEAD) {
    const name = pattern.exec(head)?.[1];
    if (name) return LEVELS.get(name.toLowerCase());
  }
  if (THROWN.test(head) || endNoteIn(text)?.exitCode) return 'error';
  if (WARNED.test(head)) return 'warning';
  return /^\s+\S/.test(head) && (previous === 'error' || previous === 'warning') ? previous : undefined;
}
