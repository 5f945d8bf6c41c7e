import { describe, expect, test } from 'vitest';
import { mergePatch } from '../../../src/kube/merge.js';
import { findBinding } from '../../../src/platform/engine/connect.js';
import { passEnvironment, securityArguments } from '../../../src/platform/engine/run-arguments.js';
import { expand } from '../../../src/platform/hosted/environment.js';
import { toStored } from '../../../src/platform/hosted/objects.js';
import { validateObject } from '../../../src/platform/hosted/validate.js';
import { mapPath, mapPathsIn, mountTable } from '../../../src/platform/local/mounts.js';

test.each([
  ['$(A)/lib', 'one/lib'],
  ['$(B)', '$(A)'],
  ['$(UNKNOWN) $(date +%s)', '$(UNKNOWN) $(date +%s)'],
  ['$$(A) $$$(A) $$$$', '$(A) $one $$'],
  ['$A ${A} $( $', '$A ${A} $( $'],
  ['$(EMPTY)x', 'x'],
])('%s expands to %s', (text, expanded) => {
  expect(expand(text, new Map(Object.entries({ A: 'one', B: '$(A)', EMPTY: '' })))).toBe(expanded);
});

describe('stored objects', () => {
  const store = (object, current?) => toStored(object, current, { namespace: 'test' });
  const claim = (spec, labels = {}) => ({
    apiVersion: 'v1',
    kind: 'PersistentVolumeClaim',
    metadata: { name: 'a', labels },
    spec,
  });

  test('keep their identity, and count changes of the spec', () => {
    const first = store(claim({ size: 1 }));
    expect(store(claim({ size: 1 }), first)).toBe(first);
    const { uid } = first.metadata;
    expect(store(claim({ size: 1 }, { a: 'b' }), first).metadata).toMatchObject({
      uid,
      generation: 1,
      resourceVersion: '2',
    });
    expect(store(claim({ size: 2 }), first).metadata).toMatchObject({ uid, generation: 2 });
  });

  test('a merge patch removes with null, and replaces lists', () => {
    expect(mergePatch({ a: { b: 1, c: 2 }, d: [1, 2] }, { a: { b: null }, d: [3] })).toEqual({ a: { c: 2 }, d: [3] });
  });

  const mounting = (mount) => ({
    containers: [{ name: 'c', image: 'i', volumeMounts: [mount] }],
    volumes: [{ name: 'v' }],
  });
  test.each([
    ['../up', mounting({ name: 'v', mountPath: '/v' }), 'names allow only lowercase letters'],
    ['a', { containers: [] }, 'no containers'],
    ['a', { containers: [{ name: '../c', image: 'i' }] }, 'is not a valid container name'],
    ['a', mounting({ name: 'other', mountPath: '/v' }), 'no volume "other"'],
    ['a', mounting({ name: 'v', mountPath: '/v:rw' }), 'is not a valid mount path'],
    ['a', mounting({ name: 'v', mountPath: '/v', subPath: 'a/../..' }), 'points outside its volume'],
  ])('Job %s is refused (%#)', (name, spec, reason) => {
    const job = { apiVersion: 'batch/v1', kind: 'Job', metadata: { name }, spec: { template: { spec } } };
    expect(() => validateObject(job)).toThrow(reason);
  });
});

describe('paths on the local platform', () => {
  const mounts = [
    { name: 'modules', mountPath: '/projects/node_modules/' },
    { name: 'sources', mountPath: '/projects' },
    { name: 'db', mountPath: '/bindings/db', subPath: 'part' },
    { name: 'home', mountPath: '/home' },
  ];
  const table = mountTable('/home/me/root', mounts, (name) => `/home/me/${name}`);

  test.each([
    ['/projects', '/home/me/sources'],
    ['/projects/app/', '/home/me/sources/app/'],
    ['/projects/node_modules/x', '/home/me/modules/x'],
    ['/bindings/db/password', '/home/me/db/part/password'],
    ['/bindings', '/home/me/root/bindings'],
    ['/projects-other', '/projects-other'],
    ['/usr/bin', '/usr/bin'],
    ['/', '/'],
  ])('%s is %s, however often it is mapped', (path, mapped) => {
    expect([mapPath(table, path), mapPath(table, mapped)]).toEqual([mapped, mapped]);
  });

  test('are found in lists and options, but not in URLs', () => {
    expect(mapPathsIn(table, '-Da=/projects/a:/usr/lib:/projects http://projects/x http://a/projects')).toBe(
      '-Da=/home/me/sources/a:/usr/lib:/home/me/sources http://projects/x http://a/projects',
    );
  });
});

describe('an engine', () => {
  const line = (address, state = '0A') => `   0: ${address}:1F90 00000000:0000 ${state} 00000000:00000000\n`;
  test.each([
    [line('00000000'), 'outside'],
    [line('0'.repeat(32)), 'outside'],
    [line('0100007F'), '127.0.0.1'],
    [line('0000000000000000FFFF00000100007F'), '127.0.0.1'],
    [line(`${'0'.repeat(24)}01000000`), '::1'],
    [line('0100007F') + line('0200590A'), 'outside'],
    [line('00000000', '06'), undefined],
  ])('learns where a port is bound (%#)', (tables, binding) => {
    expect([findBinding(tables, 8080), findBinding(tables, 80)]).toEqual([binding, undefined]);
  });

  test('gets in a file the variables that a line can hold', () => {
    const awkward = { LINES: 'a\nb', '#NAME': 'c', LONG: 'x'.repeat(70_000) };
    const passed = passEnvironment(new Map(Object.entries({ PLAIN: ' "a" #b', ...awkward })));
    expect(passed).toEqual({ file: 'PLAIN= "a" #b\n', others: Object.entries(awkward) });
  });

  test('is given restrictions, and no privilege', () => {
    const container = { securityContext: { runAsUser: 7, readOnlyRootFilesystem: true, privileged: true } };
    expect(securityArguments({ securityContext: { runAsUser: 1, runAsGroup: 2 } }, container)).toEqual([
      '--user=7:2',
      '--read-only',
    ]);
  });
});
