import { expect, test } from 'vitest';
import { lostFields, shapeOf } from '../../e2e/releases/shape.js';

const RELEASED = { kind: 'List', items: [{ name: 'a', port: 1 }], next: null };

test.each([
  ['other values and added fields', { ...RELEASED, items: [{ name: 'b', port: 2, more: true }] }, []],
  ['a renamed field', { ...RELEASED, items: [{ Name: 'a', port: 1 }] }, ['.items[].name: string']],
  ['another type', { ...RELEASED, items: [{ name: 'a', port: '1' }] }, ['.items[].port: number']],
  ['another kind', { ...RELEASED, kind: 'Items' }, ['.kind: "List"']],
  ['a list for null', { ...RELEASED, next: [] }, ['.next: null']],
])('the comparison with a release, given %s', (_what, later, lost) => {
  expect(lostFields(shapeOf(RELEASED), shapeOf(later))).toEqual(lost);
});
