import { expect, test } from 'vitest';
import { readinessOf } from '../../../src/services/readiness.js';

test.each([
  [undefined, { status: 'Pending', ready: false }],
  [{ anything: 1 }, { status: 'Ready', ready: true }],
  [{ ready: false }, { status: 'Pending', ready: false }],
  [{ conditions: [{ type: 'Available', status: 'True' }] }, { status: 'Ready', ready: true }],
  [
    { phase: 'Running', conditions: [{ type: 'Ready', status: 'False', reason: 'Syncing' }] },
    { status: 'Syncing', ready: false },
  ],
  [{ phase: 'Cluster in healthy state' }, { status: 'Cluster in healthy state', ready: true }],
  [{ state: 'initializing' }, { status: 'initializing', ready: false }],
  [
    { phase: 'Failed', message: 'no quota' },
    { status: 'Failed', ready: false, failure: 'no quota' },
  ],
])("an operator's status %j", (status, expected) => {
  expect(readinessOf({ status })).toEqual(expected);
});
