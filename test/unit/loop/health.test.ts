import { describe, expect, test, vi } from 'vitest';
import { decideHealth, sameHealth } from '../../../src/loop/health/decide.js';
import { excerpt } from '../../../src/loop/health/last-lines.js';
import { listenEverywhereHint } from '../../../src/loop/health/listen-everywhere.js';
import { RepeatFilter } from '../../../src/loop/health/repeat-filter.js';
import { StartWait } from '../../../src/loop/health/start-wait.js';
import { parseHolders, parseReport } from '../../../src/remote/health.js';

const endpoint = (port, more = {}) => ({
  name: 'http',
  port,
  protocol: 'tcp',
  isDebug: false,
  isExposed: true,
  ...more,
});
const program = (more = {}) => ({
  id: 'run',
  status: 'running',
  exitCode: 0,
  pid: 9,
  failures: 0,
  ageSeconds: 1,
  ...more,
});
const on = (port, more = {}) => ({ port, protocol: 'tcp', loopback: false, holder: 'run', ...more });
const RUNNING = { name: 'runtime', running: true, restarts: 0 };
const UVICORN_CRASH = [
  "WARNING:  StatReload detected changes in 'main.py'. Reloading...",
  '  File "/lib/uvicorn/_subprocess.py", line 76, in subprocess_started',
  'SyntaxError: invalid syntax',
];
const uvicorn = (...log) => ({ listeners: [on(3000)], pythonParents: ['run'], log });
const DJANGO_CRASH = ['Watching for file changes with StatReloader', 'Exception in thread django-main-thread:', 'E: x'];
const CRASH_LOG = [
  'old',
  'odo: "run" ended with status 1; starting it again in 1 s',
  'boom',
  'odo: "run" ended with status 7; starting it again in 2 s',
];
const DEBUG = endpoint(5858, { name: 'debug', isDebug: true });

function factsOf({ endpoints = [endpoint(3000)], container = {}, others = [], obstacle = undefined, ...inside }) {
  const seen = { programs: [program()], listeners: [], ...inside };
  return {
    containers: [
      { name: 'runtime', endpoints, isExamined: true, state: RUNNING, inside: seen, ...container },
      ...others,
    ],
    obstacle,
  };
}
const stopped = (more = {}) => ({ inside: undefined, state: { ...RUNNING, running: false, ...more } });
const retry = (ageSeconds) => [program({ failures: 2, ageSeconds })];
const OOM = { reason: 'OOMKilled', code: 137 };

test.each([
  ['its port is open', { listeners: [on(3000)] }, 'serving', /listens on port 3000\.$/],
  ['no port is open', {}, 'starting', /has not opened port 3000/],
  ['it has no endpoint', { endpoints: [] }, 'serving', /no endpoint/],
  ['it has only a debug endpoint', { endpoints: [DEBUG] }, 'serving', /no endpoint/],
  [
    'one of two ports is open',
    { endpoints: [endpoint(3000), endpoint(8443)], listeners: [on(3000)] },
    'serving',
    /Nothing listens on port 8443/,
  ],
  [
    'a UDP endpoint is bound',
    { endpoints: [endpoint(53, { protocol: 'udp' })], listeners: [on(53, { protocol: 'udp' })] },
    'serving',
    /port 53/,
  ],
  ['only UDP has the TCP port', { listeners: [on(3000, { protocol: 'udp' })] }, 'starting', /has not opened/],
  ['a daemon of the container has the port', { listeners: [on(3000, { holder: '' })] }, 'serving', /listens on/],
  ['another container has the port', { listeners: [on(3000, { holder: undefined })] }, 'starting', /another container/],
  [
    'the same, and it has lasted',
    { listeners: [on(3000, { holder: undefined })], programs: [program({ ageSeconds: 10 })] },
    'serving',
    /another container/,
  ],
  [
    "another container's port is no wrong port",
    { listeners: [on(5432, { holder: undefined })] },
    'starting',
    /has not opened/,
  ],
  ['a port that the system picked is none either', { listeners: [on(41234)] }, 'starting', /has not opened/],
  [
    'it listens elsewhere',
    { listeners: [on(5173)] },
    'starting',
    /"http" is port 3000, but .* port 5173/,
    'wrong-port',
  ],
  [
    'it ignores $PORT on local',
    { endpoints: [endpoint(3001, { movedFrom: 3000 })], listeners: [on(3000)] },
    'starting',
    /given port 3001 in place of 3000/,
    'wrong-port',
  ],
  ['it is on the loopback', { listeners: [on(3000, { loopback: true })] }, 'serving', /loopback only/, 'loopback'],
  [
    'it is on the loopback and beyond',
    { listeners: [on(3000, { loopback: true }), on(3000)] },
    'serving',
    /port 3000\.$/,
  ],
  [
    'an unexposed endpoint is on the loopback',
    { endpoints: [endpoint(3000, { isExposed: false })], listeners: [on(3000, { loopback: true })] },
    'serving',
    /port 3000\.$/,
  ],
  [
    'only the debug endpoint is open',
    { endpoints: [endpoint(3000), DEBUG], listeners: [on(5858)] },
    'starting',
    /debugger on port 5858/,
    'debugger',
  ],
  [
    'only $DEBUG_PORT is open',
    { debugPort: 7000, listeners: [on(7000)] },
    'starting',
    /debugger on port 7000/,
    'debugger',
  ],
  ['the system hides its ports', { listeners: undefined }, 'serving', /does not show/],
  ['it ended with 0', { programs: [program({ status: 'exited' })] }, 'exited', /status 0\.$/],
  ['it left a daemon', { programs: [program({ status: 'exited' })], listeners: [on(3000)] }, 'exited', /left running/],
  ['it crashed', { programs: [program({ status: 'crashed', exitCode: 7 })] }, 'crashed', /status 7/],
  ['it is tried again', { programs: retry(3), log: CRASH_LOG }, 'crashed', /status 7/],
  ['the try has no port and is young', { endpoints: [], programs: retry(3) }, 'crashed', /has crashed/],
  ['the try has no port and has lasted', { endpoints: [], programs: retry(10) }, 'serving', /no endpoint/],
  ['the try has had its minute', { programs: retry(60) }, 'starting', /has not opened/],
  ['the try serves', { programs: retry(3), listeners: [on(3000)] }, 'serving', /after a crash/, 'restarted'],
  [
    'it used too much memory',
    {
      programs: [program({ status: 'crashed', exitCode: 137 })],
      log: ['odo: "run" was killed for exceeding the limit', 'odo: "run" ended with status 137'],
    },
    'crashed',
    /137: it was killed for exceeding/,
  ],
  [
    'nodemon outlives its child',
    { log: ['Error: x', '\x1b[31m[nodemon] app crashed - waiting for file changes before starting...\x1b[39m'] },
    'crashed',
    /reloader/,
  ],
  [
    'nodemon has started it again',
    { log: ['[nodemon] app crashed - waiting for file changes', '[nodemon] starting `node x`'] },
    'starting',
    /has not opened/,
  ],
  ['Uvicorn keeps the port of a dead child', uvicorn(...UVICORN_CRASH), 'crashed', /reloader/],
  ['Uvicorn has a new child', uvicorn(...UVICORN_CRASH, 'INFO:     Started server process [9]'), 'serving', /listens/],
  ['Uvicorn was restarted', uvicorn(...UVICORN_CRASH, 'INFO:     Stopping reloader process [7]'), 'serving', /listens/],
  ['a request to Uvicorn has failed', uvicorn(UVICORN_CRASH[0], 'Traceback', 'KeyError: 1'), 'serving', /listens/],
  ['one of its workers has died, with no reloader', uvicorn(...UVICORN_CRASH.slice(1)), 'serving', /listens/],
  ['a save follows its crash', { ...uvicorn(), log: undefined, isReloading: true }, 'starting', /trying again/],
  ['Django outlives its server', { log: DJANGO_CRASH }, 'crashed', /reloader/],
  ['Django reloads', { log: [...DJANGO_CRASH, '/a/views.py changed, reloading.'] }, 'starting', /has not opened/],
  ['a first build runs', { programs: [], build: { state: 'running' } }, 'building', /running its commands/],
  [
    'a build failed beside the old version',
    { listeners: [on(3000)], build: { state: 'failed', reason: 'No.', lastLines: [] } },
    'build-failed',
    /^No\. The previous version still runs/,
  ],
  ['a build was cut off', { build: { state: 'interrupted' } }, 'build-failed', /interrupted/],
  ['nothing was started', { programs: [] }, 'pending', /No run command/],
  [
    'a container serves by itself',
    { programs: [], listeners: [on(3000, { holder: '' })] },
    'serving',
    /Port 3000 is open/,
  ],
  [
    'there is no pod',
    { container: { inside: undefined, state: undefined }, obstacle: 'Quota.' },
    'pending',
    /^Quota\.$/,
  ],
  ['the container was killed', { container: stopped({ lastExit: OOM }) }, 'crashed', /OOMKilled/],
  [
    'it ended for a new kind of reason',
    { container: stopped({ lastExit: { reason: 'Odd', code: 3, message: 'why' } }) },
    'crashed',
    /status 3 \(Odd: why\)/,
  ],
  [
    'the container was restarted',
    { container: { state: { ...RUNNING, restarts: 1, lastExit: OOM } } },
    'starting',
    /OOMKilled\), and was restarted/,
  ],
  [
    'a sidecar is down',
    { listeners: [on(3000)], others: [{ name: 'db', endpoints: [], ...stopped({ name: 'db', lastExit: OOM }) }] },
    'crashed',
    /"db" was killed/,
  ],
  [
    'a sidecar runs between two crashes',
    {
      listeners: [on(3000)],
      others: [{ name: 'db', endpoints: [], isRetrying: true, state: { ...RUNNING, restarts: 1, lastExit: OOM } }],
    },
    'crashed',
    /"db" was killed.*, and was restarted/,
  ],
  ['exec is forbidden', { container: { inside: undefined, failure: 'Forbidden.' } }, 'unknown', /Forbidden/],
])('%s', (_name, facts, status, reason, cause = undefined) => {
  const health = decideHealth(factsOf(facts));
  expect([health.status, health.reason, health.cause]).toEqual([status, expect.stringMatching(reason), cause]);
});

test('two servers of one container each wait for a port, and a worker beside a server does not', () => {
  const statuses = (endpoints) =>
    decideHealth(
      factsOf({ endpoints, programs: [program(), program({ id: 'api' })], listeners: [on(3000)] }),
    ).commands.map(({ status }) => status);
  expect(statuses([endpoint(3000), endpoint(8080)])).toEqual(['serving', 'starting']);
  expect(statuses([endpoint(3000)])).toEqual(['serving', 'serving']);
});

test("a trace that reaches the log after the supervisor's note is among the last lines", () => {
  const linesWith = (programs) => decideHealth(factsOf({ programs, log: [...CRASH_LOG, 'late'] })).lastLines;
  const crashed = program({ status: 'crashed', exitCode: 7 });
  expect(linesWith([crashed])).toEqual(['boom', 'late']);
  expect(linesWith([crashed, program({ id: 'api' })])).toEqual(['boom']);
  expect(linesWith(retry(1))).toEqual(['boom']);
});

test('a crash loop is one health, with the lines of its latest end', () => {
  const waiting = decideHealth(factsOf({ programs: [program({ status: 'crashed', exitCode: 7 })], log: CRASH_LOG }));
  expect(waiting.lastLines).toEqual(['boom']);
  expect(sameHealth(waiting, decideHealth(factsOf({ programs: retry(1), log: [...CRASH_LOG, 'again'] })))).toBe(true);
  expect(sameHealth(waiting, decideHealth(factsOf({})))).toBe(false);
});

test('a long stack trace does not push its message out', () => {
  const lines = excerpt(['Caused by: no database', ...Array(60).fill('\tat a.B.c(B.java:1)')]);
  expect(lines).toEqual(['Caused by: no database', ...Array(3).fill('\tat a.B.c(B.java:1)'), '\t...']);
});

test.each([
  ['no port', {}, {}, 60_000],
  ['no port, with its own limit', {}, { startTimeout: 180 }, 180_000],
  ['an open port', { listeners: [on(3000)] }, {}, 750],
  ['no endpoint', { endpoints: [] }, {}, 2000],
  ['a wrong port', { listeners: [on(5173)] }, {}, 2000],
  ['a crash', { programs: [program({ status: 'crashed', exitCode: 1 })] }, {}, 0],
  ['a try after an earlier crash', { programs: retry(1) }, {}, 60_000],
  ['a debugger', { listeners: [on(5005)] }, {}, 5000],
  ['a debugger that suspends', { listeners: [on(5005)] }, { exec: { commandLine: 'java suspend=y' } }, 0],
  ['a debugger that does not', { listeners: [on(5005)] }, { exec: { commandLine: 'java suspend=n' } }, 60_000],
])('the wait for %s', (_name, given, server, expectedMs) => {
  const facts = factsOf(given);
  const wait = new StartWait([{ id: 'run', exec: { commandLine: 'x' }, ...server }], true);
  let ms = 0;
  while (!wait.isOver({ facts, health: decideHealth(facts) }, ms)) ms += 250;
  expect(ms).toBe(expectedMs);
});

test.each([
  ['tcp', '00000000', '0A', false],
  ['tcp', '0100007F', '0A', true],
  ['tcp', '0A00F40A', '0A', false],
  ['tcp', '7F000001', '0A', true],
  ['tcp6', '0'.repeat(32), '0A', false],
  ['tcp6', '00000000000000000000000001000000', '0A', true],
  ['tcp6', '0000000000000000FFFF00000100007F', '0A', true],
  ['udp', '00000000', '07', false],
  ['tcp', '00000000', '07', undefined],
  ['tcp', '0100007F', '01', undefined],
])('a row of /proc/net/%s for %s in state %s', (table, address, state, loopback) => {
  const row = `   0: ${address}:0BB8 00000000:0000 ${state} 00000000:00000000 00:00000000 00000000  1000        0 4711 1 0 100`;
  const socket = { protocol: table.slice(0, 3), port: 3000, loopback, inode: '4711' };
  expect(parseReport([`table ${table}`, row]).sockets).toEqual(loopback === undefined ? [] : [socket]);
});

test('without /proc, the sockets that listen and their holders come from lsof', () => {
  const fields = `begins p7 f20 PTCP n*:8080 TST=LISTEN TQR=0 f21 PTCP n127.0.0.1:8080->127.0.0.1:50000 TST=ESTABLISHED
    f22 PTCP n[::1]:9229 TST=LISTEN f23 PTCP n*:4000 TST=CLOSED
    p8 f5 PUDP n127.0.0.1:53 f6 PUDP n*:* f7 PUDP n10.0.0.2:50001->10.0.0.1:443`;
  const lines = [...fields.split(/\s+/).map((field) => `lsof ${field}`), 'holder run.pid', 'processes  6 7'];
  const { known } = parseHolders(lines);
  expect(parseReport(lines).sockets.map(({ inode, ...socket }) => ({ ...socket, holder: known.get(inode) }))).toEqual([
    on(8080),
    on(9229, { loopback: true }),
    on(53, { protocol: 'udp', loopback: true, holder: undefined }),
  ]);
  expect(parseReport(['lsof begins']).sockets).toEqual([]);
});

test("a socket is its command's before it is the container's", () => {
  const link = (inode) => `lrwx------ 1 0 0 64 Jan 1 00:00 18 -> socket:[${inode}]`;
  const holders = parseHolders([
    'holder run.pid',
    link(1),
    'holder .pid',
    link(1),
    link(2),
    'ls: /proc/9/fd: Permission denied',
  ]);
  expect(holders).toEqual({
    known: new Map([
      ['1', 'run'],
      ['2', ''],
    ]),
    hidden: '',
  });
});

test.each([
  ['vite', 'vite --host 0.0.0.0'],
  ['python manage.py runserver', 'python manage.py runserver 0.0.0.0:8000'],
  ['uvicorn app:app --host 127.0.0.1', 'uvicorn app:app --host 0.0.0.0'],
  ['node --inspect=127.0.0.1:5858 server.js', undefined],
  ['node server.js', undefined],
])('the better command line for %s', (commandLine, better) => {
  const hint = listenEverywhereHint({ folder: import.meta.dirname }, { exec: { commandLine } });
  expect(hint).toBe(better && `Change its commandLine to: ${better}`);
});

describe('the log of a crash loop', () => {
  const attempt = (n) => [`pid ${n}`, 'Error: x', `odo: "run" ended with status 1; starting it again in ${n} s`];

  test('shows a trace once, and whatever is new', () => {
    const shown = [];
    const filter = new RepeatFilter((line) => shown.push(line), false);
    for (const line of [...attempt(1), ...attempt(2), ...attempt(4), 'pid 5', 'connected']) filter.take(line);
    filter.reset();
    filter.take('Error: x');
    expect(shown).toEqual([...attempt(1), 'connected', 'Error: x']);
  });

  test("keeps another command's repeated lines", async () => {
    const shown = [];
    const filter = new RepeatFilter((line) => shown.push(line), true);
    for (const line of ['GET /', ...attempt(1), ...attempt(2), 'pid 7']) filter.take(line);
    await vi.waitFor(() => expect(shown).toEqual(['GET /', ...attempt(1), 'pid 7']), 5000);
  });
});
