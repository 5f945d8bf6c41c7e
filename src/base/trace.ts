import { withoutSecrets } from './http.js';

let sink: ((line: string) => void) | undefined;

export function sendTraceTo(write: (line: string) => void): void {
  sink = write;
}

/** A line for `-v`. Never pass a header, a body, a token or the value of a variable. */
export function trace(line: string): void {
  sink?.(withoutSecrets(line));
}
