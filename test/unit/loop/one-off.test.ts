import { expect, test } from 'vitest';
import { planCommands } from '../../../src/loop/command-plan.js';
import { isOneOff } from '../../../src/loop/one-off.js';

const IDLE = ['tail', '-f', '/dev/null'];
const container = (name, more = {}) => ({ name, container: { image: 'any', ...more } });
const exec = (kind, commandLine) => ({ id: kind, exec: { component: 'runtime', commandLine, group: { kind } } });
const task = exec('build', './migrate');
const init = { commands: [{ id: 'task', apply: { component: 'runtime' } }], events: { preStart: ['task'] } };

test.each([
  ['a build alone', true, { commands: [task] }],
  ['a build, and a run command that waits', true, { commands: [task, exec('run', `exec ${IDLE.join(' ')}`)] }],
  ['an init container', true, { ...init, components: [container('runtime'), container('idle', { command: IDLE })] }],
  ['a worker', false, { commands: [task, exec('run', './work')] }],
  ['an image of its own', false, {}],
  ['an image with a health check', false, { commands: [task], components: [container('runtime', { args: ['db'] })] }],
  ['a sidecar', false, { commands: [task], components: [container('runtime'), container('proxy')] }],
  ['a port', false, { commands: [task], components: [container('runtime', { endpoints: [{ targetPort: 80 }] })] }],
])('%s: %s', (_name, expected, parts) => {
  const devfile = { schemaVersion: '2.2.0', components: [container('runtime')], ...parts };
  expect(isOneOff(devfile, planCommands(devfile, {}))).toBe(expected);
});
