import { expect, test } from 'vitest';
import { mirrorContainers } from '../../../src/loop/files/mirrors.js';
import { component } from '../render/component.js';

const apart = { dedicatedPod: true, mountSources: true };
const ownVolume = { volumeMounts: [{ name: 'code', path: '/projects' }] };

test.each([
  ['in the same pod', {}, true, []],
  ['in a dedicated pod', apart, true, ['worker']],
  ['in a dedicated pod that shares the claim', apart, false, []],
  ['in a dedicated pod that does not ask for the sources', { dedicatedPod: true }, true, []],
  ['with a volume of its own at their path', ownVolume, true, ['worker']],
])('a second container %s', (_, container, ephemeral, expected) => {
  const components = [
    { name: 'worker', container: { image: 'node', ...container } },
    { name: 'code', volume: {} },
  ];
  expect(mirrorContainers(component({ components, preferences: { ephemeral } }), 'runtime')).toEqual(expected);
});
