/** Reads from a log that a reloader's child has died. The reloader stays up, so the supervisor sees no crash. */

/** What nodemon, `node --watch` and ts-node-dev print last. */
const NODE_GAVE_UP =
  /app crashed - waiting for file changes|^\W*(\d+m)?Failed running ['"]|\[ERROR\] [\d:]{8} \w*Error/;

/** Uvicorn and Django print nothing when they give up, so the order of these lines has to tell. */
const PYTHON_BEGINS = /Started reloader process|Reloading\.\.\.|Watching for file changes with|changed, reloading\./;
const PYTHON_MOVED_ON = /Started server process|Stopping reloader process/;
const PYTHON_DIED =
  /in subprocess_started$|Error loading ASGI app|Application startup failed|^Exception in thread django-main-thread/;

export const isReloaderNews = (line: string): boolean => PYTHON_DIED.test(line) || PYTHON_MOVED_ON.test(line);

export function pythonReloaderGaveUp(lines: readonly string[]): boolean {
  const begun = lines.findLastIndex((line) => PYTHON_BEGINS.test(line));
  return begun >= 0 && PYTHON_DIED.test(lines.slice(begun).findLast(isReloaderNews) ?? '');
}

export function reloaderGaveUp(lines: readonly string[]): boolean {
  return NODE_GAVE_UP.test(lines.findLast((line) => /[a-z]{2}/.test(line)) ?? '') || pythonReloaderGaveUp(lines);
}
