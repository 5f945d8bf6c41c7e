import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createSandbox, httpGet } from '../../support/index.js';

const DAMAGE = ['{"cut', 'null', '[null, 7]', '{"metadata": 7}'];

const jsonFilesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.json'))
    .map((name) => join(folder, name));

async function linkedComponent() {
  const box = await createSandbox();
  const backend = box.component('backend');
  await Promise.all([box.writeApp(), backend.writeApp()]);
  await backend.ok('push');
  await box.ok('link backend');
  await box.ok('push');
  return box;
}

test('a damaged annotation is named with what to do, and the component can be deleted', async () => {
  const box = await linkedComponent();
  const files = jsonFilesIn(join(box.home, '.odo/platforms')).filter((file) => /objects.*sample/.test(file));
  for (const [annotation, command] of [
    ['odo.dev/objects', 'push'],
    ['odo.dev/urls', 'url list'],
    ['odo.dev/link', 'describe binding'],
  ]) {
    const file = files.find((each) => JSON.parse(box.read(each)).metadata.annotations?.[annotation]);
    const object = JSON.parse(box.read(file));
    for (const damage of DAMAGE) {
      object.metadata.annotations[annotation] = damage;
      box.write({ [file]: JSON.stringify(object) });
      const { stderr } = await box.odo(command);
      expect(stderr, damage).toMatch(
        new RegExp(`annotation ${annotation} of \\w+ ".*" is damaged.*\n.*Correct or remove it`),
      );
    }
  }
  expect((await box.ok('delete -f')).stderr).toMatch(/odo.dev\/objects .* is damaged.*\n.*may be left/);
  expect(files.filter((file) => box.exists(file))).toEqual([]);
});

test("damaged files in the folder's .odo are made again", async () => {
  const box = await createSandbox();
  await box.writeApp();
  await box.ok('push');
  for (const [index, damage] of [...DAMAGE, '{"Files": 7, "pushedAs": 7}'].entries()) {
    for (const file of jsonFilesIn(box.path('.odo'))) box.write({ [file]: damage });
    box.setMessage(`edit ${index}`);
    await box.ok('push');
    await expect.poll(() => box.get('/')).toBe(`edit ${index}`);
  }
  await box.ok('delete -f');
});

test("a damaged file of the platform's store is named, and a delete removes the rest", async () => {
  const box = await createSandbox();
  await box.writeApp();
  await box.ok('push');
  const file = jsonFilesIn(join(box.home, '.odo/platforms')).find((each) => each.includes('/Service/'));
  for (const damage of DAMAGE) {
    box.write({ [file]: damage });
    expect((await box.odo('push')).stderr, damage).toMatch(/\.json is damaged\.\n.*Delete that file/);
  }
  expect((await box.ok('delete -f')).stderr.split(`${file} is damaged`)).toHaveLength(2);
  box.remove(file);
  expect(await box.leftovers()).toEqual([]);
});

test.each([
  ['/Deployment/', 'delete -f'],
  ['/pod.json', 'app delete app -f'],
])('with damage in %s, `odo %s` still stops the application', async (part, line) => {
  const box = await createSandbox();
  await box.writeApp();
  await box.ok('push');
  const file = jsonFilesIn(join(box.home, '.odo/platforms')).find((each) => each.includes(part));
  box.write({ [file]: DAMAGE[0] });
  expect((await box.ok(line)).stderr).toContain(`${file} is damaged`);
  expect(await box.leftovers()).toEqual([]);
  await expect(httpGet(`http://127.0.0.1:${box.port}/`)).rejects.toThrow();
});

test('a damaged claim keeps its data', async () => {
  const box = await createSandbox();
  await box.writeApp();
  await box.ok('storage create data --path /projects/data --size 10Mi');
  await box.ok('push');
  await box.ok(['exec', '--', 'sh', '-c', 'echo {} >"$PROJECT_SOURCE/data/upload.json"']);
  const find = (pattern) => jsonFilesIn(join(box.home, '.odo/platforms')).find((each) => pattern.test(each));
  box.write({ [find(/PersistentVolumeClaim\/data/)]: DAMAGE[0] });
  await box.ok('delete -f');
  expect([find(/Deployment/), box.read(find(/claims\/.*upload/))]).toEqual([undefined, '{}\n']);
});
