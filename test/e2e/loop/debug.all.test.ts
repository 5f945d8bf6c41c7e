import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { createSandbox, freePort, httpGet } from '../../support/index.js';
import { attachDebugger } from '../../support/inspector.js';
import { execCommand } from './trees.js';

test('a debugger attaches through the forwarded port, stops at a breakpoint, and follows a new pod', async () => {
  const box = await createSandbox();
  const commands = [
    execCommand('debug', 'node --inspect=127.0.0.1:$DEBUG_PORT server.js', { group: { kind: 'debug' } }),
  ];
  await box.writeApp({ commands });
  const debugPort = await freePort();
  box.write({ '.odo/env/env.yaml': `ComponentSettings:\n  Name: sample\n  DebugPort: ${debugPort}\n` });
  await box.ok('push');
  await box.ok('push --debug');
  expect((await box.odo('debug info')).code).toBe(1);

  // If this cannot listen, something else has the default port, which serves as well.
  const squatter = createServer()
    .on('error', () => {})
    .listen(5858, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  const forwarding = box.start('debug port-forward');
  const port = Number((await forwarding.waitFor(/Forwarding from 127\.0\.0\.1:(\d+) /))[1]);
  expect((await box.ok('debug info -o json')).json.spec).toMatchObject({ localPort: port, remotePort: debugPort });
  expect((await box.odo(`debug port-forward --local-port ${port}`)).stderr).toContain('in use');

  const version = (options = {}) => httpGet(`http://127.0.0.1:${port}/json/version`, options);
  await expect.poll(version).toContain('node.js');
  // On an engine, each connection starts a program.
  expect(await Promise.all(Array.from({ length: 8 }, () => version({ timeout: 60_000 })))).toHaveLength(8);
  await expect.poll(() => box.get()).toBe('hello');

  const client = await attachDebugger(port);
  await client.call('Debugger.enable');
  const lineNumber = box
    .read('server.js')
    .split('\n')
    .findIndex((line) => line.includes('response.end'));
  await client.call('Debugger.setBreakpointByUrl', { urlRegex: 'server\\.js$', lineNumber });
  const answer = box.get('/pid');
  const [{ callFrameId }] = (await client.until(({ method }) => method === 'Debugger.paused')).params.callFrames;
  expect((await client.call('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'route' })).result.value).toBe(
    'pid',
  );
  await client.call('Debugger.resume');
  expect(await answer).toMatch(/^\d+$/);
  client.close();

  await box.writeApp({ commands, container: { env: [{ name: 'NEW', value: 'pod' }] } });
  await box.ok('push --debug');
  await expect.poll(version).toContain('node.js');
  expect((await forwarding.stop()).code).toBe(0);
  expect((await box.odo('debug info')).code).toBe(1);
});
