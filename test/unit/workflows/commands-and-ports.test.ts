import { describe, expect, test } from 'vitest';
import { execsIn } from '../../../src/loop/actions.js';
import { planCommands } from '../../../src/loop/command-plan.js';
import { listenAddress, wantedPorts } from '../../../src/loop/watch/ports.js';

const exec = (id, kind?, component = 'app') => ({ id, exec: { component, commandLine: id, group: kind && { kind } } });
const container = (name, endpoints = [], more = {}) => ({ name, container: { image: 'x', endpoints, ...more } });
const devfile = (commands, components = [container('db'), container('app')]) => ({
  schemaVersion: '2.2.0',
  commands,
  components,
});

describe('a composite run command', () => {
  const supervised = (composite) => {
    const commands = [exec('a'), exec('b'), exec('server', 'run'), { id: 'all', composite }];
    return execsIn(planCommands(devfile(commands), { runCommand: 'all' }).run).map((each) => each.supervised);
  };
  test('awaits what comes before its last member', () =>
    expect(supervised({ commands: ['a', 'b'] })).toEqual([false, true]));
  test('supervises parallel members', () =>
    expect(supervised({ commands: ['a', 'b'], parallel: true })).toEqual([true, true]));
  test('never waits for a run command', () =>
    expect(supervised({ commands: ['server', 'a', 'b'] })).toEqual([true, false, true]));
});

test("files go to the application's container, if it mounts them", () => {
  const commands = [exec('run', 'run')];
  expect(planCommands(devfile(commands), {}).home).toBe('app');
  expect(
    planCommands(devfile(commands, [container('db'), container('app', [], { mountSources: false })]), {}).home,
  ).toBe('db');
});

test('a missing debug command and one of another group are refused', () => {
  expect(() => planCommands(devfile([exec('run', 'run')]), { debug: true })).toThrow('no debug command');
  expect(() => planCommands(devfile([exec('run', 'run')]), { buildCommand: 'RUN' })).toThrow('not in the build group');
});

describe('forwarded ports', () => {
  const [http, debug] = [
    { name: 'http', targetPort: 80 },
    { name: 'debug-js', targetPort: 5858 },
  ];
  const two = devfile([], [container('web-1', [http, debug]), container('api', [{ ...http, name: 'api' }])]);
  const ports = (portForward, debugging = false) =>
    wantedPorts(two, debugging, { portForward }).map((port) => [port.name, port.localPort]);

  test('debug endpoints count only when debugging', () => {
    expect(ports(['9000:web-1:80'])).toEqual([
      ['http', 9000],
      ['api', undefined],
    ]);
    expect(ports(['9229:5858'], true)).toContainEqual(['debug-js', 9229]);
  });

  test.each([
    [['80'], 'not a port mapping'],
    [['70000:80'], 'not a port mapping'],
    [['9000:81'], 'no endpoint'],
    [['9000:80'], 'several containers'],
    [['9000:api:80', '9000:5858'], 'used twice'],
  ])('%j is refused', (mappings, why) => expect(() => ports(mappings)).toThrow(why));

  test('the address is an IP', () => expect(() => listenAddress({ address: 'example.test' })).toThrow('not an IP'));
});
