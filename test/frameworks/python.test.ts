import { expect, test } from 'vitest';
import { createApp } from './app.js';
import { debugpy, stopAtBreakpoint } from './debuggers.js';
import { addDependency, crashAndFix, deploy, serveAndEdit } from './steps.js';

test.each([
  ['Django', 'django'],
  ['Flask, as a package with a factory and no server call', 'flask'],
])('%s', async (_, name) => {
  const app = await createApp(name, 'local');
  await serveAndEdit(app);
  await addDependency(app);
});

test('FastAPI, with pyproject.toml alone; a new dependency does not reinstall the others', async () => {
  const app = await createApp('fastapi', 'local');
  await serveAndEdit(app);
  const installedAt = () => app.inContainer(`find "$VENV" -path '*/fastapi/__init__.py' -printf '%C@'`);
  const before = await installedAt();
  expect(before).not.toBe('');
  await addDependency(app);
  expect(await installedAt()).toBe(before);
  await crashAndFix(app);
});

test('Django on the cluster, deployed and under debugpy', async () => {
  const app = await createApp('django', 'cluster');
  await serveAndEdit(app);
  await addDependency(app);
  await crashAndFix(app);
  await app.answers(app.project.dependency.answer, await deploy(app));
  await stopAtBreakpoint(app, debugpy);
});
