import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { fromDevContainer, idleDevfile } from '../../../src/convert/devcontainer/convert.js';
import { imageOf } from '../../../src/convert/devcontainer/image.js';
import { readDevContainer } from '../../../src/convert/devcontainer/read.js';
import { Variables } from '../../../src/convert/devcontainer/variables.js';
import { devfileText } from '../../../src/convert/devfile-text.js';
import { Findings } from '../../../src/devfile/findings.js';

function convert(settings, files = {}) {
  const text = typeof settings === 'string' ? settings : JSON.stringify({ image: 'node', ...settings }, null, 1);
  const findings = new Findings('devcontainer.json');
  const file = readDevContainer({ text, file: 'devcontainer.json' }, findings);
  const variables = new Variables(file, 'shop');
  const project = { sources: () => Object.keys(files), text: (path) => files[path] };
  const base = idleDevfile(imageOf(file, variables, '.devcontainer'), variables.workspace);
  const devfile = parse(devfileText(fromDevContainer(base, { file, variables, project }).devfile, ''));
  const problems = findings.sorted().map(({ position, message }) => `${position.line}: ${message}`);
  return { ...devfile, runtime: devfile.components[0], problems };
}

function failureOf(text) {
  try {
    convert(text);
  } catch (error) {
    const { position, message } = error.problems?.[0] ?? error;
    return `${position.line}:${position.column} ${message}`;
  }
}

test('an image idles with the project in /workspaces', () => {
  expect(convert('// ours\n{ "image": "node:22", /* why */ "name": "Shop", }')).toMatchObject({
    components: [
      { container: { image: 'node:22', command: ['tail', '-f', '/dev/null'], sourceMapping: '/workspaces/shop' } },
    ],
    problems: [],
  });
});

test('double braces in a value do not become a variable of the devfile', () => {
  const { runtime } = convert({ containerEnv: { FORMAT: '{{name}} $1' } });
  expect([runtime.attributes, runtime.container.env]).toEqual([
    { 'dev.odo.env': { FORMAT: '{{name}} $$1' } },
    undefined,
  ]);
});

test.each([
  [{ build: { dockerfile: 'Dockerfile' } }, { uri: '.devcontainer/Dockerfile', buildContext: '.devcontainer' }],
  [{ build: { dockerfile: '../Dockerfile' } }, { uri: 'Dockerfile', buildContext: '.' }],
  [
    { dockerFile: 'Dockerfile', context: '../' },
    { uri: '.devcontainer/Dockerfile', buildContext: '.' },
  ],
  [{ build: { dockerfile: '${localWorkspaceFolder}/ci/Dockerfile' } }, { uri: 'ci/Dockerfile', buildContext: 'ci' }],
  [
    { build: { dockerfile: '../Dockerfile', target: 'dev', args: { V: 22, T: '${localEnv:TOKEN}' } } },
    {
      uri: 'Dockerfile',
      buildContext: '.',
      args: ['--target', 'dev', '--build-arg', 'V=22', '--build-arg', 'T=${TOKEN}'],
    },
  ],
])('%j is built', (settings, dockerfile) => {
  const { components, runtime } = convert(settings);
  expect(components[1].image).toEqual({ imageName: runtime.container.image, dockerfile });
});

test("variables are text, or come from the shell at a push, or build on the image's", () => {
  const { runtime, commands, problems } = convert({
    workspaceFolder: '/src/${localWorkspaceFolderBasename}',
    containerEnv: { PRICE: '$(5) $$', DATA: '${containerWorkspaceFolder}/data', KEY: '$a${localEnv:KEY:none}', N: 1 },
    remoteEnv: { PATH: '${containerEnv:PATH}:/opt/bin', N: '2', UNSET: null, HOST: '${localWorkspaceFolder}' },
    runArgs: ['-e', 'A=b=c', '--env=PASSED', '--env-file', '${localWorkspaceFolder}/.env', '--init'],
    postCreateCommand: 'true',
  });
  expect(Object.fromEntries(runtime.container.env.map(({ name, value }) => [name, value]))).toEqual({
    PRICE: '$$(5) $$$$',
    DATA: '/src/shop/data',
    N: '2',
    A: 'b=c',
  });
  expect(runtime.attributes).toEqual({
    'dev.odo.env': { KEY: '$$a${KEY:-none}', PASSED: null },
    'dev.odo.env-files': ['.env'],
  });
  expect(commands[0].exec.env).toEqual([{ name: 'PATH', value: '${PATH}:/opt/bin' }]);
  expect(problems).toEqual([expect.stringContaining('HOST is left out')]);
});

test('each way to state a port gives one endpoint', () => {
  const { runtime, problems } = convert({
    forwardPorts: [3000, 'localhost:3001', 'db:5432'],
    appPort: ['8080:3000', '127.0.0.1:53:53/udp'],
    runArgs: ['-p', '9000:9001'],
    portsAttributes: { 3001: { protocol: 'https' }, 4000: {}, 5000: { onAutoForward: 'ignore' }, '1-9': {} },
  });
  expect(runtime.container.endpoints).toEqual([
    { name: 'http', targetPort: 3000 },
    { name: 'port-3001', targetPort: 3001, protocol: 'https' },
    { name: 'port-53', targetPort: 53, protocol: 'udp' },
    { name: 'port-4000', targetPort: 4000 },
    { name: 'port-9001', targetPort: 9001 },
  ]);
  expect(problems).toEqual([expect.stringMatching(/^6: "db:5432" is left out/)]);
});

describe('lifecycle commands', () => {
  const linesOf = ({ commands }) =>
    Object.fromEntries(commands.map((it) => [it.id, it.exec?.commandLine ?? it.composite]));

  test('run in the order of the specification, and the members of an object at once', () => {
    const devfile = convert({
      postStartCommand: ['echo', "it's $HOME"],
      postCreateCommand: { 'Web UI': 'npm ci', db: ['./seed'] },
      updateContentCommand: '',
      onCreateCommand: 'echo ${HOME} ${containerEnv:USER}',
    });
    expect(devfile.events.postStart).toEqual(['on-create', 'post-create', 'post-start']);
    expect(linesOf(devfile)).toEqual({
      'on-create': 'echo ${HOME} ${USER:-}',
      'post-create-web-ui': 'npm ci',
      'post-create-db': './seed',
      'post-create': { commands: ['post-create-web-ui', 'post-create-db'], parallel: true },
      'post-start': `echo 'it'\\''s $HOME'`,
    });
  });

  test.each([
    ['npm start', 'exec npm start', undefined],
    ['nohup npm run dev > dev.log 2>&1 &', 'exec npm run dev', true],
    ['python manage.py runserver', 'exec python manage.py runserver', true],
    ['A=1 "$UV" run streamlit run app.py', 'A=1 "$UV" run streamlit run app.py', undefined],
    [{ server: './start' }, 'exec ./start', undefined],
    ['npm ci && rails server', 'npm ci && rails server', undefined],
  ])('%j is the run command', (stated, commandLine, hotReloadCapable) => {
    const { commands, events } = convert(
      { postAttachCommand: stated },
      { 'package.json': '{"scripts":{"dev":"vite"}}' },
    );
    expect(events).toBeUndefined();
    expect(commands).toMatchObject([{ exec: { commandLine, group: { kind: 'run' } } }]);
    expect(commands[0].exec.hotReloadCapable).toBe(hotReloadCapable);
  });

  test('what a hook installs is installed again when its list changes', () => {
    const hooks = {
      updateContentCommand: 'pip install -r requirements.txt && ./migrate',
      postAttachCommand: 'flask run',
    };
    expect(convert(hooks, { 'requirements.txt': '', 'app.py': '' }).commands[1]).toMatchObject({
      attributes: { 'dev.odo.when-changed': ['requirements.txt'] },
      exec: { commandLine: 'pip install -r requirements.txt', group: { kind: 'build' } },
    });
  });

  test('several servers run side by side', () => {
    const { commands } = convert({ postAttachCommand: { web: 'npm start', api: 'flask run' } });
    expect(commands.at(-1).composite).toMatchObject({
      commands: ['post-attach-web', 'post-attach-api'],
      parallel: true,
      group: { kind: 'run' },
    });
  });
});

test('volumes are kept, and each thing with no equivalent is named with its line', () => {
  const { components, runtime, problems } = convert(`{
    "image": "node:\${localEnv:TAG:22}",
    "features": { "ghcr.io/devcontainers/features/go:1": {}, "off": false },
    "mounts": [
      "source=modules,target=\${containerWorkspaceFolder}/node_modules,type=volume",
      { "type": "bind", "source": "/var/run/docker.sock", "target": "/run/docker.sock" }
    ],
    "runArgs": ["--privileged"],
    "initializeCommand": "./login",
    "remoteUser": "node",
    "postAttachCommand": "code README.md",
    "forwardPort": [3000],
    "customizations": {}, "privileged": false, "overrideCommand": true
  }`);
  expect(runtime.container).toMatchObject({
    image: 'node:22',
    volumeMounts: [{ name: 'node-modules', path: '/workspaces/shop/node_modules' }],
  });
  expect(components[1]).toEqual({ name: 'node-modules', volume: {} });
  expect(problems).toEqual(
    [/^2: .*TAG/, /^3: The feature .*go:1/, /^6: The bind mount/, /^8: .*--privileged/, /^9: `initializeCommand`/]
      .concat([/^10: `remoteUser`/, /^11: .*needs an editor/, /^12: `forwardPort`/])
      .map((pattern) => expect.stringMatching(pattern)),
  );
});

test.each([
  ['', /^1:1 .*holds one object/],
  ['[]', /^1:1 .*holds one object/],
  ['{\n "image": "a"\n "name": "b" }', /^3:2 Invalid JSON/],
  ['{ "name": "b" }', /^1:1 .*has no image/],
  ['{ "image": 3 }', /^1:3 `image` must be text/],
  ['{ "image": "a",\n "forwardPorts": [1, {}] }', /^2:22 `forwardPorts\[1\]` must be a port/],
  ['{ "image": "a",\n "containerEnv": ["A=b"] }', /^2:2 `containerEnv` must be an object/],
  ['{ "image": "a",\n "postCreateCommand": 1 }', /^2:2 `postCreateCommand` must be text, a list/],
  ['{ "dockerComposeFile": "compose.yaml" }', /^1:3 .*needs `service`/],
])('%j is refused', (text, expected) => {
  expect(failureOf(text)).toMatch(expected);
});
