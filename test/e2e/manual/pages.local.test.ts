import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createSandbox, ROOT } from '../../support/index.js';

const README = join(ROOT, 'README.md');
const PAGES = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const read = (path) => readFileSync(path, 'utf8');
const prose = (path) => read(path).replace(/^```[^]*?^```/gm, '');

test('the README and the help teach the same first path', async () => {
  const box = await createSandbox();
  const { examples } = (await box.ok('--help -o json')).json;
  const block = /^npm install --global[^]*?^```/m.exec(read(README))![0];
  expect(block.match(/^odo \w+/gm)).toEqual(examples.map(({ command }) => command));
});

test('the README lists every page', () => {
  expect(PAGES.filter((name) => !read(README).includes(`(docs/${name})`))).toEqual([]);
});

test('every link between pages leads to a file, and to a heading in it', () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const anchorsOf = (path) => [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
  const broken = [README, ...PAGES.map((name) => join(ROOT, 'docs', name))].flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? resolve(dirname(page), path) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
