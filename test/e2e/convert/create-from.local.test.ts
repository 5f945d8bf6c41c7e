import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { devfileIn, filesIn } from '../catalog/fixtures.js';

const DOCKERFILE = 'FROM ruby:3.3\nWORKDIR /app\nCOPY . .\nEXPOSE 4567\nCMD ["ruby", "app.rb"]\n';
const DEVCONTAINER = '{ "image": "example.test/tools" }';
const imageOf = (project) => devfileIn(project).components[0].container.image;

test('with no type, create uses a source when no stack fits, and otherwise mentions it', async () => {
  const box = await createSandbox();
  const [unknown, node] = [box.component('unknown'), box.component('node')];
  box.write({ Gemfile: '', 'app.rb': '', Dockerfile: DOCKERFILE, '.devcontainer.json': DEVCONTAINER });
  unknown.write({ '.devcontainer/devcontainer.json': DEVCONTAINER });
  node.write({ 'package.json': '{}', 'server.js': '', Dockerfile: DOCKERFILE });

  expect((await box.ok('create')).stdout).toMatch(/Starting from Dockerfile\..* --from: \.devcontainer\.json/);
  expect(box.read('Dockerfile')).toBe(DOCKERFILE);
  expect((await unknown.ok('create -o json')).json).toMatchObject({
    kind: 'List',
    items: [{ kind: 'Component', metadata: { name: 'unknown' }, status: { context: unknown.dir } }],
  });
  expect(imageOf(unknown)).toBe('example.test/tools');

  expect((await node.ok('create')).stdout).toMatch(
    /also has Dockerfile.*`odo delete --all`.*`odo create --from Dockerfile`/,
  );
  expect(imageOf(node)).toContain('ubi9/nodejs');
  await node.ok('delete --all --force');
  await node.ok('create --from Dockerfile');
  expect(node.read('devfile.yaml')).toContain('ruby app.rb');
});

test('on a terminal, create offers the sources', async () => {
  const box = await createSandbox();
  box.write({ Dockerfile: DOCKERFILE, '.devcontainer.json': DEVCONTAINER });
  const create = box.terminal('create');
  await create.waitFor(/start from\?[^]*Dockerfile[^]*\.devcontainer\.json[^]*A stack/);
  create.write('\x1b[B\r');
  await create.succeeded();
  expect(imageOf(box)).toBe('example.test/tools');
});

test('the flags of create apply to what is converted', async () => {
  const box = await createSandbox();
  box.write({ 'build/recipe': DOCKERFILE, 'app.rb': '' });
  const { json } = await box.ok('create api --from build/recipe --app shop --env A=b --port 9000 -o json');
  expect(json.items).toMatchObject([
    {
      metadata: { name: 'api' },
      spec: { app: 'shop', ports: ['9000'], env: expect.arrayContaining([{ name: 'A', value: 'b' }]) },
    },
  ]);
});

test("a dev container's Compose file brings its other services, and its own service gets the project", async () => {
  const box = await createSandbox();
  box.write({
    'package.json': '{ "scripts": { "start": "node server.js" } }',
    '.devcontainer/compose.yml': `services:
      app: { image: tools, command: sleep infinity, volumes: ['../..:/workspaces'], depends_on: [db] }
      db: { image: postgres }
      unused: { image: redis }`,
    '.devcontainer/devcontainer.json': JSON.stringify({
      dockerComposeFile: 'compose.yml',
      service: 'app',
      runServices: ['db'],
      workspaceFolder: '/workspaces/${localWorkspaceFolderBasename}',
      postCreateCommand: 'npm ci',
    }),
  });
  const { json, stderr } = await box.ok('create --from .devcontainer -o json');
  expect(json.items.map(({ metadata, spec, status }) => [metadata.name, spec.app, status.context])).toEqual([
    ['db', 'sample', box.path('devfiles/db')],
    ['app', 'sample', box.dir],
  ]);
  expect(stderr).toBe('');
  const { attributes, components, commands, events } = devfileIn(box);
  expect(attributes['dev.odo.depends-on']).toEqual(['db']);
  expect(components[0].container).toMatchObject({ image: 'tools', sourceMapping: '/workspaces/sample' });
  expect([events.postStart, commands.map(({ id }) => id)]).toEqual([['post-create'], expect.arrayContaining(['run'])]);
});

test('a wrong source or flag is explained, and nothing is written', async () => {
  const box = await createSandbox();
  box.write({
    Dockerfile: DOCKERFILE,
    'compose.yaml': 'services:\n  db: { image: postgres }\n',
    'other.yaml': 'schemaVersion: 2.2.0\n',
    'notes.txt': 'hello\n',
    '.devcontainer/devcontainer.json': '{\n  "build": { "dockerfile": "Missing" }\n}',
    'bad/devcontainer.json': '{ "build": { "dockerfile": "Dockerfile" } }',
    'bad/Dockerfile': 'FROM a\nCOPI . .\n',
  });
  const before = filesIn(box);
  const cases = {
    '--from Dockerfle': /no file or folder "Dockerfle"[^]*Did you mean `Dockerfile`/,
    '--from notes.txt': /notes.txt:1:1[^]*Cannot tell what kind of file/,
    '--from other.yaml': /is a devfile already[^]*--devfile/,
    '--devfile compose.yaml': /not a devfile[^]*odo create --from compose.yaml/,
    '--devfile Dockerfile': /not a devfile[^]*odo create --from Dockerfile/,
    '--from .devcontainer': /devcontainer.json:2:14[^]*no file .*Missing/,
    '--from bad': /Dockerfile:2:1[^]*COPI/,
    'nodejs api --from Dockerfile': /A type cannot be given/,
    '--from Dockerfile --starter': /cannot be used together/,
    '--from Dockerfile --profile dev': /--profile is for a Compose file/,
    '--workload deployment/api': /--workload needs --from/,
  };
  for (const [words, message] of Object.entries(cases)) {
    const { code, stderr } = await box.odo(`create ${words}`);
    expect([words, code, stderr]).toEqual([words, 1, expect.stringMatching(message)]);
  }
  expect(filesIn(box)).toEqual(before);

  box.write({ 'devfile.yaml': 'mine' });
  expect((await box.odo('create --from Dockerfile')).stderr).toContain('devfile.yaml is there already');
  expect(box.read('devfile.yaml')).toBe('mine');
});
