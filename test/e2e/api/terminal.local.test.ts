import * as fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import xterm from '@xterm/headless';
import { expect, test } from 'vitest';
import { createSandbox, type Sandbox } from '../../support/index.js';
import { clientsOf } from './clients.js';

/** Runs odo in a terminal, and keeps what a real terminal emulator makes of its output. */
function onScreen(box: Sandbox, words: string, options: object) {
  const program = box.terminal(words, { ...options, columns: 100, rows: 20 });
  const terminal = new xterm.Terminal({ cols: 100, rows: 20, scrollback: 5000, allowProposedApi: true });
  program.child.stdout.on('data', (text) => terminal.write(text));
  return {
    program,
    /** Also those that have scrolled away. */
    async lines() {
      await new Promise((resolve) => terminal.write('', resolve));
      const buffer = terminal.buffer.active;
      const all = Array.from({ length: buffer.length }, (_, row) => buffer.getLine(row).translateToString(true));
      return all.filter((line) => line.trim());
    },
    async resize(columns: number, rows: number) {
      terminal.resize(columns, rows);
      const { pid } = JSON.parse(box.read('.odo/devstate.json'));
      const script = `stty cols ${columns} rows ${rows} <"/dev/$(ps -o tty= -p ${pid} | tr -d ' ')"`;
      await box.spawn(['sh', '-c', script], { stdin: '' }).succeeded();
    },
  };
}

/** A program for `BROWSER` that notes its arguments. */
function browserIn(box: Sandbox) {
  const [program, notes] = [box.path('../browser'), box.path('../opened')];
  fs.writeFileSync(program, `#!/bin/sh\necho "$@" >>'${notes}'\n`, { mode: 0o755 });
  return { env: { BROWSER: program }, opened: () => (fs.existsSync(notes) ? fs.readFileSync(notes, 'utf8') : '') };
}

const isLiveLine = (line: string) => /^ [✓✗•!-] {2}(api|web) /.test(line);

test('--all ends with a live line for each component, whatever scrolls by and however wide the terminal is', async () => {
  const web = await createSandbox({ name: 'web' });
  const api = web.component('api');
  await Promise.all([web.writeApp(), api.writeApp()]);
  const browser = browserIn(web);
  const { program, lines, resize } = onScreen(web, 'watch --all --random-ports', { cwd: '..', env: browser.env });
  /** The live lines are the last ones, and no earlier copy is left above them. */
  const expectLive = (...patterns: RegExp[]) =>
    expect
      .poll(async () => {
        const all = await lines();
        return all.slice(all.findIndex(isLiveLine));
      })
      .toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
  const serving = (name: string, save: string) =>
    new RegExp(`^ ✓  ${name}  serving  http://localhost:\\d+  \\d\\d:\\d\\d:\\d\\d ${save} \\[[\\d.]+m?s\\]$`);
  await program.waitFor('Waiting for something to change in api, web');
  await expectLive(serving('api', 'started'), serving('web', 'started'));

  web.write({ 'server.js': 'for (let n = 1; n <= 300; n++) console.log("line", n); process.exitCode = 1' });
  await expectLive(/^ ✗ {2}web {2}crashed .* The command "run" ended with status 1\.$/, /^ ✓ {2}api/);
  const logged = async () => (await lines()).flatMap((line) => /^\[web\] runtime: line (\d+)$/.exec(line)?.[1] ?? []);
  await expect
    .poll(async () => (await logged()).slice(0, 300))
    .toEqual(Array.from({ length: 300 }, (_, index) => String(index + 1)));
  web.setMessage('mended');
  api.write({ '日本語のファイル.txt': '' });
  await expectLive(serving('api', '日本語のファイル.txt'), serving('web', 'server.js'));

  await resize(60, 20);
  await expectLive(/^ ✓ {2}api .*:\d\d 日本語…$/, /^ ✓ {2}web .*:\d\d server\.…$/);
  await resize(30, 20);
  await expectLive(/^ ✓ {2}api {2}serving {2}\d\d:\d\d:\d\d …$/, /^ ✓ {2}web {2}serving {2}\d\d/);
  await resize(100, 20);
  await expectLive(serving('api', '.+'), serving('web', 'server.js'));

  expect(fs.readdirSync(web.path('.odo')).join()).not.toContain('api-token');
  program.write('u');
  const [link, port, token] = await program.waitFor(/http:\/\/127\.0\.0\.1:(\d+)\/#token=([\w-]{43})/);
  const { components } = (await clientsOf(web, port, token).rest('GET', '/overview')).body;
  expect(components[1].saves.map(({ outcome }) => outcome).join()).toMatch(/^served,.*failed,.*served$/);
  expect(JSON.parse(web.read('.odo/devstate.json')).apiServerPort).toBe(Number(port));
  await expect.poll(browser.opened).toMatch(/^file:.*\.html\n$/);
  expect(browser.opened()).not.toContain(token);
  expect(fs.readFileSync(fileURLToPath(browser.opened().trim()), 'utf8')).toContain(link);

  program.write('\x03');
  expect((await program.exited).code).toBe(0);
  expect((await lines()).filter(isLiveLine)).toEqual([]);
});

test('--ui opens the browser from a terminal, but with -o json only says where the dashboard is', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const { env, opened } = browserIn(box);
  const json = box.terminal('watch --ui --random-ports -o json', { env });
  const { dashboard } = JSON.parse((await json.waitFor(/\{"dashboard":.*\}/))[0]);
  const { port } = new URL(dashboard.url);
  expect(dashboard).toMatchObject({ url: `http://127.0.0.1:${port}/`, tokenFile: box.path(`.odo/api-token.${port}`) });
  const token = box.read(dashboard.tokenFile);
  await json.waitFor('"watching"');
  json.write('\x03');
  expect((await json.succeeded()).output).not.toContain(token);
  expect(opened()).toBe('');

  const watch = box.terminal('watch --ui --random-ports', { env });
  await watch.waitFor(/Dashboard at http:\S+#token=/);
  await expect.poll(opened).toMatch(/dashboard\.\d+\.html/);
  watch.write('\x03');
  await watch.succeeded();

  expect(await box.odo('dev --ui --api-server=false')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--ui needs the control API'),
  });
});
