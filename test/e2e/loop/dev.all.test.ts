import { expect, test } from 'vitest';
import { createSandbox, freePort, httpGet, platform } from '../../support/index.js';
import { execCommand, inContainer } from './trees.js';

const FORWARDING = /Forwarding from (127\.0\.0\.\d:\d+) -> (\d+)/;

test("odo 3's quick start: init, dev, edit, describe, and nothing left after Ctrl-C", async () => {
  const box = await createSandbox();
  await box.ok(`init --name sample --devfile nodejs --starter nodejs-starter --run-port ${await freePort()}`);
  const dev = box.start('dev --logs');
  const [, address, containerPort] = await dev.waitFor(FORWARDING);
  await dev.waitFor('Watching for changes');
  await expect.poll(() => httpGet(`http://${address}`)).toContain('Hello from Node.js');
  box.write({ 'server.js': box.read('server.js').replace('Hello from', 'Edited in') });
  await expect.poll(() => httpGet(`http://${address}`)).toContain('Edited in Node.js');
  await expect.poll(() => dev.text).toMatch(/^runtime: /m);

  const port = {
    containerName: 'runtime',
    localPort: Number(address.split(':')[1]),
    containerPort: Number(containerPort),
  };
  expect(JSON.parse(box.read('.odo/devstate.json'))).toMatchObject({ pid: dev.pid, platform, forwardedPorts: [port] });
  expect((await box.ok('describe component -o json')).json).toMatchObject({
    runningIn: { dev: true },
    devForwardedPorts: [port],
  });
  expect((await box.odo('dev')).stderr).toContain(`Process ${dev.pid} is already watching`);

  expect((await dev.stop()).code).toBe(0);
  expect(JSON.parse(box.read('.odo/devstate.json'))).toEqual({ pid: 0, platform: '', forwardedPorts: null });
  expect(box.read('.odo/env/env.yaml')).not.toContain('Platform');
  expect(box.exists(`.odo/devstate.${dev.pid}.json`)).toBe(false);
  await expect.poll(() => box.leftovers()).toEqual([]);
});

test('dev --no-watch pushes on the p key, and its end runs preStop and keeps the data', async () => {
  const box = await createSandbox();
  await box.writeApp({
    container: { volumeMounts: [{ name: 'data', path: '/data' }], env: [{ name: 'DATA', value: '/data' }] },
    components: [{ name: 'data', volume: {} }],
    commands: [execCommand('farewell', 'echo kept >"$DATA/note"')],
    rest: { events: { preStop: ['farewell'] } },
  });
  const dev = box.terminal('dev --no-watch --random-ports --address localhost --api-server=false');
  const [, address] = await dev.waitFor(FORWARDING);
  await dev.waitFor('Press p');
  box.setMessage('on request');
  expect(await inContainer(box, 'grep -c "on request" server.js; true')).toBe('0');
  dev.write('p');
  await expect.poll(() => httpGet(`http://${address}`)).toBe('on request');
  dev.write('\x03');
  expect((await dev.exited).code).toBe(0);

  const idle = box.start('dev --no-commands');
  await idle.waitFor('Watching for changes');
  expect(idle.text).not.toContain('Starting "');
  expect(await inContainer(box, 'cat "$DATA/note"')).toBe('kept');
  await idle.stop();
});
