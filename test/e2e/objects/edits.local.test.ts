import { createServer } from 'node:net';
import { describe, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { createSandbox, useSandbox } from '../../support/index.js';
import { listen } from '../cluster/direct.js';
import { configMap, devfileOf, manifest, states, urlEntries, withData } from './support.js';

const DEVFILE = `# The shop.
schemaVersion: 2.2.0
metadata: {name: shop}
components:
  - name: runtime
    container:
      image: node   # any will do
      endpoints:
        - name: http
          targetPort: 8080
        - name: debug
          targetPort: 5858
  - name: worker
    container:
      image: node
`;

async function shop(options = {}) {
  const box = await createSandbox(options);
  box.write({ 'devfile.yaml': DEVFILE });
  return box;
}

const endpoints = (box, index = 0) => devfileOf(box).components[index].container.endpoints;

describe('url', () => {
  test("on a new port adds an endpoint, prints odo's JSON, and is undone by delete", async () => {
    const box = await shop({ env: { ODO_PLATFORM: undefined } });
    expect((await box.ok('url create front --port 9090 --host example.test --ingress -o json')).json).toEqual({
      kind: 'URL',
      apiVersion: 'odo.dev/v1alpha1',
      metadata: { name: 'front', creationTimestamp: null },
      spec: { host: 'example.test', protocol: 'http', port: 9090, secure: false, kind: 'ingress', path: '/' },
      status: { state: 'Not Pushed' },
    });
    expect(endpoints(box)[2]).toMatchObject({ name: 'front', targetPort: 9090, exposure: 'public' });
    expect(urlEntries(box)).toEqual([{ Name: 'front', Host: 'example.test', Kind: 'ingress' }]);
    await box.ok('url delete front -f');
    expect([box.read('devfile.yaml'), urlEntries(box)]).toEqual([DEVFILE, undefined]);
  });

  test('on a port that has an endpoint uses it', async () => {
    const box = await shop();
    await box.ok('url create example');
    expect(box.read('devfile.yaml')).toBe(DEVFILE);
    expect(await states(box, 'url')).toEqual(['example Not Pushed']);
    await box.ok('url delete example -f');
    expect(box.read('devfile.yaml')).toBe(DEVFILE);

    await box.ok('url create --secure --path api');
    expect(endpoints(box)[0]).toEqual({ name: 'http', targetPort: 8080, secure: true, path: '/api' });
    await box.ok('url delete http -f');
    expect(endpoints(box)[0].exposure).toBe('internal');
    expect((await box.ok('url list -o json')).json.items).toBeNull();
    expect((await box.ok('url list')).stdout).toContain('has no URLs. Add one with `odo url create`');
  });

  test('keeps its path, protocol and TLS from the other URLs of its port', async () => {
    const box = await shop();
    const urls = async () =>
      (await box.ok('url list -o json')).json.items.map(
        ({ metadata, spec }) => `${metadata.name} ${spec.protocol} ${spec.path}`,
      );
    await box.ok('url create api --path /api --protocol wss --host example.test');
    expect(await urls()).toEqual(['api wss /api', 'http http /']);
    expect(box.read('devfile.yaml')).toBe(DEVFILE);

    await box.ok('url create www --host example.test');
    await box.ok('url create http --path /shop --protocol https --secure --host example.test');
    expect(await urls()).toEqual(['api wss /api', 'http https /shop', 'www http /']);
    expect(urlEntries(box).find(({ Name }) => Name === 'www').Secure).toBe(false);
    await box.ok('url create api --host other.test --force');
    expect(await urls()).toEqual(['api wss /api', 'http https /shop', 'www http /']);
  });

  test('gives one port of this machine to one port of the component', async () => {
    const box = await shop();
    await box.ok('url create front --exposed-port 4000');
    expect((await box.ok('url list')).stdout).toMatch(/front +Not Pushed +http:\/\/localhost:4000 /);
    const { stderr } = await box.odo('url create admin --port 9000 --exposed-port 4000');
    expect(stderr).toContain('The URL "front" exposes port 8080 as 4000 already');
  });

  test('fails the push if its port of this machine is taken', async () => {
    const box = await createSandbox();
    await box.writeApp();
    const port = await listen(box, createServer());
    const { code, stderr } = await box.odo(`url create front --exposed-port ${port} --now`);
    expect([code, stderr]).toEqual([1, expect.stringContaining(`Port ${port} of this machine is taken`)]);
  });

  test('may have a name that is too long for an endpoint', async () => {
    const box = await shop();
    await box.ok('url create the-administration-console --port 9000 --container worker');
    expect(endpoints(box, 1)).toMatchObject([{ name: 'port-9000' }]);
    expect(await states(box, 'url')).toContain('the-administration-console Not Pushed');
    await box.ok('url delete the-administration-console -f');
    expect(box.read('devfile.yaml')).toBe(DEVFILE);
  });

  test('of a parent is hidden by an override, and of a neighbour is reached by --component', async () => {
    const box = await shop();
    const child = box.component('child');
    child.write({ 'devfile.yaml': 'schemaVersion: 2.2.0\nparent:\n  uri: ../sample/devfile.yaml\n' });
    await box.ok('url delete http -f --component child');
    expect(devfileOf(child).parent.components).toEqual([
      { name: 'runtime', container: { endpoints: [{ name: 'http', exposure: 'internal' }] } },
    ]);
    expect(box.read('devfile.yaml')).toBe(DEVFILE);
  });
});

describe('storage', () => {
  test('is mounted in every container, or in those named', async () => {
    const box = await shop();
    expect((await box.ok('storage create data -o json')).json).toEqual({
      kind: 'Storage',
      apiVersion: 'odo.dev/v1alpha1',
      metadata: { name: 'data', creationTimestamp: null },
      spec: { size: '1Gi', path: '/data' },
    });
    expect((await box.ok('storage list')).stdout).toMatch(/STATE\ndata +1Gi +\/data +Not Pushed\n$/);

    await box.ok('storage create spool --container worker --size 5Gi --storage-class fast');
    await box.ok('storage create spool --container runtime --path /input');
    expect((await box.ok('storage list')).stdout).toMatch(
      /spool +5Gi +\/input +runtime .*\nspool +5Gi +\/spool +worker/,
    );
    expect(devfileOf(box).components.at(-1).attributes).toEqual({ 'dev.odo.storage-class': 'fast' });

    expect((await box.ok('storage delete data -o json')).json).toMatchObject({
      kind: 'Status',
      details: { name: 'data' },
    });
    await box.ok('storage delete spool -f');
    expect(box.read('devfile.yaml')).toBe(DEVFILE);
  });
});

test('storage that another component has left is listed, and deleted without its files', async () => {
  const box = await createSandbox();
  await box.writeApp(withData());
  await box.ok('push');
  const elsewhere = box.component('far/away');
  await elsewhere.writeApp({ name: 'other' });
  expect((await elsewhere.ok('storage list -o json')).json.unattached).toBeUndefined();
  expect((await elsewhere.odo('storage delete data --component sample -f')).stderr).toContain('is not here');

  await box.writeApp();
  await box.ok('push');
  const listed = await elsewhere.ok('storage list -o json');
  expect(listed.json.unattached).toEqual([{ name: 'data', size: '1Gi', component: 'sample' }]);
  await elsewhere.ok('storage delete data --component sample -f');
  expect(await states(box, 'storage')).toEqual([]);
});

test('a devfile that cannot be edited leaves no half of a URL', async () => {
  const box = await createSandbox();
  const component = '{type: dockerimage, alias: main, image: busybox, memoryLimit: 64Mi}';
  box.write({ 'devfile.yaml': `apiVersion: 1.0.0\nmetadata: {name: old}\ncomponents: [${component}]\n` });
  expect((await box.odo('url create --port 80')).stderr).toContain('convert-to-devfile');
  expect(box.exists('.odo/env')).toBe(false);
});

describe('bad input changes nothing:', () => {
  const box = useSandbox();

  test.each([
    ['url create Shop', 'not a valid URL name'],
    ['url create --port 70000', 'not a port'],
    ['url create --exposed-port 0', 'not a port'],
    ['url create --ingress', 'needs a host'],
    ['url create --host http://example.test', 'not a domain'],
    ['url create --host example.test --tls-secret own', 'Add --secure'],
    ['url create --protocol ftp', 'not a protocol'],
    ['url create --path /a?b', 'not a valid URL path'],
    ['url create --container workr', 'Did you mean `worker`?'],
    ['url create --container worker', 'exposes no port'],
    ['url create --container worker --port 8080', 'belongs to the container "runtime"'],
    ['url create http --port 81', 'devfile.yaml:9:'],
    ['url create --component nobody', 'No component named "nobody"'],
    ['url delete htp -f', 'Did you mean `http`?'],
    ['url delete http', '--force'],
    ['storage create data --size 1Gb', 'not a size'],
    ['storage create runtime', 'has a component "runtime" already'],
    ['storage create odo-projects', 'uses the name'],
    ['storage create data --path /opt/odo/', 'cannot be mounted'],
    ['storage delete data -f', 'has no storage "data"'],
    ['delete other --all -f', 'not those of "other"'],
    ['app delete nothing -f', 'no application "nothing"'],
  ])('%s', async (command, message) => {
    box.write({ 'devfile.yaml': DEVFILE });
    const { code, stderr } = await box.odo(command);
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect([box.read('devfile.yaml'), box.exists('.odo/env')]).toEqual([DEVFILE, false]);
  });
});

describe('delete --all', () => {
  test('removes the files that odo wrote, with no platform to ask', async () => {
    const box = await createSandbox({ env: { ODO_PLATFORM: 'cluster' } });
    await box.ok('create nodejs shop --starter');
    await box.ok('delete --all -f');
    expect(['devfile.yaml', '.odo', 'package.json'].map((name) => box.exists(name))).toEqual([false, false, true]);
  });

  test('names the files, and keeps those that the user has changed', async () => {
    const box = await createSandbox();
    await box.ok('create nodejs shop --starter');
    await box.ok('config set --env BY=odo');
    box.write({ Dockerfile: 'FROM mine\n' });
    expect((await box.odo('delete --all')).stderr).toContain('(devfile.yaml, .dockerignore, .odo)?');
    expect((await box.ok('delete --all -f')).output).toContain('Kept Dockerfile,');
    expect(['devfile.yaml', '.dockerignore', 'Dockerfile'].map((name) => box.exists(name))).toEqual([
      false,
      false,
      true,
    ]);

    await box.ok('create nodejs shop');
    box.write({ 'devfile.yaml': `${box.read('devfile.yaml')}# mine\n` });
    await box.ok('config set --env BY=odo');
    expect((await box.ok('delete --all -f -o json')).stderr).toContain('Kept devfile.yaml,');
    expect([box.exists('devfile.yaml'), box.exists('.odo')]).toEqual([true, false]);
  });

  test("keeps the user's devfile after `env set Name` and a push, and their work in a fetched project", async () => {
    const box = await createSandbox();
    const source = box.component('library');
    source.write({ 'index.js': 'fetched\n' });
    const git = 'git init -q && git add . && git -c user.name=t -c user.email=t@example.test commit -qm first';
    await source.spawn(['sh', '-c', git], { stdin: '' }).succeeded();
    const dependentProjects = ['edited', 'untouched'].map((name) => ({
      name,
      git: { remotes: { origin: `file://${source.dir}` } },
    }));
    await box.writeApp({ rest: { schemaVersion: '2.2.2', dependentProjects } });
    await box.ok('env set Name shop');
    await box.ok('push');
    box.write({ '.odo/projects/edited/index.js': 'my work\n' });
    expect((await box.ok('delete --all -f')).output).toContain('Kept devfile.yaml, .odo/projects/edited,');
    const paths = ['devfile.yaml', '.odo/projects/edited/index.js', '.odo/projects/untouched', '.odo/env'];
    expect(paths.map((path) => box.exists(path))).toEqual([true, true, false, false]);
  });

  test("keeps the user's devfile, even a broken one, unless asked on a terminal", async () => {
    const box = await shop();
    await box.ok('create');
    box.write({ 'devfile.yaml': 'components: [' });
    await box.ok('delete --all -f');
    expect([box.exists('devfile.yaml'), box.exists('.odo')]).toEqual([true, false]);

    box.write({ 'devfile.yaml': DEVFILE });
    const terminal = box.terminal('delete component --files');
    await terminal.waitFor('whatever of shop is deployed');
    terminal.write('y');
    await terminal.waitFor('devfile is your own');
    terminal.write('y');
    await terminal.succeeded();
    expect(box.exists('devfile.yaml')).toBe(false);
  });
});

test('a dry run prints the objects with no cluster and no secret value', async () => {
  const box = await createSandbox({ env: { ODO_PLATFORM: undefined } });
  const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'keys' }, stringData: { token: 'hunter2' } };
  const { container, components } = withData();
  const others = [manifest('extras', [secret]), manifest('later', [configMap('no')], { deployByDefault: false })];
  await box.writeApp({ container, components: [...components, ...others] });
  await box.ok('url create --host example.test --secure');

  const { stdout } = await box.ok('push --dry-run');
  const kinds = parseAllDocuments(stdout).map((document) => document.get('kind'));
  expect(kinds).toEqual(['PersistentVolumeClaim', 'Secret', 'Deployment', 'Service', 'Secret', 'Ingress']);
  expect(stdout).not.toContain('hunter2');
});
