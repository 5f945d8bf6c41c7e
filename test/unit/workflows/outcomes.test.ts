import { expect, test } from 'vitest';
import { configMessage, deletionMessage } from '../../../src/cli/change-messages.js';
import { compareUrls } from '../../../src/objects/urls.js';
import { diagnose } from '../../../src/workflows/cluster/doctor.js';
import { changesOf } from '../../../src/workflows/inspect/status.js';

const url = (name, spec = {}) => ({ name, spec: { port: 80, path: '/', ...spec } });

test.each([
  ['a host that the cluster chose', [url('a')], [url('a', { host: 'a.test' })], true, ['a Pushed']],
  ['a changed path', [url('a', { path: '/v2' })], [url('a')], true, ['a Not Pushed']],
  ['a renamed URL', [url('b')], [url('a')], true, ['a Locally Deleted', 'b Not Pushed']],
  ['a component without files', [], [url('a')], false, ['a Pushed']],
])('the state of a URL: %s', (_, wanted, pushed, isLocal, states) => {
  expect(compareUrls(wanted, pushed, isLocal).map(({ name, state }) => `${name} ${state}`)).toEqual(states);
});

test.each([
  ['cluster', 'ok', true, ['ok', 'info', 'ok']],
  ['cluster', 'warning', true, ['warning', 'info', 'ok']],
  ['podman', 'error', false, ['info', 'error', 'ok']],
  ['local', 'error', true, ['info', 'info', 'ok']],
  [undefined, 'error', false, ['info', 'info', 'error']],
])('doctor on %s, with a cluster check of %s and a broken Podman', (platform, status, healthy, statuses) => {
  const diagnosis = diagnose(platform, { cluster: [{ status }], podman: [{ status: 'error' }] });
  expect([diagnosis.healthy, diagnosis.checks.map((check) => check.status)]).toEqual([healthy, statuses]);
});

const status = { pods: [{ name: 'p' }], programStatus: [], urls: [{ name: 'a', reachable: false }] };

test.each([
  ['at first', undefined, status, ['kubernetesPodStatus', 'urlReachable']],
  ['with no change', status, status, []],
  ['when a program starts', status, { ...status, programStatus: [{ program: 'run' }] }, ['supervisordStatus']],
  ['when a URL answers', status, { ...status, urls: [{ name: 'a', reachable: true }] }, ['urlReachable']],
])('status --follow %s', (_, before, now, keys) => {
  expect(changesOf(now, before).map(({ key }) => key)).toEqual(keys);
});

test.each([
  [{ declined: true }, 'Nothing was deleted'],
  [{ emptied: ['shop', 'Podman'], files: ['.odo'] }, 'Deleted web from shop and Podman, and .odo'],
  [{ modes: ['Dev'], searched: ['shop'] }, 'There is nothing of web in dev mode in shop'],
  [{}, 'There is nothing of web to delete'],
])('the message of the deletion %j', (outcome, message) => {
  const nothing = { name: 'web', modes: ['Dev', 'Deploy'], searched: [], emptied: [], files: [] };
  expect(deletionMessage({ ...nothing, ...outcome })).toBe(message);
});

test.each([
  [{ action: 'declined' }, true, 'Nothing was changed'],
  [{ action: 'set', key: 'CPU', value: '1' }, false, 'CPU is now 1; `odo push` applies it'],
  [{ action: 'added', key: 'Ports', value: '81' }, true, 'Ports now include 81, and the component is pushed'],
  [{ action: 'none' }, true, 'The configuration is as it was, and the component is pushed'],
])('the message of the configuration change %j', (outcome, pushed, message) => {
  expect(configMessage(outcome, pushed)).toBe(message);
});
