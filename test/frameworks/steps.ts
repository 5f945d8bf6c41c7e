// What a developer does with a project, and what must come of it.
import { expect } from 'vitest';
import { served } from '../e2e/deploy/fixtures.js';
import { acrossEngine } from '../support/hosted.js';
import { testRegistry } from '../support/index.js';
import type { App } from './app.js';
import { FIRST_ANSWER, withAnswer, withDependency } from './projects.js';

/**
 * Serves the project, then edits a source and the README. Only the source may run commands, and only those it needs.
 * It leaves a watch running that prints for people.
 */
export async function serveAndEdit(app: App) {
  const { box, project } = app;
  await app.watchAsJson();
  await app.answers(FIRST_ANSWER);
  const [begun, completed] = ['Begin', 'Complete'].map((end) => {
    const kinds = () => app.events(`devFileCommandExecution${end}`).map(({ groupKind }) => groupKind);
    const before = kinds().length;
    return () => kinds().slice(before);
  });

  box.write(withAnswer(app.name, 'second answer'));
  await app.answers('second answer');
  await expect.poll(() => completed().length).toBeGreaterThanOrEqual(project.onSave.length);
  expect(begun(), 'commands after a source edit').toEqual(project.onSave);

  box.write({ 'README.md': 'Edited.\n' });
  await expect.poll(() => app.inContainer('cat README.md')).toBe('Edited.\n');
  expect(await app.ask()).toContain('second answer');
  await app.watching.stop();
  expect(begun(), 'commands after a README edit').toEqual(project.onSave);
  expect(app.events('reportError')).toEqual([]);
  // Had the watch been stopped just before it began a command, this push would run it.
  expect((await box.ok('push -o json')).stdout).not.toContain('devFileCommandExecutionBegin');

  await app.watch();
  await app.answers('second answer');
}

/** The dependency is installed in the container alone, so only sync-back can bring it into the local lock file. */
export async function addDependency(app: App) {
  const { dependency, lock } = app.project;
  if (lock) expect(app.box.read(lock.file)).not.toContain(dependency.name);
  app.box.write(withDependency(app.name));
  await app.answers(dependency.answer);
  if (lock) await expect.poll(() => app.box.read(lock.file)).toContain(dependency.name);
}

/** For Python, whose reloaders outlive the application. */
export async function crashAndFix(app: App) {
  const { box, project, watching } = app;
  const health = async () => (await box.ok('status -o json')).json.status.health;
  const working = box.read(project.source);
  box.write({ [project.source]: `${working}\ndef broken(:\n` });
  await watching.waitFor('has crashed, and its reloader waits for a change');
  expect(await health()).toMatchObject({
    status: 'crashed',
    lastLines: expect.arrayContaining([expect.stringContaining('SyntaxError')]),
  });
  // Django notes the broken file's time only at its next poll, and misses a fix that comes before that.
  const saveAgain = setInterval(() => box.write({ [project.source]: `${working}\n# ${Date.now()}\n` }), 10_000);
  box.write({ [project.source]: working });
  await watching.waitFor('runs again').finally(() => clearInterval(saveAgain));
  expect((await health()).status).toBe('serving');
}

/** Builds the Dockerfile that `create` wrote, and returns a function that asks the deployed Service. */
export async function deploy({ box }: App) {
  const label = `test=${box.namespace}`;
  box.defer(() => acrossEngine('image', 'prune', '--all', '--force', `--filter=label=${label}`));
  await box.ok(`preference set ImageRegistry ${testRegistry()}/${box.namespace}`);
  const env = {
    // Podman may hold an older copy of a test image, under the stack's name.
    ODO_IMAGE_BUILD_ARGS: `--pull=always;--layers=false;--network=none;--label;${label}`,
    XDG_DATA_HOME: process.env.XDG_DATA_HOME ?? `${process.env.HOME}/.local/share`,
  };
  const [{ name, url }] = (await box.ok('deploy -o json', { env })).json.urls;
  return (path = '/') => served(box, name, path, Number(new URL(url).port || 80));
}
