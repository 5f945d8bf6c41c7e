// The manual's walkthrough of a front end and a back end, with what else a link between components can do.
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { platform, useSandbox } from '../../support/index.js';

const frontend = useSandbox({ name: 'frontend' });
let backend;
let unlinkedDevfile;

const CALLER = `require('http').createServer(async (request, response) => {
  const { env, pid } = process;
  const read = (file) => require('fs').readFileSync(env.SERVICE_BINDING_ROOT + '/api/' + file, 'utf8');
  const call = async (host, port) => (await fetch('http://' + host + ':' + port)).text();
  const routes = {
    '/': () => call(env.COMPONENT_BACKEND_HOST, env.COMPONENT_BACKEND_PORT),
    '/odo-2.5': () => call(env.SERVICE_BACKEND_IP, env.SERVICE_BACKEND_PORT_HTTP),
    '/files': () => call(read('host'), read('port')),
    '/env': () => JSON.stringify(env),
    '/instance': () => require('os').hostname() + pid,
  };
  response.end(await Promise.resolve().then(routes[request.url]).catch((error) => 'failed: ' + error));
})`;

const environment = async () => JSON.parse(await frontend.get('/env'));

beforeAll(async () => {
  backend = frontend.component('backend');
  await Promise.all([frontend.writeApp(), backend.writeApp()]);
  backend.setMessage('from the back end');
  unlinkedDevfile = `# The shop window\n${frontend.read('devfile.yaml')}`;
  frontend.write({
    'devfile.yaml': unlinkedDevfile,
    'server.js': `${CALLER}.listen(process.env.PORT ?? ${frontend.port});`,
  });
  await Promise.all([frontend.ok('push'), backend.ok('push')]);
});

test('a link that cannot be is refused, and nothing is written', async () => {
  const refusals = [
    ['link backnd', 'Did you mean `backend`?'],
    ['link frontend', 'cannot be linked to itself'],
    ['link backend --port 1', `Link to one of its ports: ${backend.port}`],
    ['link backend --map URL={{.nothing}}', 'there is no field "nothing"'],
    ['unlink backend', 'is not linked to "backend"'],
  ];
  for (const [command, message] of refusals) {
    expect(await frontend.odo(command)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  }
  expect(frontend.read('devfile.yaml')).toBe(unlinkedDevfile);
  expect(frontend.exists('kubernetes')).toBe(false);
});

test('link takes effect at once, and the front end calls the back end', async () => {
  const mapping = 'API=http://{{ .COMPONENT_BACKEND_HOST }}/$HOME "x"';
  const { stdout, stderr } = await frontend.ok(['link', 'backend', '--port', `${backend.port}`, '--map', mapping]);
  expect(stdout).toMatch(/ - COMPONENT_BACKEND_HOST\n - COMPONENT_BACKEND_PORT\n - SERVICE_BACKEND_IP\n/);
  expect(stderr).toBe('');
  await expect.poll(() => frontend.get('/')).toBe('from the back end');
  expect(await frontend.get('/odo-2.5')).toBe('from the back end');
  expect((await environment()).API).toBe(`http://${platform === 'local' ? '127.0.0.1' : 'backend-app'}/$HOME "x"`);

  const uri = 'kubernetes/odo-service-frontend-backend-app.yaml';
  expect(parse(frontend.read('devfile.yaml')).components[1]).toEqual({
    name: 'frontend-backend-app',
    kubernetes: { uri },
  });
  expect(parse(frontend.read(uri))).toMatchObject({
    apiVersion: 'binding.operators.coreos.com/v1alpha1',
    kind: 'ServiceBinding',
    spec: {
      application: { group: 'apps', version: 'v1', resource: 'deployments', name: 'frontend-app' },
      services: [{ id: 'backend-app', version: 'v1', kind: 'Service', name: 'backend-app' }],
      bindAsFiles: false,
    },
  });
  expect((await frontend.odo('link backend')).stderr).toContain('already linked to backend');
});

test('later pushes leave the pod alone', async () => {
  const instance = await frontend.get('/instance');
  expect((await frontend.ok('push')).stdout).toContain('No changes');
  expect(await frontend.get('/instance')).toBe(instance);

  frontend.write({ 'notes.txt': 'a change to the sources alone' });
  const pod = (await environment()).HOSTNAME;
  const sent = (await frontend.ok('push -v 4')).stderr;
  expect(sent).not.toMatch(/PATCH|DELETE/);
  await expect.poll(async () => (await environment()).HOSTNAME).toBe(pod);
});

test('describe and list show the link', async () => {
  const [binding] = (await frontend.ok('describe binding -o json')).json;
  expect(binding).toMatchObject({
    name: 'frontend-backend-app',
    spec: { application: { kind: 'Deployment', name: 'frontend-app' }, bindAsFiles: false },
    status: {
      bindingEnvVars: expect.arrayContaining(['COMPONENT_BACKEND_HOST']),
      runningIn: { dev: true, deploy: false },
    },
  });
  expect((await backend.ok('list binding -o json')).json).toEqual({ bindings: [binding] });
  expect((await frontend.ok('list binding')).stdout).toMatch(/\* frontend-backend-app .*backend-app \(Service\) +Dev/);
  expect((await frontend.ok('describe -o json')).json.status.linkedServices).toEqual([
    {
      ServiceName: 'backend',
      SecretName: expect.stringMatching(/^frontend-backend-app-[0-9a-f]{8}$/),
      MountVolume: false,
      MountPath: '',
    },
  ]);
});

test('--bind-as-files, for a component named with --component', async () => {
  const { json } = await backend.ok(
    'component link backend --component frontend --bind-as-files --name api --inlined -o json',
  );
  expect(json.status).toEqual({ applied: true, files: ['backend_ip', 'backend_port_http', 'host', 'port'] });
  await expect.poll(() => frontend.get('/files')).toBe('from the back end');
});

test('unlink restores the devfile, and the variables go', async () => {
  expect((await frontend.odo('unlink backend --port 1')).stderr).toContain('not linked to port 1 of "backend"');
  await frontend.ok(`unlink backend --port ${backend.port}`);
  expect(frontend.read('devfile.yaml')).toBe(unlinkedDevfile);
  expect(frontend.exists('kubernetes')).toBe(false);
  await expect.poll(environment).not.toHaveProperty('COMPONENT_BACKEND_HOST');
  expect((await frontend.ok('list binding -o json')).json).toEqual({});
});

test('a link that odo 2.5 wrote is picked up', async () => {
  frontend.write({
    'devfile.yaml': unlinkedDevfile.replace(
      'commands:',
      '  - kubernetes:\n      uri: kubernetes/odo-service-old.yaml\n    name: old\ncommands:',
    ),
    'kubernetes/odo-service-old.yaml': `apiVersion: binding.operators.coreos.com/v1alpha1
kind: ServiceBinding
metadata:
  creationTimestamp: null
  name: old
spec:
  application: { group: apps, name: frontend-app, resource: deployments, version: v1 }
  bindAsFiles: false
  detectBindingResources: true
  services:
  - { group: "", id: backend-app, kind: Service, name: backend-app, version: v1 }
status:
  secret: ""
`,
  });
  await frontend.ok('push');
  await expect.poll(() => frontend.get('/odo-2.5')).toBe('from the back end');
  expect(await frontend.get('/')).toBe('from the back end');
});

test('app delete leaves nothing', async () => {
  await frontend.ok('app delete app --force');
  await expect.poll(() => frontend.leftovers()).toEqual([]);
});
