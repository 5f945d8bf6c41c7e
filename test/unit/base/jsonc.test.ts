import { describe, expect, it } from 'vitest';
import { appendToJsonc, parseJsonc } from '../../../src/base/jsonc.js';

describe('JSON with comments', () => {
  it.each([
    ['{}', '{\n  "list": [\n    2\n  ]\n}'],
    ['{\n  "list": []\n}', '{\n  "list": [\n    2\n  ]\n}'],
    ['{\n  "list": [ // none\n  ]\n}', '{\n  "list": [ // none\n    2\n  ]\n}'],
    ['{\n  "list": [\n    1 // one\n  ]\n}', '{\n  "list": [\n    1, // one\n    2\n  ]\n}'],
    ['{\n\t"list": [\n\t\t1,\n\t],\n}', '{\n\t"list": [\n\t\t1,\n\t\t2,\n\t],\n}'],
    ['{\n  "list": [1 /* one */, ]\n}', '{\n  "list": [1,\n    2 /* one */, ]\n}'],
  ])('takes an item in %j', (before, after) => {
    expect(appendToJsonc(before, 'list', 2)).toBe(after);
  });

  it('refuses endless nesting', () => {
    expect(() => parseJsonc('['.repeat(100_000), 'f')).toThrow(/nested more than 200/);
  });
});
