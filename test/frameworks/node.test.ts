import { once } from 'node:events';
import { expect, test } from 'vitest';
import WebSocket from 'ws';
import { createApp, type App } from './app.js';
import { nodeInspector, stopAtBreakpoint } from './debuggers.js';
import { withAnswer } from './projects.js';
import { addDependency, deploy, serveAndEdit } from './steps.js';

/** Connects as a browser does that has opened odo's link, and expects the framework's message after a save. */
async function expectHotUpdate(app: App, path: string, protocols: string[], update: string) {
  const { origin, hostname } = new URL(app.link);
  expect(hostname).toBe('localhost');
  const socket = new WebSocket(origin.replace('http', 'ws') + path, protocols, { origin });
  app.box.defer(() => socket.terminate());
  let messages = '';
  socket.on('message', (message) => (messages += message));
  await once(socket, 'open');
  await expect.poll(() => messages).not.toBe('');

  messages = '';
  app.box.write(withAnswer(app.name, 'hot answer'));
  await expect.poll(() => messages).toContain(update);
  await app.answers('hot answer');
  socket.close();
}

async function expectViteUpdate(app: App) {
  const [, token] = /wsToken = "(.+?)"/.exec(await app.ask('/@vite/client'))!;
  await expectHotUpdate(app, `/?token=${token}`, ['vite-hmr'], '"type":"js-update"');
}

test('Express, with node_modules and no .gitignore', async () => {
  const app = await createApp('express', 'local');
  app.box.write({ 'node_modules/.only-here': '' });
  await serveAndEdit(app);
  expect(await app.inContainer('ls -A node_modules')).not.toContain('.only-here');
  await addDependency(app);
});

test('Express in TypeScript, with Yarn and a start script that needs a build', async () => {
  const app = await createApp('express-typescript', 'local');
  await serveAndEdit(app);
  await addDependency(app);
  expect(await app.inContainer('ls -A . node_modules')).toContain('.yarn-integrity');
  expect(app.box.exists('package-lock.json')).toBe(false);
});

test('Vite, with no start script', async () => {
  const app = await createApp('vite', 'local');
  await serveAndEdit(app);
  await expectViteUpdate(app);
  await addDependency(app);
});

test('Next.js, with pnpm and a start script that needs a build', async () => {
  const app = await createApp('next', 'local');
  await serveAndEdit(app);
  await expectHotUpdate(app, '/_next/hmr', [], '"type":"serverComponentChanges"');
  await addDependency(app);
  expect(await app.inContainer('ls -A node_modules')).toContain('.pnpm');
  expect(app.box.exists('package-lock.json')).toBe(false);
});

test("Express on the cluster, deployed and under Node's inspector", async () => {
  const app = await createApp('express', 'cluster');
  await serveAndEdit(app);
  await addDependency(app);
  await app.answers(app.project.dependency.answer, await deploy(app));
  await stopAtBreakpoint(app, nodeInspector);
});

test('Vite on the cluster, with hot updates through the forwarded port, and deployed', async () => {
  const app = await createApp('vite', 'cluster');
  await serveAndEdit(app);
  await expectViteUpdate(app);

  const get = await deploy(app);
  const builtScript = async () => get(/\/assets\/[\w-]+\.js/.exec(await get('/'))![0]);
  await app.answers('hot answer', builtScript);
});
