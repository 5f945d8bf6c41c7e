import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { noise, spliced } from '../../support/content.js';
import { platform, useSandbox } from '../../support/index.js';
import { containerTree, expectSynced, inContainer } from './trees.js';

const AWKWARD = [
  ...[
    'a b',
    `it's "quoted"`,
    'line\nbreak',
    'ends\n',
    '$(touch pwned)',
    '`id`',
    '-rf',
    '--help/-x',
    '*',
    'back\\slash',
  ],
  ...['pages/[slug].js', 'сервер/日本語 🙂.txt', 'tab\tbed', '%s%n', `${'long-folder/'.repeat(40)}${'n'.repeat(200)}`],
];
const images = { local: ['unused'], podman: ['node-busybox'], cluster: ['node-busybox', 'node-gnu', 'node-no-tar'] };

describe.each(images[platform])('sync to %s', (image) => {
  const box = useSandbox();
  const writeApp = async (attributes?: object) => {
    await box.writeApp({ image });
    // Nothing is started, as only the files matter here.
    const run = `  - id: run\n    attributes: ${JSON.stringify(attributes ?? {})}\n`;
    box.write({
      'devfile.yaml': box.read('devfile.yaml').replace('  - id: run\n', run).replace('node server.js', '"true"'),
    });
  };

  test('awkward names are created, updated and deleted as they are', async () => {
    await writeApp();
    for (const content of ['one', 'two']) {
      box.write(Object.fromEntries(AWKWARD.map((name) => [name, content + name])));
      fs.symlinkSync(`-${AWKWARD.at(-1)}/ü`, box.path(`link-${content}`));
      await box.ok('push');
      await expectSynced(box);
    }
    for (const name of AWKWARD.slice(0, -1)) box.remove(name);
    await box.ok('push');
    await expectSynced(box);
  });

  test('no delete or write goes through a link, and what is in the way is replaced', async () => {
    box.write({ 'lib/gone': '', 'lib/edited': 'old' });
    await box.ok('push');
    const outside = '"$ODO_STATE_DIR/outside"';
    await inContainer(box, `mv lib ${outside} && ln -s ${outside} lib && mkdir -p blocked/deep && touch wall`);
    box.remove('lib/gone');
    box.write({ 'lib/edited': 'new', blocked: 'a file', 'wall/door': '' });
    await box.ok('push');
    expect(await inContainer(box, `cd ${outside} && echo * && cat edited`)).toBe('edited gone\nold');
    await expectSynced(box);
  });

  test('a small edit arrives as it is, also where the container has a link or a read-only file', async () => {
    box.write({ note: 'old', guarded: 'old' });
    await box.ok('push');
    // The longer one does not fit on the request's line.
    for (const copies of [1, 250]) {
      box.write({ note: `-n %s \\n 'a' "$HOME"\r\n\n`.repeat(copies) });
      await box.ok('push');
      await expectSynced(box);
    }
    await inContainer(box, 'ln -sf "$ODO_STATE_DIR/outside/edited" note && chmod 444 guarded');
    box.write({ note: 'new', guarded: 'new' });
    await box.ok('push');
    expect(await inContainer(box, 'cat "$ODO_STATE_DIR/outside/edited"')).toBe('old');
    await expectSynced(box);
  });

  test('a file is replaced, never written in place, and a lost index sends only what differs', async () => {
    const jar = noise(1_200_000);
    box.write({
      small: 'old',
      'deep/archived': 'old',
      jar,
      ...Object.fromEntries(AWKWARD.map((name) => [name, name])),
    });
    fs.symlinkSync('small', box.path('link'));
    await box.ok('push');
    await inContainer(box, 'ln small deep/archived jar .odo/');
    for (const edit of [{ small: 'new' }, { 'deep/archived': 'né', jar: spliced(jar, 5, 0, 'new') }]) {
      box.write(edit);
      await box.ok('push');
    }
    expect(await inContainer(box, 'cd .odo && cat small archived && wc -c <jar && rm jar')).toMatch(
      /^oldold *1200000$/,
    );
    await expectSynced(box);

    await inContainer(box, `chmod 700 deep small && ln -sf jar link && echo more >>'line\nbreak'`);
    box.remove('.odo/odo-file-index.json');
    expect((await box.ok('push')).stdout).toMatch(/Syncing files: line\S+break, link, small \[/);
    await expectSynced(box);
    for (const name of AWKWARD.slice(0, -1)) box.remove(name);
  });

  test('a corrupt, foreign or hostile index causes a full sync, with deletions', async () => {
    const path = '.odo/odo-file-index.json';
    const spoilers = [
      (text: string) => text.slice(0, 99),
      (text: string) => text.replace(/"Token":"[^"]*"/, '"Token":"9-elsewhere"'),
      (text: string) => text.replace('"server.js"', '"../server.js"'),
    ];
    for (const [n, spoil] of spoilers.entries()) {
      box.write({ [path]: spoil(box.read(path)) });
      fs.renameSync(box.path(n === 0 ? 'blocked' : `moved-${n - 1}`), box.path(`moved-${n}`));
      await inContainer(box, 'echo tampered >server.js');
      await box.ok('push');
      await expectSynced(box);
    }
  });

  test('two pushes at once both succeed', async () => {
    for (let n = 0; n < 100; n++) box.write({ [`many/${n}`]: String(n) });
    await Promise.all([box.ok('push'), box.ok('push')]);
    await expectSynced(box);
  });

  test('--ignore replaces the ignore files', async () => {
    box.write({ '.gitignore': '.odo\nwanted\n', wanted: '' });
    await box.ok('push --ignore many,*.tmp');
    const paths = Object.keys(await containerTree(box));
    expect(paths).toContain('wanted');
    expect(paths).not.toContain('many');
  });

  test('dev.odo.push.path sends only what it names, to its place', async () => {
    box.write({ '.gitignore': '.odo\ntarget\n', 'target/app-1.jar': '', 'target/junk': '', 'web/css/a.css': '' });
    await writeApp({ 'dev.odo.push.path:target/*.jar': 'deploy', 'dev.odo.push.path:web': 'static/www' });
    await box.ok('push');
    const files = Object.entries(await containerTree(box)).filter(([, what]) => !what.startsWith('folder'));
    expect(files.map(([path]) => path).sort()).toEqual(['deploy/app-1.jar', 'static/www/css/a.css']);

    await writeApp({ 'dev.odo.push.path:absent': 'x' });
    expect((await box.odo('push')).stderr).toContain('Nothing matches "absent"');
  });
});
