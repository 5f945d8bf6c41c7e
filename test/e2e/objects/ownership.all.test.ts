// Two folders with one component name. The tests of this file build on each other.
import * as fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { type Project, useSandbox } from '../../support/index.js';
import { execCommand, inContainer } from '../loop/trees.js';

const box = useSandbox();
let first: Project, second: Project;

const running = async () =>
  (await first.ok('list -o json')).json.devfileComponents
    .filter(({ status }) => status.state === 'Pushed')
    .map(({ metadata }) => metadata.name)
    .sort();
const note = (project: Project) => inContainer(project, 'cat data/note 2>/dev/null; true');

beforeAll(async () => {
  first = box.component('first');
  await first.writeApp({
    name: 'shop',
    container: { volumeMounts: [{ name: 'data', path: '/projects/data' }] },
    components: [{ name: 'data', volume: {} }],
    commands: [execCommand('farewell', 'echo stopped >data/note')],
    rest: { events: { preStop: ['farewell'] } },
  });
  await first.ok('push');
  await inContainer(first, 'echo kept >data/note; echo same >"$ODO_STATE_DIR/pod"');
  second = box.component('second');
  fs.cpSync(first.dir, second.dir, { recursive: true });
  Object.assign(second, { name: 'shop', port: first.port }).setMessage('second');
});

test('a push from a copy asks on a terminal, and otherwise warns, saying who pushed', async () => {
  const asked = second.terminal('push', { columns: 400 });
  await asked.waitFor(new RegExp(`last pushed by \\S+@\\S+ in ${first.dir}\\. Replace`));
  asked.write('n');
  expect((await asked.exited).code).toBe(1);
  await expect.poll(() => first.get()).toBe('hello');

  expect((await second.ok('push')).stderr).toContain(`in ${first.dir}. This push replaces it`);
  await expect.poll(() => first.get()).toBe('second');
  expect(await inContainer(second, 'cat "$ODO_STATE_DIR/pod"')).toBe('same');
  expect(await second.ok('push')).toMatchObject({ stderr: '', stdout: expect.stringContaining('No changes') });
  expect((await first.odo('delete')).stderr).toContain(`in ${second.dir}; with the data`);
});

test("leaving dev removes nothing of another folder's, and runs no preStop", async () => {
  const dev = second.start('dev --random-ports');
  await dev.waitFor('Watching for changes');
  expect((await dev.stop()).stderr).toMatch(new RegExp(`"shop" stays in .*: it was made by \\S+ in ${first.dir}`));
  expect(await note(second)).toBe('kept');
});

test("a rename, and a delete after it, take nothing of another folder's", async () => {
  await second.ok('env set Name other -f');
  expect((await second.ok('delete -f')).stdout).toContain('There is nothing');
  await second.ok('env set Name shop -f');
  await second.ok('push');
  await second.ok('env set Name other -f');
  second.write({ 'devfile.yaml': second.read('devfile.yaml').replace('node server.js', 'sleep 600') });
  expect((await second.ok('push --no-wait')).stderr).toContain('"shop" stays as it is, with the data of data');
  expect(await running()).toEqual(['other', 'shop']);
  expect([await note(first), await note(second)]).toEqual(['kept', '']);
  await second.ok('delete -f -w');
});

test('a moved folder is still the maker, and so is one that has lost its .odo', async () => {
  await first.ok('push');
  first.remove('.odo');
  expect((await first.ok('push')).stderr).toBe('');
  const moved = `${first.dir}-moved`;
  fs.renameSync(first.dir, moved);
  first.dir = moved;
  await first.ok('env set Name store -f');
  expect((await first.ok('push')).stderr).toBe('');
  expect([await running(), await note(first)]).toEqual([['store'], 'kept']);
});

test('a watch says when it replaces the push of another folder, and its maker then leaves with it', async () => {
  const dev = first.start('dev --random-ports');
  await dev.waitFor('Watching for changes');
  second.write({ 'devfile.yaml': first.read('devfile.yaml') });
  await second.ok('env set Name store -f');
  await second.ok('push');
  first.name = 'store';
  first.setMessage('first again');
  await dev.waitFor(`in ${second.dir}. This push replaces it`);
  await expect.poll(() => first.get()).toBe('first again');
  expect((await dev.stop()).stdout).toContain('Removing store');
  expect(await running()).toEqual([]);
});

test('a delete that names the component works from anywhere', async () => {
  await box.ok('delete store -f -w');
  await expect.poll(() => box.leftovers()).toEqual([]);
});
