import { expect, it } from 'vitest';
import { attachEntry } from '../../../src/render/che/attach.js';

const devfile = (commandLine, metadata = {}) => ({
  schemaVersion: '2.2.0',
  metadata,
  projects: [{ name: 'shop' }],
  components: [{ name: 'runtime', container: { image: 'x' } }],
  commands: [{ id: 'debug', exec: { component: 'runtime', commandLine, group: { kind: 'debug' } } }],
});

it.each([
  [devfile('./start', { language: 'JavaScript' }), { type: 'node', port: 5858, remoteRoot: '/projects/shop' }],
  [devfile('java -agentlib:jdwp=x -jar a.jar'), { type: 'java', port: 5858 }],
  [
    devfile('python -m debugpy'),
    { type: 'debugpy', connect: { port: 5858 }, pathMappings: [{ remoteRoot: '/projects/shop' }] },
  ],
  [devfile('dlv debug'), { type: 'go', mode: 'remote', substitutePath: [{ to: '/projects/shop' }] }],
])('attaches the right debugger %#', (given, expected) => {
  expect(attachEntry(given, 5858)).toMatchObject({ request: 'attach', ...expected });
});

it('has no entry for a debugger that it does not know', () => {
  expect(attachEntry(devfile('cargo run', { language: 'Rust' }), 5858)).toBeUndefined();
});
