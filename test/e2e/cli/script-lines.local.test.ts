// The lines and keys that scripts for odo 2, odo 3 and our first release wait for.
import { expect, test } from 'vitest';
import { shellQuote } from '../../../src/base/shell.js';
import { CLI, createSandbox } from '../../support/index.js';
import { inTerminal } from '../../support/program.js';

const ODO = [process.execPath, CLI].map(shellQuote).join(' ');

/** A shell line in a pseudo-terminal. */
const inShell = (box, line) => box.spawn(inTerminal(['sh', '-c', line]), { env: { SHELL: '/bin/sh' } });

test("push and watch print odo 2's lines into a pipe, and work them into their own on a terminal", async () => {
  const box = await createSandbox();
  await box.writeApp();
  expect((await box.ok('push')).stdout).toMatch(/✓ {2}Pushed "sample".*\nChanges successfully pushed to component\n$/);
  expect((await box.ok('push')).stdout).toMatch(
    /"sample" is up to date\nNo file changes detected, skipping build\nChanges successfully pushed to component\n$/,
  );
  const onTerminal = async () => (await box.terminal('push').succeeded()).stdout;
  expect(await onTerminal()).toMatch(
    /is up to date\. Changes successfully pushed to component earlier still apply\s*$/,
  );
  box.setMessage('changed');
  expect((await onTerminal()).match(/.*pushed.*/gi)).toEqual([
    expect.stringMatching(/✓.* Changes successfully pushed to component "sample"$/),
  ]);
  expect((await box.ok('push -o json')).stdout).not.toContain('Changes successfully');

  const watch = box.start('watch');
  await watch.waitFor(`Watching for changes in ${box.dir}\nWaiting for something to change in ${box.dir}\n`);
  box.setMessage('edited');
  for (const line of ['Pushing files...', 'Syncing files', 'Waiting for something to change'])
    await watch.waitFor(line);
  await watch.stop();

  const seen = box.terminal('watch');
  await seen.waitFor('Waiting for something to change. Press p to push, or Ctrl-C to stop');
  box.setMessage('again');
  await seen.waitFor('listening: again');
  seen.write('\x03');
  expect((await seen.succeeded()).stdout).not.toMatch(/Pushing files|Waiting for something to change in/);
});

test("dev with its output in a pipe prints odo 3's lines, and takes keys from the terminal", async () => {
  const box = await createSandbox();
  await box.writeApp();
  const dev = inShell(box, `trap 'echo "the script was interrupted"' INT; ${ODO} dev --no-watch --random-ports | cat`);
  await dev.waitFor(/API Server started at http:\/\/localhost:\d+\/api\/v1/);
  await dev.waitFor(/\[p\] - Manually apply local changes\r/);
  await dev.waitFor('[Ctrl+c] - Exit, and remove "sample" from');
  box.setMessage('on request');
  dev.write('p');
  for (const line of ['Pushing files...', 'Syncing files', 'Dev mode']) await dev.waitFor(line);
  await expect.poll(() => box.get()).toBe('on request');
  dev.write('\x03');
  await dev.waitFor('the script was interrupted');
  await dev.exited;
  expect(await box.leftovers()).toEqual([]);
});

test('dev --no-commands --debug needs no debug command, and marks an edit of the devfile', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const dev = box.start('dev --no-commands --debug');
  await dev.waitFor(`Watching for changes in ${box.dir}\n`);
  await dev.waitFor(`Watching for changes in the current directory ${box.dir}\n`);
  await dev.waitFor('[p] - Manually apply local changes (needs a terminal)');
  await dev.waitFor('[Ctrl+c] - Exit');
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('node server.js', 'node ./server.js') });
  await dev.waitFor('Updating Component...');
  await dev.waitFor('Dev mode');
  expect((await dev.stop()).code).toBe(0);
});

test('a composite run command stops at a member that fails', async () => {
  const box = await createSandbox();
  await box.writeApp({
    commands: [
      { id: 'migrate', exec: { component: 'runtime', commandLine: 'exit 3' } },
      { id: 'serve', composite: { commands: ['migrate', 'run'] } },
    ],
  });
  const { code, output } = await box.odo('push --run-command serve');
  expect(code).toBe(1);
  expect(output).toContain('"migrate"');
  expect(output).not.toMatch(/Starting "run"|Changes successfully/);
  const seen = await box.terminal('push --run-command serve').exited;
  expect(seen.code).toBe(1);
  expect(seen.stdout).not.toContain('Changes successfully');
});

test('dev as a background job leaves the terminal alone', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const shell = inShell(
    box,
    `set -m; ${ODO} dev --random-ports >../dev.log 2>&1 & read -r line; echo "read $line"; kill $!; wait $!; echo "status $?"`,
  );
  await expect.poll(() => box.exists('../dev.log') && box.read('../dev.log')).toContain('(needs a terminal)');
  box.setMessage('edited');
  await expect.poll(() => box.get()).toBe('edited');
  shell.write('typed\r');
  await shell.waitFor('read typed');
  await shell.waitFor('status 0');
});

test('dev cleans up and exits with 0 when its terminal closes', async () => {
  const box = await createSandbox();
  await box.writeApp();
  // The shell outlives the terminal to note the status, and passes the hang-up on as a login shell does.
  const shell = inShell(
    box,
    `exec 3<&0; ${ODO} dev <&3 & trap 'kill -HUP $!' HUP; wait $!; wait $!; echo $? >../status`,
  );
  await shell.waitFor(`Watching for changes in the current directory ${box.dir}`);
  await shell.waitFor('[Ctrl+c] - Exit');
  expect(shell.text.match(/Watching for changes|Dev mode|API Server started/g)).toHaveLength(1);
  await shell.destroy();
  await expect.poll(() => box.exists('../status') && box.read('../status')).toBe('0\n');
  expect(await box.leftovers()).toEqual([]);
});
