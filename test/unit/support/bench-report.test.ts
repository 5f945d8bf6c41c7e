import { expect, test } from 'vitest';
import { markdownTable } from '../../bench/report.js';

test("the benchmark compares medians with the best peer's finished tries, and judges only what it measured", () => {
  const tools = [{ name: 'floor' }, { name: 'ours' }, { name: 'a', isPeer: true }, { name: 'b', isPeer: true }];
  const results = {
    floor: { restart: [50], tree: [800] },
    ours: { restart: [900, 70, 80], tree: [1200], push: [100] },
    a: { restart: [1000] },
    b: { restart: [Infinity, Infinity, 800], tree: [Infinity] },
  };
  expect(markdownTable(tools, results).split('\n').slice(2)).toEqual([
    '| Save → the restarted app answers | 50 ms | 80 ms (70–900) | 1,000 ms | 800 ms; 2 unfinished | 1.6× the floor, 0.1× the best peer | ≤ 0.1× the best peer: met |',
    '| 10,000 new files under watch | 800 ms | 1,200 ms | – | unfinished | 1.5× the floor | ≤ 1.25× the floor: **missed** |',
    '| Push with no change | – | 100 ms | – | – | – | – |',
  ]);
});
