import { beforeEach, describe, expect, test, vi } from 'vitest';
import { matcherFor } from '../../../src/dashboard/log/filter.js';
import { Layout } from '../../../src/dashboard/log/layout.js';
import { isWebAddress, stretchesOf } from '../../../src/dashboard/log/pieces.js';
import { KEPT_CHARACTERS, KEPT_LINES, LogStore } from '../../../src/dashboard/log/store.js';

let frames;
beforeEach(() => {
  frames = [];
  vi.stubGlobal('requestAnimationFrame', (callback) => frames.push(callback));
});

const add = (store, text, rest = {}) => store.add({ time: 0, source: 'container', name: 'runtime', text, ...rest });
const shown = (store) => {
  for (const callback of frames.splice(0)) callback();
  return store.lines.value;
};
const texts = (lines) => lines.map(({ plain }) => plain);

describe('the store', () => {
  test('keeps the newest lines, and draws once for a burst', () => {
    const store = new LogStore();
    for (let n = 1; n <= KEPT_LINES + 5; n++) add(store, `line ${n}`);
    expect(frames).toHaveLength(1);
    const lines = shown(store);
    expect([lines.length, lines[0].text, lines.at(-1).text]).toEqual([KEPT_LINES, 'line 6', `line ${KEPT_LINES + 5}`]);
  });

  test('keeps fewer lines when they are long', () => {
    const store = new LogStore();
    for (let n = 0; n < 500; n++) add(store, 'x'.repeat(60_000));
    expect(shown(store)).toHaveLength(KEPT_CHARACTERS / 60_000);
  });

  test('drops lines in a hidden tab too, which gets no frames', () => {
    const store = new LogStore();
    for (let n = 0; n < 3 * KEPT_LINES; n++) add(store, 'x');
    expect(store['kept'].length).toBeLessThanOrEqual(1.25 * KEPT_LINES);
  });

  test('notes a gap once, and only after a line', () => {
    const store = new LogStore();
    store.noteGap();
    add(store, 'before');
    store.noteGap();
    store.noteGap();
    expect(texts(shown(store))).toEqual(['before', expect.stringContaining('missing')]);
    expect(matcherFor({ level: 'error' })(shown(store))).toHaveLength(1);
  });
});

describe('a filter', () => {
  test.each([
    [{ search: 'A.B' }, ['a.b']],
    [{ search: 'red text' }, ['red text']],
    [{ search: '31m' }, []],
    [{ search: '(' }, ['axb (']],
    [{ level: 'error' }, ['red text']],
    [{ level: 'warning' }, ['axb (', 'red text']],
    [{ level: 'info' }, ['a.b', 'axb (', 'red text']],
    [{ operationId: '7' }, ['noise']],
    [{ search: 'a', level: 'warning' }, ['axb (']],
  ])('%j', (filter, expected) => {
    const store = new LogStore();
    add(store, 'a.b');
    add(store, 'axb (', { level: 'warning' });
    add(store, '\x1b[31mred\x1b[0m text', { level: 'error' });
    add(store, 'noise', { level: 'debug', source: 'command', operationId: '7' });
    expect(texts(matcherFor(filter)(shown(store)))).toEqual(expected);
  });

  test('tells a container from a command of the same name', () => {
    const store = new LogStore();
    add(store, 'container');
    add(store, 'command', { source: 'command' });
    expect(texts(matcherFor({ origin: store.origins.value[1] })(shown(store)))).toEqual(['command']);
  });

  test('gains new lines and loses dropped ones', () => {
    const store = new LogStore();
    const matching = matcherFor({ search: 'hit' });
    add(store, 'hit 1');
    expect(texts(matching(shown(store)))).toEqual(['hit 1']);
    add(store, 'hit 2');
    expect(texts(matching(shown(store)))).toEqual(['hit 1', 'hit 2']);
    for (let n = 1; n < KEPT_LINES; n++) add(store, 'miss');
    expect(texts(matching(shown(store)))).toEqual(['hit 2']);
  });
});

test('a layout counts the rows of wrapped and empty lines', () => {
  const lines = ['', 'x'.repeat(10), 'x'.repeat(21), 'x'].map((plain) => ({ plain }));
  const layout = new Layout(lines, 10, 20);
  expect([0, 1, 2, 3, 4].map((index) => layout.topOf(index))).toEqual([0, 20, 40, 100, 120]);
  expect([-5, 0, 20, 99, 100, 999].map((y) => layout.indexAt(y))).toEqual([0, 0, 1, 2, 3, 3]);
  expect(new Layout(lines, Infinity, 20).height).toBe(80);
});

describe('pieces', () => {
  const piecesOf = (text, search?) => stretchesOf(text, search).flatMap(({ pieces }) => pieces);

  test.each([
    ['\x1b[31mx', { colour: '187, 0, 0' }],
    ['\x1b[38;5;208mx', { colour: '255, 135, 0' }],
    ['\x1b[1;48;2;1;2;3mx', { background: '1, 2, 3', decorations: ['bold'] }],
    ['\x1b[4:3mx', { colour: undefined }],
    ['\x1b[2Kx', { colour: undefined }],
  ])('%j', (text, style) => expect(piecesOf(text)).toMatchObject([{ text: 'x', ...style }]));

  test.each([
    ['Local: http://localhost:\x1b[1m5173\x1b[22m/ ready', ['http://localhost:5173/']],
    ['See (https://a.test/x?y=1). Or "http://b.test"', ['https://a.test/x?y=1', 'http://b.test']],
    ['javascript:alert(1) data:text/html,x file:///etc/hosts ftp://a.test http://[x', []],
  ])('the links in %j', (text, urls) => expect(stretchesOf(text).flatMap(({ url }) => url ?? [])).toEqual(urls));

  test('only http and https addresses are opened', () => {
    expect(['HTTPS://a.test', 'javascript://http://a', ' http://a', 'http://'].filter(isWebAddress)).toHaveLength(1);
  });

  test('a match may span colours', () => {
    const pieces = piecesOf('a\x1b[31mbc\x1b[0mde', 'CD').map(({ text, isMatch }) => (isMatch ? `[${text}]` : text));
    expect(pieces.join('')).toBe('ab[c][d]e');
  });
});
