import { expect, test } from 'vitest';
import { endedPodsObstacle, podObstacles } from '../../../src/platform/kubernetes/obstacles.js';

const spec = {
  containers: [{ name: 'app' }],
  initContainers: [{ name: 'seed', resources: { limits: { memory: '64Mi' } } }],
};
const podWith = (status) => ({ metadata: { name: 'pod', uid: 'u' }, spec, status });
const waiting = (reason, message?) => ({
  containerStatuses: [{ name: 'app', restartCount: 0, state: { waiting: { reason, message } } }],
});
const ended = (name, terminated) => [{ name, restartCount: 1, state: { terminated } }];
const unscheduled = (reason, message) => ({ conditions: [{ type: 'PodScheduled', status: 'False', reason, message }] });
const event = (type, reason, message) => ({ involvedObject: { uid: 'u' }, type, reason, message });

test.each([
  [waiting('CreateContainerConfigError', 'configmap "x" not found'), [], 'cannot start: configmap "x" not found'],
  [waiting('SomethingNew', 'the node says no'), [], 'is waiting: SomethingNew: the node says no'],
  [
    { initContainerStatuses: ended('seed', { reason: 'OOMKilled', exitCode: 137 }) },
    [],
    /init container "seed".*64Mi \(OOMKilled\)/,
  ],
  [
    { containerStatuses: ended('app', { reason: 'Unheard', exitCode: 2, message: 'why' }) },
    [],
    'status 2 (Unheard: why)',
  ],
  [unscheduled('Unschedulable', 'Insufficient cpu'), [], 'cannot be scheduled: Insufficient cpu'],
  [unscheduled('SchedulingGated', 'blocked by gates'), [], 'SchedulingGated: blocked by gates'],
  [
    waiting('ContainerCreating'),
    [event('Normal', 'Pulling', 'x'), event('Warning', 'Odd', 'no device')],
    'Odd: no device',
  ],
])("a pod that does not run has the cluster's words: %j", (status, events, words) => {
  expect(podObstacles(podWith(status), [], events)[0].message).toMatch(words);
});

test('a pod that is only being created has no obstacle', () => {
  expect(podObstacles(podWith(waiting('ContainerCreating')), [], [])).toEqual([]);
});

test('an eviction is a delay, until it repeats', () => {
  const evicted = podWith({ phase: 'Failed', reason: 'Evicted', message: 'Low on disk.' });
  expect(endedPodsObstacle([evicted])).toMatchObject({
    message: expect.stringContaining('Evicted: Low on disk.'),
    graceMs: Infinity,
  });
  expect(endedPodsObstacle([evicted, evicted, evicted])?.graceMs).toBeLessThan(Infinity);
});
