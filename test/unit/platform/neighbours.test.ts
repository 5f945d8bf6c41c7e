import { expect, test } from 'vitest';
import { allowForNeighbours } from '../../../src/platform/kubernetes/neighbours.js';
import { podObstacles } from '../../../src/platform/kubernetes/obstacles.js';

const at = (seconds: number) => new Date(Date.UTC(2030, 0, 1, 1, 0, seconds)).toISOString();

const running = (started: number, ready = true) => ({ ready, state: { running: { startedAt: at(started) } } });
const crashed = (started: number, reason = 'Error') => ({
  restartCount: 2,
  state: { terminated: { exitCode: 1, reason, startedAt: at(started), finishedAt: at(started + 1) } },
});
const finished = (time: number) => ({ state: { terminated: { exitCode: 0, finishedAt: at(time) } } });

/** `readyAt` gives it a readiness probe. */
function pod(
  name: string,
  statuses: object[],
  { created = 0, readyAt = undefined, kind = 'ReplicaSet', hash = 'a' } = {},
) {
  const containerStatuses = statuses.map((status, index) => ({ name: `${name}${index}`, ...status }));
  return {
    metadata: {
      name: `${name}-${hash}`,
      creationTimestamp: at(created),
      labels: { 'pod-template-hash': hash },
      ownerReferences: [{ kind, name: `${name}-${hash}` }],
    },
    spec: { containers: containerStatuses.map(({ name }) => ({ name, readinessProbe: readyAt && {} })) },
    status: {
      containerStatuses,
      conditions: readyAt && [{ type: 'Ready', status: 'True', lastTransitionTime: at(readyAt) }],
    },
  };
}

const web = (started: number) => pod('web', [crashed(started)]);
const db = (readyAt: number) => pod('db', [running(1)], { readyAt });

test.each([
  ['nothing else is there', 'fails', [web(2)]],
  ['the database is not ready', 'waits', [web(90), pod('db', [running(1, false)])]],
  ['the database became ready after that start', 'waits', [web(10), db(12)]],
  ['the database was ready before it', 'fails', [web(30), db(12)]],
  ['a database with no probe has just started', 'waits', [web(10), pod('db', [running(1)])]],
  ['a database with no probe has had its time', 'fails', [web(30), pod('db', [running(1)])]],
  ['a sidecar has just started', 'waits', [pod('web', [crashed(10), running(1)])]],
  ['a sidecar has had its time', 'fails', [pod('web', [crashed(30), running(1)])]],
  ['a Job runs', 'waits', [web(90), pod('migrate', [running(1)], { kind: 'Job' })]],
  ['a Job had ended', 'fails', [web(30), pod('migrate', [finished(20)], { kind: 'Job' })]],
  [
    'a Job had ended, and its sidecar runs on',
    'fails',
    [web(30), pod('migrate', [running(1), finished(20)], { kind: 'Job' })],
  ],
  ['another app has yet to be tried with the database', 'waits', [web(30), pod('api', [crashed(10)]), db(12)]],
  ['another app crashes as well', 'fails', [web(30), pod('api', [crashed(30)]), db(12)]],
  ['a pod from long before is not ready', 'fails', [web(2), pod('old', [running(0, false)], { created: -600 })]],
  ['its own previous pod has just started', 'fails', [web(2), pod('web', [running(0)], { hash: 'b' })]],
  ['it ran out of memory', 'fails', [pod('web', [crashed(2, 'OOMKilled')]), db(12)]],
])('when an app has crashed and %s, a deploy %s', (_, outcome, pods) => {
  const [crash] = podObstacles(pods[0], [], []);
  expect(crash.graceMs).toBe(0);
  expect(allowForNeighbours(crash, pods[0], pods).graceMs).toBe(outcome === 'waits' ? Infinity : 0);
});
