import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { releaseCli, RELEASES } from '../releases/releases.js';
import { CLI } from '../../support/project.js';
import { createClone, onLocal, outside, REFUSED, SECRET, withEnvFile } from './support.js';

const LOCALLY = 'run its commands directly on this machine';

/** A clone that has chosen `local` for itself. Each of its commands leaves a marker beside the folder. */
async function cloneOnLocal(project?, box?) {
  box ??= await createClone();
  project ??= box;
  const marker = (name) => join(box.root, `${project.name}.${name}`);
  const command = (id, group?) => ({ id, exec: { component: 'runtime', commandLine: `touch ${marker(id)}`, group } });
  const write = (components = []) =>
    project.writeApp({
      build: `touch ${marker('build')}`,
      components: [
        { name: 'cleanup', container: { image: 'node-busybox', command: ['touch', marker('after')] } },
        ...components,
      ],
      commands: [
        command('check', { kind: 'test' }),
        command('before'),
        { id: 'after', apply: { component: 'cleanup' } },
      ],
      rest: { events: { preStop: ['before'], postStop: ['after'] } },
    });
  await write();
  project.write({ '.odo/env/env.yaml': onLocal });
  const ran = (name = 'build') => fs.existsSync(marker(name));
  return { box, write, ran, marker };
}

test('nothing runs on the machine before consent, or after it is withdrawn', async () => {
  const { box, ran, marker } = await cloneOnLocal();
  for (const line of ['push', 'watch', 'dev', 'push --all', 'url create web --port 9999 --now']) {
    const refused = await box.odo(line);
    expect(refused.stderr, line).toContain(LOCALLY);
    expect(refused.stderr, line).toContain('--trust');
    expect(refused.code, line).toBe(1);
  }
  expect(JSON.parse((await box.odo('push -o json')).stderr).message).toContain(LOCALLY);
  await box.odo('delete -f');
  expect([ran(), ran('after'), await box.leftovers()]).toEqual([false, false, []]);

  expect((await box.ok('push --trust')).stdout).toContain(`Allowed the component to ${LOCALLY}`);
  await box.ok('push --force-build');
  expect(ran()).toBe(true);
  expect(JSON.stringify(fs.readdirSync(box.path('.odo'), { recursive: true }))).not.toContain('trust');

  await box.ok('validate --trust=false');
  for (const line of ['push', 'test', 'run check', `exec -- touch ${marker('check')}`]) {
    expect((await box.odo(line)).stderr, line).toContain(REFUSED);
  }
  await box.ok('status');
  expect((await box.ok('delete component -f')).stderr).toContain('The postStop event did not finish');
  expect(['check', 'before', 'after'].filter(ran)).toEqual([]);
  expect(await box.leftovers()).toEqual([]);
});

test('the prompt lists what is asked, and consent holds for that folder and those requests alone', async () => {
  const { box, write, ran } = await cloneOnLocal();
  const first = outside(box, 'first.env');
  await write([withEnvFile(first)]);
  const answer = async (key) => {
    const push = box.terminal('push', { columns: 300 });
    await push.waitFor('Allow this');
    expect(push.text).toContain(LOCALLY);
    expect(push.text).toContain(`read ${first}`);
    push.write(key);
    return (await push.exited).code;
  };
  expect([await answer('n'), ran()]).toEqual([1, false]);
  expect([await answer('y'), ran()]).toEqual([0, true]);
  await box.ok('push');

  await write([withEnvFile(outside(box, 'second.env'))]);
  const { stderr } = await box.odo('push');
  expect(stderr).toMatch(/devfile\.yaml:\d+:\d+.*second\.env/);
  expect(stderr).not.toContain(LOCALLY);

  // The copy has the original's name, whose pod is running, and all of its `.odo`.
  await write();
  const copy = box.component('copy');
  fs.cpSync(box.dir, copy.dir, { recursive: true, preserveTimestamps: true });
  for (const line of ['push', 'test']) expect((await copy.odo(line)).stderr, line).toContain(REFUSED);
});

test('naming local is consent, and is remembered; CI is consent, and is not', async () => {
  const { box, write } = await cloneOnLocal();
  await write([withEnvFile(outside(box, 'a.env'))]);
  const pushes = async (line = 'push', env = {}) => (await box.odo(line, { env })).code === 0;
  expect(await pushes('push', { CI: 'false' })).toBe(false);
  expect(await pushes('push --trust=false', { CI: 'true' })).toBe(false);
  expect([await pushes('push', { CI: 'true' }), await pushes()]).toEqual([true, false]);

  for (const [line, env] of [['push --platform local'], ['push', { ODO_PLATFORM: 'local' }]] as const) {
    expect([await pushes(line, env), await pushes()], line).toEqual([true, true]);
    await box.ok('validate --trust=false');
  }
  await box.ok('preference set Platform local');
  expect(await pushes()).toBe(true);
});

test('what the user sets by a command needs no further consent', async () => {
  const box = await createClone();
  await box.writeApp();
  await box.ok('env set Platform local');
  await box.ok(['config', 'set', '--env-from-file', outside(box, 'mine.env')]);
  await box.ok('push');

  await box.writeApp({ components: [withEnvFile(outside(box, 'theirs.env'))] });
  expect((await box.odo('push')).stderr).toContain(REFUSED);
});

test('a session hears its keys after a prompt', async () => {
  const { box } = await cloneOnLocal();
  const watch = box.terminal('watch');
  await watch.waitFor('Allow this');
  watch.write('y');
  await watch.waitFor('Press p to push');
  watch.write('p');
  await watch.waitFor('No changes', 30_000);
  watch.write('\x03');
  await watch.succeeded();
});

test('a watch takes no new request from an edit, even with --trust, and goes on', async () => {
  const { box, write } = await cloneOnLocal();
  const watch = box.start('watch --trust');
  await expect.poll(() => box.get('/').catch(() => ''), { timeout: 60_000 }).toBe('hello');
  await write([withEnvFile(outside(box, 'late.env'))]);
  await watch.waitFor('If you trust this change');
  box.setMessage('still watched');
  await expect.poll(() => box.get('/').catch(() => ''), { timeout: 60_000 }).toBe('still watched');
  expect((await box.leftovers()).filter((path) => path.includes('/Secret/'))).toEqual([]);
  expect(watch.text).not.toContain(SECRET);
  await watch.stop();
});

test('--all asks for each component before any starts', async () => {
  const box = await createClone();
  const [one, two] = [box.component('sample/one'), box.component('sample/two')];
  [one.name, two.name] = ['one', 'two'];
  const clones = [await cloneOnLocal(one, box), await cloneOnLocal(two, box)];
  const push = box.terminal('push --all', { columns: 300 });
  await push.waitFor(`${one.dir} asks to`);
  push.write('y');
  await push.waitFor(`${two.dir} asks to`);
  expect(clones.map(({ ran }) => ran())).toEqual([false, false]);
  push.write('y');
  await push.succeeded();
  expect(clones.map(({ ran }) => ran())).toEqual([true, true]);
});

test('what the first release pushed needs no consent, but a copy of it and a later request do', async () => {
  const { box, write } = await cloneOnLocal();
  await write([withEnvFile(outside(box, 'old.env'))]);
  box.cli = await releaseCli(RELEASES[0]);
  await box.ok('push');
  box.cli = CLI;

  const copy = box.component('copy');
  fs.cpSync(box.dir, copy.dir, { recursive: true, preserveTimestamps: true });
  expect((await copy.odo('push')).stderr).toContain(REFUSED);

  await box.ok('test');
  await box.ok('push');
  await write([withEnvFile(outside(box, 'new.env'))]);
  expect((await box.odo('push')).stderr).toContain(REFUSED);
}, 300_000);
