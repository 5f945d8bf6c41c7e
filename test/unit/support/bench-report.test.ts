import { expect, test } from 'vitest';
import { markdown } from '../../bench/report.js';

const TOOLS = [{ name: 'floor' }, { name: 'ours' }, { name: 'a', isPeer: true }, { name: 'b', isPeer: true }];
const rowsOf = (results) =>
  markdown(TOOLS, { floor: {}, a: {}, b: {}, ...results })
    .trim()
    .split('\n')
    .slice(4);
const thrice = (value) => [value, value, value];

test("the benchmark compares medians with the best peer's finished tries, and judges only what it measured", () => {
  const results = {
    floor: { restart: thrice(80) },
    ours: { restart: thrice(88), push: [100] },
    a: { restart: [1000] },
    b: { restart: [Infinity, Infinity, 800], tree: [Infinity] },
  };
  expect(rowsOf(results)).toEqual([
    '| Save → the restarted app answers | 80 ms (3) | 88 ms (3) | 1,000 ms (1) | 800 ms (1); 2 unfinished | 1.1× the floor (1.1 to 1.1), 0.11× the best peer | ≤ 1.15× the floor: met |',
    '| 10,000 new files | – | – | – | unfinished | – | – |',
    '| Push with no change | – | 100 ms (1) | – | – | – | – |',
  ]);
});

test.each([
  ['met', [100, 105, 110]],
  ['**within noise**', [100, 105, 130]],
  ['**within noise**', [100, 125, 130]],
  ['**missed**', [120, 125, 130]],
  ['**missed**', [100, 100, Infinity]],
  ['met, with too few tries for an interval', [100]],
])('a goal of 1.15× the floor is %s for %j against 100', (verdict, restart) => {
  const [row] = rowsOf({ floor: { restart: thrice(100) }, ours: { restart } });
  expect(row.split(' | ').at(-1)).toBe(`≤ 1.15× the floor: ${verdict} |`);
});

test('samples taken in turns are compared in pairs, so a drift that falls on both sides is no noise', () => {
  const floor = [100, 200, 300, 400, 500];
  const [row] = rowsOf({ floor: { restart: floor }, ours: { restart: floor.map((ms) => ms * 1.1) } });
  expect(row).toContain('1.1× the floor (1.1 to 1.1) | ≤ 1.15× the floor: met');
});
