import type { Readable } from 'node:stream';

const MAX_LINE_LENGTH = 64 * 1024;
const KEPT_WHEN_CUT = 256;

/**
 * Calls `onLine` for each line, and resolves when the stream ends, closes or fails. Very long lines are split.
 * @param caughtUp the stream is paused for as long as a promise that this returns is pending
 */
export function eachLine(
  stream: Readable,
  onLine: (line: string) => void,
  caughtUp?: () => Promise<void> | undefined,
): Promise<void> {
  let partial = '';
  stream.setEncoding('utf8');
  stream.on('data', (text: string) => {
    const lines = (partial + text).split(/\r?\n/);
    partial = lines.pop() ?? '';
    if (partial.length > MAX_LINE_LENGTH) {
      // Keep the last characters for the next line, because they may be the start of a marker.
      lines.push(partial.slice(0, -KEPT_WHEN_CUT));
      partial = partial.slice(-KEPT_WHEN_CUT);
    }
    for (const line of lines) onLine(line);
    const behind = caughtUp?.();
    if (!behind) return;
    stream.pause();
    void behind.then(() => stream.resume());
  });
  return new Promise((resolve) => {
    const finish = (): void => {
      if (partial) onLine(partial);
      partial = '';
      resolve();
    };
    stream.on('end', finish).on('close', finish).on('error', finish);
  });
}
