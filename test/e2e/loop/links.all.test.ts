// A link that leads straight to a port has the scheme that the app really serves.
import { expect, test } from 'vitest';
import { selfSignedCertificate } from '../../../src/objects/certificate.js';
import { createSandbox, freePort, httpGet, platform } from '../../support/index.js';

async function sayingHttps(options = {}) {
  const box = await createSandbox();
  const port = await freePort();
  const write = (path?: string) =>
    box.writeApp({
      port,
      container: { endpoints: [{ name: 'https-node', targetPort: port, protocol: 'https', path }] },
      ...options,
    });
  await write();
  return { box, port, write };
}

test('an endpoint that says https is linked with http, until the app speaks TLS', async () => {
  const { box, port, write } = await sayingHttps();
  if (platform !== 'cluster') {
    const [, address] = /https-node: (\S+)/.exec((await box.ok('push')).stdout);
    expect(await httpGet(address)).toBe('hello');
    expect((await box.ok('url list')).stdout).toMatch(/Pushed +http:\/\/localhost/);
  }
  const watch = box.start('watch --random-ports');
  await watch.waitFor(/http:\/\/localhost:\d+\n/);
  expect(await httpGet(/http:\/\/localhost:\d+/.exec(watch.text)[0])).toBe('hello');

  const pems = await selfSignedCertificate('localhost');
  const [cert, key] = [pems['tls.crt'], pems['tls.key']].map((text) => Buffer.from(text, 'base64').toString());
  await write('/admin');
  const listen = `createServer(${JSON.stringify({ cert, key })}, (_, response) => response.end()).listen(${port})`;
  box.write({ 'server.js': `require('https').${listen}` });
  await watch.waitFor(/https:\/\/localhost:\d+\/admin\n/);
  await watch.stop();
  if (platform !== 'cluster')
    await expect.poll(async () => (await box.ok('url list')).stdout).toMatch(/Pushed +https:/);
});

test('the link is corrected when a crashed app comes up', async () => {
  const { box } = await sayingHttps();
  box.write({ 'server.js': 'throw new Error("broken")' });
  const watch = box.start('watch --random-ports');
  await watch.waitFor('Watching for changes');
  box.setMessage('mended');
  await watch.waitFor(/http:\/\/localhost:\d+\n/);
});
