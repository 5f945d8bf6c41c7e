import { expect, test } from 'vitest';
import { mergeByName, mergePatch } from '../../../src/kube/merge.js';
import { ObjectSet } from '../../../src/kube/object-set.js';
import { isReplaceable, typesDefinedBy } from '../../../src/kube/order.js';

const object = (apiVersion, metadata) => ({ apiVersion, kind: 'Role', metadata: { name: 'r', ...metadata } });

test.each([
  ['another version', object('g/v1', {}), object('g/v2', {}), true],
  ['another group', object('g/v1', {}), object('h/v1', {}), false],
  ['the default namespace', object('g/v1', {}), object('g/v1', { namespace: 'home', uid: '1' }), true],
  ['another namespace', object('g/v1', { namespace: 'other' }), object('g/v1', { namespace: 'home', uid: '1' }), false],
  ['a stored cluster-wide object', object('g/v1', { namespace: 'other' }), object('g/v1', { uid: '1' }), true],
  ['a manifest with no namespace', object('g/v1', { namespace: 'other' }), object('g/v1', {}), false],
])('identity with %s', (_, first, second, same) => {
  expect(new ObjectSet('home', [first]).has(second)).toBe(same);
  expect(new ObjectSet('home', [second]).has(first)).toBe(same);
  expect(new ObjectSet('home', [first, second]).all()).toHaveLength(same ? 1 : 2);
});

test.each([
  ['batch/v1', 'Job', true],
  ['v1', 'Pod', true],
  ['batch.volcano.sh/v1alpha1', 'Job', false],
  ['apps/v1', 'Deployment', false],
])('%s %s may be replaced: %s', (apiVersion, kind, expected) => {
  expect(isReplaceable({ apiVersion, kind })).toBe(expected);
});

test('a definition adds a type for each version that it serves', () => {
  const versions = [
    { name: 'v1', served: false },
    { name: 'v2', served: true },
  ];
  const spec = { group: 'odo.test', names: { kind: 'App' }, versions };
  expect(typesDefinedBy({ apiVersion: 'apiextensions.k8s.io/v1', kind: 'CustomResourceDefinition', spec })).toEqual([
    { apiVersion: 'odo.test/v2', kind: 'App' },
  ]);
  expect(typesDefinedBy({ apiVersion: 'v1', kind: 'ConfigMap', spec })).toEqual([]);
});

test('a merge patch replaces lists, unless they are merged by name', () => {
  const original = { gone: 1, list: [{ name: 'a', x: 1 }, { name: 'b' }] };
  const patch = { gone: null, list: [{ name: 'a', y: 2 }, { all: true }] };
  expect(mergePatch(original, patch)).toEqual({ list: patch.list });
  expect(mergeByName(original, patch)).toEqual({
    list: [
      { name: 'a', x: 1, y: 2, all: true },
      { name: 'b', all: true },
    ],
  });
});
