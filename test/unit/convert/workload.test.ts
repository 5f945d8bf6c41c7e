import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { commandOf, startOfProcess } from '../../../src/convert/workload/command.js';
import { fromPodContainer } from '../../../src/convert/workload/convert.js';
import { Findings } from '../../../src/devfile/findings.js';

function convert(container, image = {}, files = { 'server.js': '' }) {
  const findings = new Findings('deployment/orders');
  const project = { sources: () => Object.keys(files), text: (path) => files[path] };
  const source = {
    workload: 'deployment/orders',
    container: { name: 'api', image: 'orders', ...container },
    image,
    project,
  };
  const { devfile } = fromPodContainer(source, findings);
  const warnings = findings.sorted().map(({ message }) => message);
  return { devfile, component: devfile.components[0], run: devfile.commands.at(-1)?.exec, warnings };
}

describe('the command', () => {
  const image = { entrypoint: ['entry'], cmd: ['cmd'] };
  test.each([
    [{}, ['entry', 'cmd']],
    [{ args: ['a'] }, ['entry', 'a']],
    [{ command: ['c'] }, ['c']],
    [{ command: ['c'], args: ['a'] }, ['c', 'a']],
  ])('%j runs %j', (container, words) => expect(commandOf(container, image)).toEqual(words));

  test.each([
    [['echo', '$(A)'], 'x  y'],
    [['echo', 'at=$(A)/"$HOME"`id`'], 'at=x  y/"$HOME"`id`'],
    [['echo', '$$(A)', '$(UNSET)', '$(A)'], '$(A) $(UNSET) x  y'],
    [['sh', '-c', 'echo "$(A)" $(echo z)'], 'x  y z'],
    [['sh', '-c', "echo '$(A)'"], 'x  y'],
  ])('%j prints what it does in the pod', (command, printed) => {
    const [program, ...args] = commandOf({ command, env: [{ name: 'A' }] }, {});
    expect(execFileSync(program, args, { env: { PATH: process.env.PATH, A: 'x  y' } }).toString()).toBe(`${printed}\n`);
  });

  test.each([
    [['app', '--db-password=hush'], 'exec app "${ODO_SECRET_ARG_1}"'],
    [['app', '--token', 'hush', '--port', '80'], 'exec app --token "${ODO_SECRET_ARG_1}" --port 80'],
    [['app', 'postgres://me:hush@db/orders'], 'exec app "${ODO_SECRET_ARG_1}"'],
    [['sh', '-c', 'API_KEY=hush app'], 'exec sh -c "${ODO_SECRET_ARG_1}"'],
    [['app', '--password=$(PW)', '--token-file', '/t'], 'exec app "--password=${PW}" --token-file /t'],
  ])('%j keeps its credential out of the devfile', (command, line) => {
    expect(convert({ command, envFrom: [{}] }).run.commandLine).toBe(line);
  });

  test.each([
    [['node', 'server.js'], {}, { cmd: ['node', 'server.js'] }],
    [['npm start   '], {}, { cmd: ['npm', 'start'] }],
    [['app', 'filled-in'], { args: ['$(KEY)'] }, { entrypoint: ['app'] }],
    [['app', '--dsn=filled-in'], {}, {}],
    [['nginx: master process nginx'], {}, {}],
  ])('the process %j', (argv, container, start) => {
    expect(startOfProcess(argv, ['KEY=filled-in', 'PWD=/server.js'], container)).toEqual(start);
  });
});

test.each([
  [{ workingDir: '/srv' }, { workdir: '/app', cmd: ['node', 'server.js'] }, '/srv', []],
  [{}, { workdir: '/app', cmd: ['node', 'server.js'] }, '/app', []],
  [{}, { cmd: ['node', '/app/server.js'] }, '/app', []],
  [{}, { cmd: ['orders'] }, undefined, ['The container works in /, where the sources cannot go.']],
  [
    {},
    { workdir: '/app', cmd: ['node', 'dist/main.js'] },
    '/app',
    ['The command runs dist/main.js, which an edit of the sources does not change.'],
  ],
  [{}, { workdir: '/app' }, '/app', ['Cannot tell what orders starts, so nothing is.']],
])('%j of the image %j syncs to %s', (container, image, sourceMapping, warnings) => {
  const converted = convert(container, image);
  expect([converted.component.container.sourceMapping, converted.warnings]).toEqual([sourceMapping, warnings]);
  expect(converted.component.attributes['dev.odo.keep-image-files']).toBe(sourceMapping && true);
});

test('a server that reloads is not restarted, and runs in the container of the same name', () => {
  const { run } = convert({ command: ['uvicorn', 'main:app', '--reload'], workingDir: '/app' }, {}, { 'main.py': '' });
  expect(run).toMatchObject({ component: 'api', hotReloadCapable: true });
});

test.each([
  [
    {
      ports: [
        { name: 'metrics', containerPort: 9090 },
        { name: 'web', containerPort: 80 },
      ],
      readinessProbe: { httpGet: { port: 'web' } },
    },
    ['web:80', 'metrics:9090'],
  ],
  [{ readinessProbe: { tcpSocket: { port: 81 } } }, ['port-81:81']],
  [{}, ['port-3000:3000']],
])('the endpoints of %j', (container, expected) => {
  const { endpoints } = convert(container, { ports: ['3000/tcp'] }).component.container;
  expect(endpoints.map(({ name, targetPort }) => `${name}:${targetPort}`)).toEqual(expected);
  expect(endpoints.every(({ exposure }) => exposure === 'internal')).toBe(true);
});
