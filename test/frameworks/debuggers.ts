// Clients of the real debuggers. Each attaches to a port, sets a breakpoint, has a request made, and resolves to the
// place where the app stopped, after letting it go on.
import { on, once } from 'node:events';
import { connect } from 'node:net';
import { posix } from 'node:path';
import { expect, vi } from 'vitest';
import { attachDebugger } from '../support/inspector.js';
import type { Sandbox } from '../support/index.js';
import type { App } from './app.js';
import { withAnswer } from './projects.js';

interface Place {
  /** Its path in the container. */
  file: string;
  line: number;
}
type Debugger = (port: number, breakpoint: Place, request: () => void, box: Sandbox) => Promise<Place>;

export async function stopAtBreakpoint(app: App, stopWith: Debugger) {
  const { box, project } = app;
  await app.watching.stop();
  box.write(withAnswer(app.name, 'debugged answer'));
  await app.watchAsJson('--debug');
  await app.answers('debugged answer');

  const file = posix.join((await app.inContainer('pwd')).trim(), project.source);
  const lines = box.read(project.source).split('\n');
  const breakpoint = { file, line: lines.findIndex((text) => text.includes('debugged answer')) + 1 };
  const { localPort } = app.events('portForwarding').find(({ isDebug }) => isDebug);
  let answer;
  const request = () => void (answer = app.ask().catch(String));
  expect(await stopWith(localPort, breakpoint, request, box)).toEqual(breakpoint);
  expect(await answer).toContain('debugged answer');
}

export const nodeInspector: Debugger = async (port, { file, line }, request) => {
  const client = await attachDebugger(port);
  await client.call('Debugger.enable');
  const { locations } = await client.call('Debugger.setBreakpointByUrl', {
    url: `file://${file}`,
    lineNumber: line - 1,
  });
  expect(locations, `${file} is loaded in the debugged process`).toHaveLength(1);
  request();
  const [{ location }] = (await client.until(({ method }) => method === 'Debugger.paused')).params.callFrames;
  expect(location.scriptId).toBe(locations[0].scriptId);
  await client.call('Debugger.resume');
  client.close();
  return { file, line: location.lineNumber + 1 };
};

/** A client of the Debug Adapter Protocol, which both debugpy and Delve speak. */
async function connectAdapter(port: number, box: Sandbox) {
  const socket = connect(port, '127.0.0.1');
  box.defer(() => socket.destroy());
  await once(socket, 'connect');
  const received = [];
  void (async () => {
    let pending = Buffer.alloc(0);
    for await (const [chunk] of on(socket, 'data')) {
      pending = Buffer.concat([pending, chunk]);
      for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(pending.toString('latin1')));) {
        const end = header[0].length + Number(header[1]);
        if (pending.length < end) break;
        received.push(JSON.parse(pending.subarray(header[0].length, end).toString()));
        pending = pending.subarray(end);
      }
    }
  })().catch(() => {});

  const until = (wanted) =>
    vi.waitFor(() => received.find(wanted) ?? expect.fail(`Received only ${JSON.stringify(received)}`), 120_000);
  let lastSeq = 0;
  async function call(command: string, parameters = {}) {
    const seq = ++lastSeq;
    const json = JSON.stringify({ seq, type: 'request', command, arguments: parameters });
    socket.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
    const response = await until((message) => message.request_seq === seq);
    expect(response).toMatchObject({ success: true });
    return response.body;
  }
  return { call, event: async (name: string) => (await until(({ event }) => event === name)).body };
}

const debugAdapter =
  (attachment: object): Debugger =>
  async (port, { file, line }, request, box) => {
    const { call, event } = await connectAdapter(port, box);
    await call('initialize', { adapterID: 'test', pathFormat: 'path', linesStartAt1: true, columnsStartAt1: true });
    const configure = async () => {
      await event('initialized');
      const { breakpoints } = await call('setBreakpoints', { source: { path: file }, breakpoints: [{ line }] });
      expect(breakpoints).toMatchObject([{ verified: true }]);
      await call('configurationDone');
    };
    // debugpy answers `attach` only after `configurationDone`.
    await Promise.all([call('attach', attachment), configure()]);
    request();
    const { threadId, reason } = await event('stopped');
    expect(reason).toBe('breakpoint');
    const [frame] = (await call('stackTrace', { threadId })).stackFrames;
    await call('continue', { threadId });
    return { file: frame.source.path, line: frame.line };
  };

export const debugpy = debugAdapter({ justMyCode: true });
export const delve = debugAdapter({ mode: 'remote' });

export const jdb: Debugger = async (port, { file, line }, request, box) => {
  const [, root, path] = /^(.*\/java)\/(.*)\.java$/.exec(file)!;
  const session = box.spawn(['jdb', '-attach', `127.0.0.1:${port}`]);
  await session.waitFor('> ');
  session.write(`stop at ${path.replaceAll('/', '.')}:${line}\n`);
  await session.waitFor('Set breakpoint');
  request();
  const [, className, hitLine] = await session.waitFor(/Breakpoint hit:[^]*?, ([\w.]+)\.\w+\(\), line=(\d+) /);
  session.write('cont\nexit\n');
  await session.exited;
  return { file: `${root}/${className.replaceAll('.', '/')}.java`, line: Number(hitLine) };
};
