import { expect, test } from 'vitest';
import { levelOf } from '../../../src/api/log-level.js';

test.each([
  ['{"level":50,"time":1,"msg":"INFO is only a word here"}', 'error'],
  ['{"level":30,"msg":"no error"}', 'info'],
  ['{"time":"12:00","severity":"WARNING","message":"slow"}', 'warning'],
  ['time=2024-01-01T00:00:00Z level=DEBUG msg=hello', 'debug'],
  ['2024-01-01T00:00:00.000Z  WARN 1 --- [main] o.s.b.Application : no ERROR', 'warning'],
  ['\x1b[32mINFO\x1b[0m:     Uvicorn running on http://0.0.0.0:8000', 'info'],
  ['ERROR:root:cannot connect', 'error'],
  ['[ERROR] Failed to execute goal', 'error'],
  ['2024/01/01 00:00:00 [emerg] 1#1: unknown directive', 'error'],
  ['2024-01-01 00:00:00.000 UTC [1] FATAL:  role "x" does not exist', 'error'],
  ['W0102 15:04:05.000000       1 reflector.go:1] watch ended', 'warning'],
  ['npm warn deprecated inflight@1.0.6', 'warning'],
  ['npm ERR! code ENOENT', 'error'],
  ["src/a.ts(1,7): error TS2322: Type 'string' is not assignable", 'error'],
  ['main.c:3:1: warning: unused variable', 'warning'],
  ['error[E0425]: cannot find value `x`', 'error'],
  ['panic: runtime error: index out of range', 'error'],
  ['Error: listen EADDRINUSE', 'error'],
  ['java.lang.IllegalStateException: no bean', 'error'],
  ['Traceback (most recent call last):', 'error'],
  ['(node:1) DeprecationWarning: old', 'warning'],
  ['odo: "run" ended with status 1; starting it again in 1 s', 'error'],
  ['odo: "run" ended with status 0', undefined],
  ['GET /error 200', undefined],
  ['Found 0 errors. Watching for file changes.', undefined],
  ['ERROR_PAGE=/50x.html', undefined],
  ['reached level: 12', undefined],
  ['', undefined],
])('%j is %s', (line, level) => {
  expect(levelOf(line)).toBe(level);
});

test('an indented line continues an error or a warning, and nothing else', () => {
  const frame = '    at main (server.js:1:7)';
  expect(['error', 'warning', 'info'].map((before) => levelOf(frame, before))).toEqual(['error', 'warning', undefined]);
  expect(levelOf('listening', 'error')).toBeUndefined();
});
