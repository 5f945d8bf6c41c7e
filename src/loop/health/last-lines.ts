/** Reads a command's end out of its container's log, where the supervisor notes it. */

const LAST_LINES = 20;
const KEPT_FRAMES = 3;
const MAX_LINE_LENGTH = 500;
const END_NOTE = /odo: "([^"]+)" ended with status (\d+)/;
const MEMORY_NOTE = /odo: "[^"]+" (was killed for exceeding .*)/;
const STACK_FRAME = /^\s+at \S/;

export interface Ending {
  exitCode: number;
  /** The supervisor's words, if it was killed for its use of memory. */
  killed?: string;
  lastLines: string[];
}

export function endNoteIn(line: string): { id: string; exitCode: number } | undefined {
  const [, id, code] = END_NOTE.exec(line) ?? [];
  return id ? { id, exitCode: Number(code) } : undefined;
}

/** The end of some output. A long stack trace is shortened, so that it does not push its message out. */
export function excerpt(lines: readonly string[]): string[] {
  const kept: string[] = [];
  let frames = 0;
  for (const line of lines) {
    frames = STACK_FRAME.test(line) ? frames + 1 : 0;
    if (frames === KEPT_FRAMES + 1) kept.push(line.replace(/at .*/, '...'));
    else if (frames <= KEPT_FRAMES && line.trim()) kept.push(line.slice(0, MAX_LINE_LENGTH));
  }
  return kept.slice(-LAST_LINES);
}

/** The lines since a command last ended, or all of them. */
export function latestRun(log: readonly string[], id: string): string[] {
  return log.slice(log.findLastIndex((line) => endNoteIn(line)?.id === id) + 1);
}

/**
 * @param isSilent whether nothing has run since. Lines after the note are then the command's too: a container's stdout
 *   and stderr reach its log by separate pipes, so the note can overtake its last output.
 */
export function lastEnding(log: readonly string[], id: string, isSilent = false): Ending | undefined {
  const end = log.findLastIndex((line) => endNoteIn(line)?.id === id);
  const note = log[end];
  if (note === undefined) return undefined;
  const lines = [
    ...latestRun(log.slice(0, end), id),
    note.replace(/odo: ".*/, ''),
    ...(isSilent ? log.slice(end + 1) : []),
  ];
  return {
    exitCode: endNoteIn(note)?.exitCode ?? 0,
    killed: MEMORY_NOTE.exec(log[end - 1] ?? '')?.[1],
    lastLines: excerpt(lines.map((line) => line.replace(MEMORY_NOTE, ''))),
  };
}
