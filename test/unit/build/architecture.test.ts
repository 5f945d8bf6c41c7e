import { expect, test } from 'vitest';
import { foreignArchitecture } from '../../../src/build/architecture.js';
import { buildFailure } from '../../../src/build/builder.js';

test.each([
  ['arm64', ['amd64'], 'amd64'],
  ['x64', ['arm64'], 'arm64'],
  ['x64', ['amd64'], undefined],
  ['arm64', ['amd64', 'amd64', 'arm64'], undefined],
  ['arm64', ['s390x', 'amd64', 'amd64'], 'amd64'],
  ['arm64', [], undefined],
])('on %s, for the nodes %j, the image is built for %s', (own, architectures, expected) => {
  const nodes = architectures.map((name) => ({ metadata: { labels: { 'kubernetes.io/arch': name } } }));
  expect(foreignArchitecture(nodes, own)).toBe(expected);
});

test('a step that cannot run for lack of an emulator says so', () => {
  const output = 'exec container process `/bin/sh`: Exec format error';
  expect(buildFailure('Building', { image: 'web' }, output).hint).toContain('QEMU');
});
