import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createSandbox, devfile, freePort } from '../../support/index.js';
import { devfileIn, filesIn, serve } from './fixtures.js';

const settingsIn = (project) => parse(project.read('.odo/env/env.yaml')).ComponentSettings;

test('a built-in stack makes a component with no cluster, and --now runs it', async () => {
  const box = await createSandbox();
  const port = await freePort();
  const flags = `--starter --port ${port} --env A=1,2,B=x --app shop --max-memory 64Mi --now -o json`;

  const { json } = await box.ok(`component create nodejs sample ${flags}`);

  expect(json).toMatchObject({
    kind: 'Component',
    metadata: { name: 'sample' },
    spec: { app: 'shop', type: 'Node.js', url: ['http'], ports: [String(port), '5858'] },
    status: { state: 'Pushed' },
  });
  expect(devfileIn(box).components[0].container).toMatchObject({
    memoryLimit: '64Mi',
    memoryRequest: '64Mi',
    env: [
      { name: 'PORT', value: String(port) },
      { name: 'A', value: '1,2' },
      { name: 'B', value: 'x' },
    ],
  });
  expect(fs.statSync(box.path('.odo/env/env.yaml')).mode & 0o777).toBe(0o600);
  expect(box.read('.gitignore')).toBe('node_modules\n.odo\n');
  await expect.poll(() => box.get()).toBe('Hello from Node.js!\n');
  await box.ok('test');

  const again = await box.odo('create go');
  expect([again.code, again.stderr]).toEqual([1, expect.stringContaining('holds a component already')]);
});

test("the project is the kubeconfig's, which is read but not contacted", async () => {
  const box = await createSandbox();
  const cluster = await serve(box, {});
  const config = {
    clusters: [{ name: 'c', cluster: { server: cluster.url } }],
    contexts: [{ name: 'c', context: { cluster: 'c', namespace: 'team-a' } }],
    'current-context': 'c',
  };
  box.write({ [box.kubeconfig]: JSON.stringify(config) });

  await box.ok('create go api', { env: { ODO_PLATFORM: undefined } });

  expect(settingsIn(box)).toEqual({ Name: 'api', Project: 'team-a', AppName: 'app' });
  expect(cluster.requests).toEqual([]);
});

test("a devfile that is there is adopted untouched, and the user's files stay", async () => {
  const box = await createSandbox();
  const text = `# mine\n${devfile({ name: 'My App' })}`;
  box.write({ '.devfile.yaml': text, '.gitignore': 'dist\r\nbuild' });

  await box.ok('create --project books');

  expect(settingsIn(box)).toEqual({ Name: 'my-app', Project: 'books', UserCreatedDevfile: true, AppName: 'app' });
  expect(box.read('.devfile.yaml')).toBe(text);
  expect(box.read('.gitignore')).toBe('dist\r\nbuild\r\n.odo\r\n');

  const other = box.component('other');
  other.write({ Dockerfile: 'FROM mine' });
  await other.ok('create java-maven');
  expect([other.read('Dockerfile'), other.exists('.dockerignore')]).toEqual(['FROM mine', false]);
});

test('a generated name is valid and the same each time, whatever the folder is called', async () => {
  const box = await createSandbox({ name: `_Überlang ${'x'.repeat(80)}` });
  const names = [];
  for (let run = 0; run < 2; run++) {
    names.push((await box.ok('create python -o json')).json.metadata.name);
    box.remove('.odo');
    box.remove('devfile.yaml');
  }
  expect(names).toEqual([expect.stringMatching(/^python-uberlang-xx-[a-z]{4}$/), names[0]]);
});

test('--devfile brings along the files that the devfile refers to, from a path or a URL', async () => {
  const box = await createSandbox();
  const template = box.component('template');
  template.write({
    'devfile.yaml': devfile({ components: [{ name: 'map', kubernetes: { uri: 'k8s/map.yaml' } }] }),
    'k8s/map.yaml': 'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: map}\n',
    'unrelated.txt': '',
  });
  const site = await serve(box, {}, { folder: template.dir, authorization: 'Bearer s3cret' });

  await box.ok('create one --devfile ../template/devfile.yaml --context new/one');
  const refused = await box.odo(`create two --devfile ${site.url}/devfile.yaml --context two`);
  await box.ok(`create two --devfile ${site.url}/devfile.yaml --token s3cret --context two`);

  expect(refused.stderr).toContain('401');
  for (const [folder, name] of [
    ['new/one', 'one'],
    ['two', 'two'],
  ]) {
    expect(parse(box.read(`${folder}/devfile.yaml`)).metadata.name).toBe(name);
    expect(box.read(`${folder}/k8s/map.yaml`)).toBe(template.read('k8s/map.yaml'));
    expect(box.exists(`${folder}/unrelated.txt`)).toBe(false);
  }
});

test('a failure says what to do and leaves the folder as it was', async () => {
  const box = await createSandbox();
  box.write({ 'server.js': 'mine', 'package.json': '{}', '../broken.yaml': 'schemaVersion: 2.2.0\ncomponnts: []\n' });
  const cases = {
    'create nodjs': 'Did you mean `nodejs`?',
    'create nodejs:9.9.9': 'Its versions are: 1.0.0',
    'create nodejs Bad_Name': 'not a valid component name',
    'create nodejs --starter=other': 'Its starters are: nodejs-starter',
    'create nodejs --starter': 'would be overwritten: package.json, server.js',
    'create nodejs --port 70000': 'is not a port',
    'create nodejs --min-cpu 2 --max-cpu 1': '--min-cpu is more than --max-cpu',
    'create nodejs --env PROJECT_SOURCE=/x': 'PROJECT_SOURCE',
    'create nodejs --registry nowhere': 'There is no registry "nowhere"',
    'create --devfile ../broken.yaml': 'broken.yaml:2:1',
  };
  for (const [command, message] of Object.entries(cases)) {
    const { code, stderr } = await box.odo(command);
    expect([command, code, stderr]).toEqual([command, 1, expect.stringContaining(message)]);
    expect(filesIn(box)).toEqual(['package.json', 'server.js']);
  }
});

test('with no type, the sources decide', async () => {
  const box = await createSandbox();
  expect((await box.odo('create')).stderr).toContain('Cannot tell what kind of project');
  box.write({ 'package.json': '{"name": "@acme/Shop"}', 'index.js': 'app.listen(process.env.PORT || 4100);' });

  const analysis = await box.ok('analyze -o json');
  await box.ok('create');

  expect(analysis.json).toEqual([
    { devfile: 'nodejs', devfileRegistry: 'BuiltIn', devfileVersion: '1.0.0', ports: [4100], name: 'shop' },
  ]);
  expect(settingsIn(box).Name).toBe('shop');
  expect(devfileIn(box).components[0].container.endpoints[0].targetPort).toBe(4100);
});

test('on a terminal, create and init ask', async () => {
  const box = await createSandbox();
  const answer = async (program, questions: string[]) => {
    for (const question of questions) {
      await program.waitFor(question);
      program.write('\r');
    }
    await program.succeeded();
  };
  const api = box.component('api');
  api.write({ 'app.py': 'app.run(port=5000)' });

  await answer(box.terminal('create'), ['Which language?', 'What is the component called?', 'Which starter project?']);
  await answer(api.terminal('init'), ['Use the stack python', 'Which ports', 'What is the component called?']);

  expect([settingsIn(box).Name, box.exists('main.go')]).toEqual(['go', true]);
  expect(devfileIn(api).metadata).toMatchObject({ name: 'api', language: 'Python' });
  expect(devfileIn(api).components[0].container.endpoints[0].targetPort).toBe(5000);
});

test('init writes a devfile and no settings, as odo 3 does', async () => {
  const box = await createSandbox();
  expect((await box.odo('init')).stderr).toContain('Give --name');
  expect((await box.odo('init --devfile go')).stderr).toContain('--name is missing');

  const { json } = await box.ok('init --name api --devfile go --starter go-starter --run-port 9000 -o json');

  expect(json).toMatchObject({ devfilePath: box.path('devfile.yaml'), managedBy: 'odo' });
  expect(json.devfileData.devfile.components[0].container.endpoints[0].targetPort).toBe(9000);
  expect([box.exists('main.go'), box.exists('.odo/env')]).toEqual([true, false]);
  expect(box.read('.odo/generated').trim().split('\n').sort()).toEqual(['.dockerignore', 'Dockerfile', 'devfile.yaml']);
  expect((await box.odo('init --name api --devfile go')).stderr).toContain('is there already');
});
