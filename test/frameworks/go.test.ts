import { test } from 'vitest';
import { createApp } from './app.js';
import { delve, stopAtBreakpoint } from './debuggers.js';
import { addDependency, deploy, serveAndEdit } from './steps.js';

test('Go, with cmd/api/main.go', async () => {
  const app = await createApp('go', 'local');
  await serveAndEdit(app);
  await addDependency(app);
});

test('Go on the cluster, deployed and under Delve', async () => {
  const app = await createApp('go', 'cluster');
  await serveAndEdit(app);
  await addDependency(app);
  await app.answers(app.project.dependency.answer, await deploy(app));
  await stopAtBreakpoint(app, delve);
});
