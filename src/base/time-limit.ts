/**
 * A signal that fires with `outer`, or after a time. Node.js 20 may collect an `AbortSignal.timeout` that only
 * `AbortSignal.any` refers to, so this has its own timer.
 */
export function withTimeLimit(outer: AbortSignal | undefined, limitMs: number): AbortSignal {
  const limit = new AbortController();
  setTimeout(() => limit.abort(), limitMs).unref();
  return outer ? AbortSignal.any([outer, limit.signal]) : limit.signal;
}
