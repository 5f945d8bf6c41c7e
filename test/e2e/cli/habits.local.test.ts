import { chownSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createSandbox, devfile, useSandbox } from '../../support/index.js';

const nameIn = async (project, cwd = '.') => (await project.ok('component get -q', { cwd })).stdout.trim();

describe('the words of other tools', () => {
  const box = useSandbox();

  test.each([
    ['up -d', '`odo dev` runs the component'],
    ['down', '`odo delete` removes'],
    ['shell', '`odo exec` opens a shell'],
    ['restart', '`odo push --force-build`'],
    ['port-forward svc/web 8080:80', '--port-forward LOCAL:PORT'],
    ['list -n shop', 'Use --project NAME.'],
    ['-n shop list', 'Use --project NAME.'],
    ['describe component -n shop', 'Use --namespace NAME.'],
    ['push --namespace=shop', 'Use --project NAME.'],
    ['logs -n 5', '--tail LINES'],
    ['exec -it -- sh', 'No flag is needed'],
    ['exec ls', '`odo exec -- COMMAND`'],
    ['dev -d', '`odo push` starts'],
  ])('odo %s points to ours', async (line, pointer) => {
    const { code, stdout, stderr } = await box.odo(line);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toContain(pointer);
    expect(stderr).not.toContain('Did you mean');
  });
});

describe('finding the component', () => {
  test('commands work from a subfolder, and paths start there', async () => {
    const box = await createSandbox();
    await box.writeApp();
    box.write({ 'src/deep/local.env': 'COLOUR=teal\n' });
    const cwd = 'src/deep';
    expect(await nameIn(box, cwd)).toBe('sample');
    await box.ok('validate', { cwd });
    await box.ok('config set --env-from-file local.env', { cwd });
    expect((await box.ok('push', { cwd })).stderr).toBe(`Using the component "sample" in ${box.dir}\n`);
    expect(await box.get('/env/COLOUR')).toBe('teal');
    expect((await box.ok('describe -o json', { cwd })).stderr).toBe('');

    await box.ok(['exec', '--', 'sh', '-c', 'echo inner >src/deep/made; echo outer >made'], { cwd });
    await box.ok('pull made', { cwd });
    expect([box.read('src/deep/made'), box.exists('made')]).toEqual(['inner\n', false]);
    await box.ok('pull ../../made', { cwd });
    expect(box.read('made')).toBe('outer\n');
    expect(box.exists('src/deep/.odo')).toBe(false);

    for (const line of ['delete -f', 'delete --all -f', 'delete component -f', 'app delete -f', 'deploy delete']) {
      const { code, stderr } = await box.odo(line, { cwd });
      expect(code).toBe(1);
      expect(stderr).toContain(`inside the one in ${box.dir}, which was not deleted`);
    }
    expect(await box.get()).toBe('hello');
    const asked = box.terminal('delete', { cwd });
    await asked.waitFor(`Using the component "sample" in ${box.dir}`);
    await asked.waitFor(/Delete .*sample/);
    asked.write('y');
    await asked.succeeded();
    await expect.poll(() => box.leftovers()).toEqual([]);
  });

  test('create and init make a new component in the subfolder, and --all looks below it', async () => {
    const box = await createSandbox();
    await box.writeApp();
    box.write({ 'parts/api/main.py': '', 'parts/web/server.js': '', 'docs/index.md': '' });
    await box.ok('create python api', { cwd: 'parts/api' });
    await box.ok('init --name web --devfile nodejs', { cwd: 'parts/web' });
    expect([await nameIn(box, 'parts/api'), await nameIn(box, 'parts/web'), await nameIn(box)]).toEqual([
      'api',
      'web',
      'sample',
    ]);
    expect((await box.odo('push --all', { cwd: 'docs' })).stderr).toContain(`no component below ${box.path('docs')}`);

    box.remove('parts/api/devfile.yaml');
    expect((await box.odo('push', { cwd: 'parts/api' })).stderr).toContain(
      `${box.path('parts/api')} holds no component`,
    );
    box.remove('devfile.yaml');
    box.write({ 'parts/api/devfile.yaml': devfile(), 'package.json': '{}' });
    for (const above of [box.start('push'), box.terminal('dev')]) {
      await above.waitFor('There are components in parts/api, parts/web.');
      await above.waitFor('`odo push --all`');
      expect((await above.exited).code).toBe(1);
    }
  });

  test("the search leaves no git repository, and enters neither the home folder nor another user's", async () => {
    const box = await createSandbox();
    await box.writeApp();
    box.write({
      'clone/.git': 'gitdir: elsewhere',
      'clone/src/file': '',
      'src/file': '',
      [join(box.home, 'devfile.yaml')]: devfile(),
      [join(box.home, 'notes/file')]: '',
    });
    const finds = async (cwd) => (await box.odo('component get', { cwd })).code === 0;
    const folders = ['src', 'clone', 'clone/src', join(box.home, 'notes'), join(box.home, '.odo')];
    expect(await Promise.all(folders.map(finds))).toEqual([true, false, false, false, false]);
    expect((await box.odo('component get --context src')).code).toBe(1);
    // Only root can give a file away.
    for (const path of process.geteuid() === 0 ? [box.path('devfile.yaml'), box.dir] : []) {
      chownSync(path, 12345, 12345);
      expect(await finds('src')).toBe(false);
      chownSync(path, 0, 0);
    }
  });
});

test("a command that names another component works whatever this folder's devfile holds", async () => {
  const box = await createSandbox({ name: 'api' });
  await box.writeApp();
  await box.ok('push --project shop');
  const here = box.component('web');
  const check = async (lines, flags = '') => {
    for (const line of lines) expect((await here.ok(`${line} ${flags}`)).stdout, line).toMatch(/api|listening|http/);
  };
  const named = ['describe api', 'describe component --name api', 'status api', 'log api', 'logs api', 'list'];
  here.write({ 'devfile.yaml': 'components: [', '.odo/env/env.yaml': 'ComponentSettings: {Name: web, Project: shop}' });
  await check([...named, 'url list --component api', 'list component']);
  expect((await here.odo('describe')).code).toBe(1);
  here.remove('devfile.yaml');
  await check(['describe api', 'describe component --name api']);

  here.remove('.odo');
  here.write({ 'devfile.yaml': 'schemaVersion: 9' });
  await check(['describe api', 'status api', 'delete api -f'], '--project shop');
  await expect.poll(() => box.leftovers()).toEqual([]);
});

test("a devfile with no name takes the project's, until the folder is pushed", async () => {
  const box = await createSandbox({ name: 'folder' });
  await box.writeApp({ rest: { metadata: {} } });
  expect(await nameIn(box)).toBe('folder');
  box.write({ 'package.json': '{"author": {"name": "Ada"}, "name": "@shop/Web_App"}' });
  expect(await nameIn(box)).toBe('web-app');
  await box.ok('push');
  box.write({ 'package.json': '{"name": "renamed"}' });
  expect(await nameIn(box)).toBe('web-app');

  const other = box.component('other');
  other.write({ 'devfile.yaml': box.read('devfile.yaml'), 'go.mod': 'module example.test/orders/v2\n' });
  expect(await nameIn(other)).toBe('orders');
  other.write({ '.odo/env/env.yaml': 'ComponentSettings: {RunMode: run}' });
  expect(await nameIn(other)).toBe('other');
});
