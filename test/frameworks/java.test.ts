import { test } from 'vitest';
import { createApp } from './app.js';
import { jdb, stopAtBreakpoint } from './debuggers.js';
import { originalOf, withAnswer } from './projects.js';
import { addDependency, deploy, serveAndEdit } from './steps.js';

test.each([
  ['Spring Boot', 'spring-boot'],
  ['Quarkus', 'quarkus'],
])('%s', async (_, name) => {
  const app = await createApp(name, 'local');
  await serveAndEdit(app);
  await addDependency(app);
});

test("Maven, whose pom's version changes", async () => {
  const app = await createApp('maven', 'local');
  await serveAndEdit(app);
  await addDependency(app);

  // Without the dependency the new jar is the smaller one, and its name comes later.
  const pom = originalOf('maven', 'pom.xml').replace('1.0.0', '1.1.0');
  app.box.write({ 'pom.xml': pom, ...withAnswer('maven', 'next version') });
  await app.answers('next version');
});

test('Spring Boot on the cluster, deployed and under jdb', async () => {
  const app = await createApp('spring-boot', 'cluster');
  await serveAndEdit(app);
  await addDependency(app);
  await app.answers(app.project.dependency.answer, await deploy(app));
  await stopAtBreakpoint(app, jdb);
});
