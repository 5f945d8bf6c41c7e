import { hash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { httpGet, useSandbox } from '../../support/index.js';
import { expectSynced, inContainer, startWatch, syncsIn } from './trees.js';

const box = useSandbox();

beforeAll(async () => {
  await box.writeApp();
  expect((await box.odo('exec -- true')).stderr).toContain('Run `odo push` first');
  await box.ok('push');
});

test('exec passes words, both outputs and the status', async () => {
  const argv = ['exec', '--', 'sh', '-c', 'printf "%s" "$1"; echo warned >&2; exit 42', 'sh', '$(id) "a b"'];
  expect(await box.odo(argv)).toMatchObject({ code: 42, stdout: '$(id) "a b"', stderr: 'warned\n' });
  expect((await box.odo(['-o', 'json', ...argv])).json).toMatchObject({ exitCode: 42, stderr: 'warned\n' });
  expect((await box.odo('exec -- no-such-program')).code).toBe(127);
});

test('exec delivers all input to a program that has redirected its output', async () => {
  const stdin = randomBytes(8_000_000);
  await box.ok(['exec', '--', 'sh', '-c', 'exec cat >"$ODO_STATE_DIR/dump"'], { stdin });
  const sum = `console.log(crypto.hash('md5', fs.readFileSync(process.env.ODO_STATE_DIR + '/dump')))`;
  expect((await box.ok(['exec', '--', 'node', '-e', sum])).stdout.trim()).toBe(hash('md5', stdin));
});

test('exec ends with its program, though its own input stays open', async () => {
  expect((await box.start('exec -- echo done').exited).stdout).toBe('done\n');
});

test('exec gives the output and the status of a program that leaves its input unread', async () => {
  const stdin = Buffer.alloc(20_000_000, 'line\n');
  // The program's end races with the input that is on its way.
  for (let run = 0; run < 5; run++) {
    const result = await box.odo(['exec', '--', 'sh', '-c', 'head -n 1; printf warned >&2; exit 3'], { stdin });
    expect(result).toMatchObject({ code: 3, stdout: 'line\n', stderr: 'warned' });
  }
});

test('exec gives a terminal when it has one', async () => {
  const shell = box.terminal([
    'exec',
    '--',
    'sh',
    '-c',
    'test -t 0 && echo ready; read -r word; echo "got $word"; exit 5',
  ]);
  await shell.waitFor('ready');
  shell.write('typed\r');
  await shell.waitFor('got typed');
  expect((await shell.exited).code).toBe(5);
});

test('an interrupted exec stops its program', async () => {
  const running = box.start(['exec', '--', 'sh', '-c', 'echo "pid $$"; exec sleep 600']);
  const [, pid] = await running.waitFor(/pid (\d+)\n/);
  expect((await running.stop()).code).toBe(1);
  expect(await inContainer(box, `cat /proc/${pid}/cmdline 2>/dev/null; true`)).toBe('');
});

test('pull copies generated files, and they are no change to push', async () => {
  await inContainer(
    box,
    'mkdir -p db/migrations && echo 1 >"db/migrations/0 1.sql" && echo l >lock && chmod 755 lock && ln -s lock alias',
  );
  expect((await box.ok('pull lock alias db/migrations -o json')).json.files).toEqual([
    'lock',
    'alias',
    'db/migrations/0 1.sql',
  ]);
  await expectSynced(box);
  expect((await box.ok('push')).stdout).toContain('No changes');
});

test('a pull under watch causes no push', async () => {
  const { watch, url } = await startWatch(box);
  await inContainer(box, 'echo newer >lock');
  await box.ok('pull lock');
  expect(box.read('lock')).toBe('newer\n');
  box.setMessage('after');
  await expect.poll(() => httpGet(url)).toBe('after');
  expect(syncsIn((await watch.stop()).stdout)).toHaveLength(1);
});

test('pull loses no edit and stays in the project', async () => {
  box.write({ lock: 'mine' });
  expect((await box.odo('pull lock')).stderr).toContain('--force');
  expect((await box.odo('pull -f lock missing')).stderr).toContain('missing');
  expect(box.read('lock')).toBe('mine');
  await box.ok('pull -f lock');
  expect(box.read('lock')).toBe('newer\n');

  expect((await box.odo('pull ../outside')).stderr).toContain("outside the component's folder");
  await inContainer(box, 'mkdir out && echo x >out/file');
  fs.symlinkSync(box.home, box.path('out'));
  expect((await box.odo('pull -f out/file')).stderr).toContain('out is not a folder here');
  expect(fs.existsSync(`${box.home}/file`)).toBe(false);
});

test('pull asks about a file that no push sends, if it differs', async () => {
  box.remove('out');
  box.write({ '.odoignore': '*.sqlite3\n', 'db.sqlite3': 'local rows\n', 'same.sqlite3': 'same\n' });
  await box.ok('push');
  await inContainer(box, 'echo remote rows >db.sqlite3; echo same >same.sqlite3');
  expect((await box.odo('pull .')).stderr).toContain('not pushed, in db.sqlite3?');
  expect(box.read('db.sqlite3')).toBe('local rows\n');

  const mapped = '- id: run\n    attributes: {"dev.odo.push.path:server.js": server.js}';
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('- id: run', mapped), notes: 'mine\n' });
  await box.ok('push');
  await inContainer(box, 'echo theirs >notes');
  expect((await box.odo('pull notes')).stderr).toContain('not pushed, in notes?');
  expect(box.read('notes')).toBe('mine\n');
});

test("pull asks before it brings back another folder's push", async () => {
  const other = box.component('other');
  other.write({ 'devfile.yaml': box.read('devfile.yaml'), 'server.js': '// theirs\n' + box.read('server.js') });
  await other.ok('push');
  expect((await box.odo('pull server.js')).stderr).toContain('not pushed, in server.js?');
});
