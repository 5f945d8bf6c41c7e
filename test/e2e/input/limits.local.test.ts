import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, symlinkSync, truncateSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, test } from 'vitest';
import { CLI, createSandbox } from '../../support/index.js';

/** Whatever is not refused in time overruns this heap, and odo dies without a message. */
const CAPPED = { env: { NODE_OPTIONS: '--max-old-space-size=128' } };

async function expectRefusal(box, command, message) {
  const { code, output } = await box.odo(command, CAPPED);
  expect([code, output], command).toEqual([1, expect.stringMatching(message)]);
}

describe('an input file without end', () => {
  test.for([
    ['devfile.yaml', 'validate devfile.yaml'],
    ['.env', 'push --dry-run'],
    ['vars', 'push --dry-run --var-file vars'],
    ['manifest.yaml', 'validate'],
    ['kubeconfig', 'project list --platform cluster --kubeconfig kubeconfig'],
    ['.odo/env/env.yaml', 'env view'],
    ['../home/.odo/preference.yaml', 'preference view'],
  ])('%s', async ([file, command]) => {
    const box = await createSandbox();
    await box.writeApp({ components: [{ name: 'manifest', kubernetes: { uri: 'manifest.yaml' } }] });
    box.write({ '.env': '', 'manifest.yaml': '' });
    await box.ok('config set --env-from-file .env');
    box.write({ [file]: '' });
    truncateSync(box.path(file), 2 ** 32);
    await expectRefusal(box, command, /is larger than \d+ MiB/);
    rmSync(box.path(file));
    execFileSync('mkfifo', [box.path(file)]);
    await expectRefusal(box, command, /is a pipe that no program writes to/);
    rmSync(box.path(file));
    symlinkSync('/dev/zero', box.path(file));
    await expectRefusal(box, command, /is a device|link/);
  });

  test('a pipe is read if it ends, and so is the null device', async () => {
    const box = await createSandbox();
    await box.writeApp({ image: '{{IMAGE}}' });
    const flatten = (source) =>
      box.spawn(['bash', '-c', `"$0" "$1" utils flatten --var-file ${source}`, process.execPath, CLI], CAPPED).exited;
    expect((await flatten('<(sleep 0.2; echo IMAGE=piped)')).stdout).toContain('image: piped');
    expect((await flatten('/dev/null')).code).toBe(0);
    expect((await flatten('<(yes)')).stderr).toContain('is larger than 10 MiB');
  });
});

const LARGE = 'x'.repeat(100_000);
const manifest = (inlined) => ({ components: [{ name: 'manifest', kubernetes: { inlined } }] });
const ALIASES = `apiVersion: v1\nkind: A\nmetadata: {name: a}\na: &a [${Array(300).fill('{}')}]\nb: [${Array(300).fill('*a')}]\n`;
const composites = Array.from({ length: 40 }, (_, level) => ({
  id: `level${level}`,
  composite: { commands: Array(2).fill(level ? `level${level - 1}` : 'run') },
}));

test.for([
  [
    'a variable',
    { run: '{{V}}'.repeat(50_000), rest: { variables: { V: LARGE } } },
    /devfile\.yaml:\d+.*expand to more than 10 MiB/,
  ],
  ['aliases over many documents', manifest(Array(200).fill(ALIASES).join('---\n')), /aliases expand to more than/],
  [
    'a long key in aliases',
    manifest(`a: &a\n  ? ${LARGE}\n  : 1\nb: [${Array(9000).fill('*a')}]`),
    /aliases expand to more than/,
  ],
  [
    'tiny values',
    { components: [{ name: 'manifest', kubernetes: { uri: 'tiny.yaml' } }] },
    /more than 2000000 YAML tokens/,
  ],
  ['composite commands', { commands: composites }, /run at most 10000 commands/],
  [
    'one file named many times',
    {
      components: Array.from({ length: 500 }, (_, index) => ({ name: `m${index}`, kubernetes: { uri: 'large.yaml' } })),
    },
    /come to more than 20 MiB/,
  ],
])('an expansion of %s is refused', async ([, options, message]) => {
  const box = await createSandbox();
  await box.writeApp(options);
  box.write({ 'large.yaml': `# ${LARGE.repeat(20)}`, 'tiny.yaml': `[${'1,'.repeat(2_000_000)}]` });
  await expectRefusal(box, 'push --dry-run', message);
});

test('a parent that is downloaded without end is refused', async () => {
  const server = createServer((_, response) => {
    const write = () => response.write(LARGE);
    response.on('drain', write);
    write();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const box = await createSandbox();
  box.defer(() => server.close());
  await box.writeApp({ rest: { parent: { uri: `http://127.0.0.1:${server.address().port}/devfile.yaml` } } });
  await expectRefusal(box, 'validate', /is larger than 10 MiB/);
});

describe('a chatty app and a reader that stalls', () => {
  const LINES = 400_000;
  // The lines come to 80 MB, which is more than the heap.
  const SMALL_HEAP = { env: { NODE_OPTIONS: '--max-old-space-size=64' } };

  async function chattyApp() {
    const box = await createSandbox();
    await box.writeApp();
    const chat = `const fs = require('fs');
    const timer = setInterval(() => {
      if (!fs.existsSync(${JSON.stringify(box.path('../go'))})) return;
      clearInterval(timer);
      for (let n = 0; n < ${LINES / 1000}; n++) fs.writeSync(1, ('chat'.padEnd(200, '.') + '\\n').repeat(1000));
      fs.writeFileSync(${JSON.stringify(box.path('../said'))}, '');
    }, 50);`;
    box.write({ 'server.js': box.read('server.js') + chat });
    return box;
  }

  /** Takes at least as long as a watch needs to fill its backlog. */
  const readWholeLog = (box) => box.spawn(['sh', '-c', '"$0" "$1" log | wc -l', process.execPath, CLI]).succeeded();

  /** Counts the lines in place of keeping them. */
  async function stallAndChat(box, program) {
    const seen = { lines: 0 };
    program.child.stdout.removeAllListeners('data').pause();
    program.child.stdout.on('data', (text) => (seen.lines += text.split('\n').length - 1));
    box.write({ '../go': 'go' });
    await expect.poll(() => box.exists('../said')).toBe(true);
    return seen;
  }

  test.for([
    ['watch', 'Watching for changes'],
    ['watch -o json', '"watching"'],
  ])('%s drops lines, counts them, and stops at Ctrl-C', async ([command, ready]) => {
    const box = await chattyApp();
    const watch = box.start(command, SMALL_HEAP);
    await watch.waitFor(ready);
    await stallAndChat(box, watch);
    await readWholeLog(box);
    const exited = new Promise((resolve) => watch.child.on('exit', resolve));
    watch.child.kill('SIGINT');
    expect(await exited).toBe(0);
    await expect.poll(() => watch.stderr).toMatch(/Dropped \d+ log lines/);
  });

  test('the lines that watch prints and those that it reports as dropped add up', async () => {
    const box = await chattyApp();
    const watch = box.start('watch', SMALL_HEAP);
    await watch.waitFor('Watching for changes');
    await expect.poll(() => watch.stdout).toContain('listening');
    const seen = await stallAndChat(box, watch);
    await readWholeLog(box);
    watch.child.stdout.resume();
    await watch.waitFor('Dropped');
    const dropped = () =>
      [...watch.stderr.matchAll(/Dropped (\d+)/g)].reduce((sum, [, count]) => sum + Number(count), 0);
    await expect.poll(() => seen.lines + dropped()).toBeGreaterThanOrEqual(LINES);
    expect(seen.lines + dropped()).toBeLessThan(LINES + 20);
  });

  test('logs -f waits for its reader and loses nothing, and Ctrl-C ends the wait', async () => {
    const box = await chattyApp();
    await box.ok('push');
    const [patient, interrupted] = [box.start('logs -f', SMALL_HEAP), box.start('logs -f -o json', SMALL_HEAP)];
    await Promise.all([patient.waitFor('listening'), interrupted.waitFor('listening')]);
    interrupted.child.stdout.pause();
    const seen = await stallAndChat(box, patient);
    patient.child.stdout.resume();
    await expect.poll(() => seen.lines).toBe(LINES);
    expect(patient.stderr).toBe('');
    const exited = new Promise((resolve) => interrupted.child.on('exit', resolve));
    interrupted.child.kill('SIGINT');
    expect(await exited).toBe(0);
  });
});
