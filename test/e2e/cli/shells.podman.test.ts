// Here, and not among the local tests, because it needs zsh and fish, and those need Node alone.
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { inTerminal } from '../../support/program.js';
import { CLI } from '../../support/project.js';

const box = useSandbox({ platform: 'local' });

beforeAll(async () => {
  await box.writeApp({ build: 'true' });
  mkdirSync(box.path('../bin'));
  symlinkSync(CLI, box.path('../bin/odo'));
  box.env.PATH = `${box.path('../bin')}:${dirname(process.execPath)}:${box.env.PATH}`;
  box.write({
    'my app/file': '',
    '.odo/env/env.yaml': 'ComponentSettings:\n  Name: sample\n  Project: team\n  AppName: shop\n',
    '../home/.bashrc': `PS1='ready> '; odo() { if [ "$1" = completion ]; then command odo "$@"; else printf '<%s>' "$@"; echo; fi; }\n`,
    '../home/.zshrc': `PS1='ready> '; odo() { if [ "$1" = completion ]; then command odo "$@"; else printf '<%s>' "$@"; echo; fi; }\n`,
    '../home/.config/fish/config.fish': '',
  });
  await box.ok('--complete -y');
});

// Enter follows Tab at once, and the function `odo` above shows the words that the line had come to hold.
const KEYSTROKES = [
  ['odo stor\tcr\t', '<storage><create>'],
  ['odo push --force-b\t--platform=pod\t', '<push><--force-build><--platform=podman>'],
  ['odo push --context my\t', /<push><--context><my app\/?>/],
];

test.each(['bash', 'zsh'])('Tab completes in %s', async (shell) => {
  const terminal = box.spawn(inTerminal([shell, '-i']), { env: { TERM: 'xterm', SHELL: '/bin/sh' } });
  for (const [keys, words] of KEYSTROKES) {
    await terminal.waitFor('ready> ');
    terminal.write(`${keys}\r`);
    await terminal.waitFor(words);
  }
  // A live value has a deadline, which a busy machine can miss.
  const completeCommandId = async () => {
    await terminal.waitFor('ready> ');
    terminal.write('odo run bu\t\r');
    return (await terminal.waitFor(/<run><(\w+)>/))[1];
  };
  await expect.poll(completeCommandId).toBe('build');
});

test('bash completes with `complete -C` alone', async () => {
  const terminal = box.spawn(inTerminal(['bash', '-i']), { env: { TERM: 'xterm', SHELL: '/bin/sh' } });
  await terminal.waitFor('ready> ');
  terminal.write(`complete -o nospace -C ${box.path('../bin/odo')} odo\r`);
  await terminal.waitFor('ready> ');
  terminal.write('odo url del\t\r');
  expect((await terminal.waitFor(/<url><(\w+)>/))[1]).toBe('delete');
});

test.each([
  ['odo stor', "storage\tManage the component's volumes\n"],
  ['odo push --platform=pod', '--platform=podman\n'],
  ['odo push --context my', 'my app/\tDirectory\n'],
  ['odo run ', 'build\nrun\n'],
])('fish completes %s', async (line, expected) => {
  const completeInFish = async () =>
    (await box.spawn(['fish', '-c', `complete -C '${line}'`], { stdin: '' }).succeeded()).stdout;
  await expect.poll(completeInFish).toBe(expected);
});

test.each([
  ['bash', 'echo "${PS1@P}"'],
  ['zsh', 'print -P "$PS1"'],
])('the prompt of %s shows the component', async (shell, show) => {
  const load = `source <(command odo utils terminal ${shell})`;
  const script = `PS1='> '; ${load}; ${load}; ${show}; cd ..; ${show}`;
  expect((await box.spawn([shell, '-c', script], { stdin: '' }).succeeded()).stdout).toBe(
    '[team/shop/sample] > \n> \n',
  );
});
