// What a script might do with a release. Between them, these run every command.
import { vi } from 'vitest';
import { parse } from 'yaml';
import { admin, devfile, freePort, testRegistry, type Sandbox } from '../../support/index.js';
import { startSession } from '../api/clients.js';
import { standIn } from '../definitions.js';
import { dockerfile, imageComponent, PORT, removeImagesAfterwards } from '../deploy/fixtures.js';
import { REGISTRY } from '../devfile/che-fixtures.js';
import { serveFiles } from '../devfile/file-server.js';
import { install } from '../services/stand-ins.js';
import type { Recorder } from './recorder.js';

const exec = (id: string, commandLine: string, kind?: string) => ({
  id,
  exec: { component: 'runtime', commandLine, workingDir: '${PROJECT_SOURCE}', ...(kind && { group: { kind } }) },
});
const untilServing = (box: Sandbox) => vi.waitFor(() => box.get(), { timeout: 120_000, interval: 100 });

/** What odo renders may change with a fix, so only the names of the objects are held. */
const namesOnly = (list) => ({
  ...list,
  items: list.items.map(({ apiVersion, kind, metadata }) => ({ apiVersion, kind, name: metadata.name })),
});

export async function withoutPushing({ box, json, failure }: Recorder) {
  for (const line of ['version', 'version --client', 'url create --help', 'url --help', 'help push']) await json(line);
  for (const line of ['completion bash', 'utils terminal bash', 'preference set Timeout 20']) await json(line);

  box.write({
    'source/stacks/own/devfile.yaml': devfile({
      rest: {
        metadata: {
          name: 'own',
          version: '1.0.0',
          displayName: 'Own',
          description: 'Ours',
          language: 'Own',
          projectType: 'own',
          tags: ['Own'],
          architectures: ['amd64'],
        },
      },
    }),
  });
  await json('registry build source');
  await json('registry add team source/build');
  await json('registry update team source/build --force');
  for (const line of ['registry list', 'registry --devfile own --details', 'registry', 'preference view'])
    await json(line);
  await json('catalog list components');
  await json('catalog search component own');
  await json('catalog describe component own');
  await json('init --name first --devfile own', box.component('first'));
  await json('registry delete team --force');
  await json('preference unset Timeout --force');

  const app = box.component('web');
  app.write({ 'package.json': '{"name": "web"}' });
  await json('analyze', app);
  await json('create nodejs web --env A=b', app);
  await app.writeApp();
  app.write({ '.env': 'C=d\n' });
  for (const change of [
    'Memory 200Mi',
    'MinCPU 100m',
    'MaxCPU 1',
    'DebugPort 5859',
    'Type own',
    '--env A=b',
    '--env-from-file .env',
    '--env-from secret/db',
  ]) {
    await json(`config set ${change} --force`, app);
  }
  await json('env set Ignore false --force', app);
  for (const line of ['config view', 'env view', 'component get', 'describe', 'list --path .']) await json(line, app);
  await json('config unset Memory --force', app);
  await json('env unset Ignore --force', app);
  for (const line of ['url list', 'storage list', 'validate', 'utils flatten', 'export vscode']) await json(line, app);
  const plugins = await serveFiles(REGISTRY);
  box.defer(plugins.close);
  await json(`export devworkspace --plugin-registry ${plugins.url}/v3 --output-file workspace.yaml`, app);
  await json(`export devworkspace --plugin-registry ${plugins.url}/v3`, app, namesOnly);

  await failure('pusj');
  app.write({ 'devfile.yaml': 'schemaVersion: 2.2.0\ncomponents:\n  - name: Bad Name\n    container: {imag: a}\n' });
  await failure('validate', app);
  await failure('push', app);
}

export async function innerLoop({ box, json, events, failure, follow }: Recorder) {
  const backend = box.component('backend');
  const commands = [
    exec('check', 'echo checked', 'test'),
    exec('greet', 'echo hi'),
    exec('break', 'echo no >&2; exit 3'),
  ];
  await Promise.all([box.writeApp({ build: 'echo built', commands }), backend.writeApp()]);
  const address = box.platform === 'cluster' ? '--host example.test' : `--exposed-port ${await freePort()}`;
  await json(`url create shop --port ${box.port} ${address}`);
  await json('storage create data --path /projects/data --size 10Mi');
  await json('push --dry-run', box, namesOnly);
  await json('diff');
  await backend.ok('push');
  await events('push');
  await json('link backend');
  await untilServing(box);

  for (const line of [
    'describe',
    'describe component',
    'list',
    'list component',
    'url list',
    'storage list',
    'app list',
    'app describe app',
    'list binding',
    'describe binding',
    'env view',
    'exec -- echo hi',
  ]) {
    await json(line);
  }
  await json('doctor', box, (report) => ({ ...report, checks: report.checks.slice(0, 1) }));
  await failure(['exec', '--', 'sh', '-c', 'echo made >"$PROJECT_SOURCE/made"; exit 4']);
  await json('pull made');
  for (const line of ['run greet', 'test', 'log', 'logs']) await events(line);
  await failure('run break');
  await json('url delete shop --force');
  await json('diff');
  // `status` asks each URL, so on the cluster none may be left. Elsewhere they are on loopback.
  await box.ok('push');
  await untilServing(box);
  await json('status');
  const urlEvents = box.platform === 'cluster' ? [] : ['urlReachable'];
  await follow('status --follow', ['kubernetesPodStatus', 'supervisordStatus', ...urlEvents]);

  box.setMessage('edited');
  await json('storage delete data --force');
  await json('diff');
  await json('unlink backend');
  await json('delete --force --wait');
  await json('app delete app --force', backend);
}

export async function sessions(recorder: Recorder) {
  const { box, json, follow } = recorder;
  const commands = [
    exec('debug', 'node --inspect=127.0.0.1:$DEBUG_PORT server.js', 'debug'),
    exec('greet', 'echo hi'),
    exec('break', 'exit 3'),
    exec('wait', 'sleep 600'),
  ];
  await box.writeApp({ build: 'echo built', commands });
  await box.ok(`env set DebugPort ${await freePort()} --force`);
  await box.ok('push --debug');
  await follow(`debug port-forward --local-port ${await freePort()}`, ['portForwarding'], () => json('debug info'));
  await follow(`watch --port-forward ${await freePort()}:${box.port}`, ['portForwarding', 'watching']);
  await controlApi(recorder);
  await follow(`dev --api-server=false --port-forward ${await freePort()}:${box.port}`, ['portForwarding', 'watching']);
  await box.ok('push');
  await json('delete component --force --wait');
}

async function controlApi(recorder: Recorder) {
  const { box } = recorder;
  const session = await startSession(box, 'watch --api-server');
  const rest = async (method, path, body?, headers?) => {
    const answer = await session.rest(method, path, body, headers);
    recorder.note(`${method} /${path.split('/')[1]}`, { [answer.status]: answer.body });
    return answer.body;
  };
  const client = await session.connect();
  const call = async (method, parameters?) => {
    const result = await client.rpc.request(method, parameters);
    recorder.note(method, result);
    return result;
  };

  for (const path of ['/instance', '/component', '/endpoints', '/devfile', '/telemetry']) await rest('GET', path);
  await rest('GET', '/instance', undefined, { Authorization: 'Bearer wrong' });
  await rest('PUT', '/devfile', { content: 'schemaVersion: 2.2.0\ncomponents: 1\n' });
  await call('websocketIdService/setId', { id: await call('websocketIdService/getId'), after: 0 });
  await call('component/describe');
  await client.finished(await rest('POST', '/component/command', { name: 'push' }));
  client.notifications.length = 0;
  await client.finished(await call('operation/start', { kind: 'push', forceBuild: true }));
  const greeting = await rest('POST', '/operations', { kind: 'run', command: 'greet' });
  await client.finished(greeting);
  await client.finished(await call('operation/start', { kind: 'run', command: 'break' }));
  await rest('GET', `/operations/${greeting.operationId}`);
  await call('operation/get', { operationId: greeting.operationId });
  await rest('GET', '/operations');
  const logs = await call('operation/start', { kind: 'logs' });
  await vi.waitUntil(() => client.notifications.some(({ event }) => event?.type === 'app-log'), { timeout: 120_000 });
  await call('operation/cancel', { operationId: logs.operationId });
  await client.finished(logs);
  await rest('DELETE', `/operations/${logs.operationId}`);
  // Progress is reported only when a step is slow.
  recorder.note(
    'notifications',
    client.notifications.filter(({ event }) => event?.type !== 'step-progress'),
  );
  recorder.note(
    'unknown operation',
    await client.raw('{"jsonrpc":"2.0","id":0,"method":"operation/get","params":{"operationId":"none"}}'),
  );

  await call('session/subscribe');
  const listener = session.listen('/notifications');
  await listener.waitFor('text/event-stream');
  await rest('PUT', '/devfile', { content: `${box.read('devfile.yaml')}# edited\n` });
  const [, data] = await listener.waitFor(/event: DevfileUpdated\ndata: (.*)\n/);
  recorder.note('DevfileUpdated', JSON.parse(data));
  box.setMessage('edited');
  const isStep = ({ method, event }) => method === 'session/event' && event.type === 'step-start';
  recorder.note('session/event', await vi.waitUntil(() => client.notifications.find(isStep), { timeout: 120_000 }));
  await call('session/unsubscribe');
  await rest('DELETE', '/instance');
  await session.program.succeeded();
}

export async function servicesAndS2i({ box, json }: Recorder) {
  await box.writeApp();
  for (const line of ['catalog search service redis', 'catalog describe service redis']) await json(line);
  await json('service create redis cache --wait');
  for (const line of [
    'service list',
    'service describe cache',
    'add binding --service cache --name cache',
    'describe binding --name cache',
    'remove binding --name cache',
    'service delete cache --force',
  ]) {
    await json(line);
  }

  const built = box.component('built');
  built.write({ 'app.tgz': '' });
  await json(`create --s2i ${testRegistry()}/s2i/node-builder built --env A=b --memory 200Mi`, built);
  await json('storage create uploads --size 10Mi --path /opt/app-root/src/uploads', built);
  for (const line of ['config view', 'describe', 'storage list', 'utils convert-to-devfile']) await json(line, built);

  const moved = box.component('moved');
  moved.write({ 'server.js': "require('http').createServer().listen(8080);" });
  await moved.ok(`create --s2i ${testRegistry()}/s2i/node-builder moved`);
  await json('update --local', moved);
}

export async function deploying({ box, json }: Recorder) {
  removeImagesAfterwards(box);
  const image = `${testRegistry()}/${box.namespace}/web:1`;
  box.write({ Dockerfile: dockerfile(box) });
  await box.writeApp({ port: PORT, components: [imageComponent(image)] });
  await json('build-images --push');
  await box.writeApp({ port: PORT });
  await box.ok('url create http --host apps.test --ingress');
  await json(`deploy --tag ${image} --dry-run`, box, namesOnly);
  await json(`deploy --tag ${image}`);
  for (const line of ['describe component', 'list component', 'deploy delete --force']) await json(line);
}

export async function operators({ box, json }: Recorder) {
  // Definitions are for the whole cluster, where the other run of this scenario has its own.
  const group = `${box.namespace}.example.test`;
  const annotations = { 'service.binding/size': 'path={.spec.size}' };
  await install(box, [standIn(`${group}/v1`, 'Queue', { annotations })]);
  // Other tests' definitions come and go, and so do the API groups in these answers.
  const ours = (document) => JSON.parse(JSON.stringify(document).replaceAll(group, 'example.test'));
  const known = (catalog) => ({
    ...catalog,
    operatorKinds: catalog.operatorKinds.filter(({ name }) => name === group),
  });
  await json('catalog list services', box, (catalog) => ({
    ...known(catalog),
    services: {
      ...catalog.services,
      items: catalog.services.items.filter(({ metadata }) => metadata.name === 'redis'),
    },
  }));
  await json(`catalog describe service ${group}/Queue`, box, ours);
  await json(`service create ${group}/Queue jobs -p size=1 --dry-run`, box, ours);
  await json(`service create ${group}/Queue jobs -p size=1`, box, ours);
  await json('list services', box, ours);
  await json(`add binding --name jobs --service jobs/Queue.${group} --workload web/Deployment.apps`, box, ours);
}

export async function projectsAndLogin({ box, json }: Recorder) {
  const [first, second] = [`${box.namespace}-1`, `${box.namespace}-2`];
  for (const name of [first, second])
    box.defer(() => admin.request('DELETE', `/api/v1/namespaces/${name}`).catch(() => {}));
  await json(`project create ${first}`);
  await json(`create namespace ${second}`);
  for (const line of [
    'project get',
    'project list',
    'list namespace',
    `project set ${first}`,
    `set namespace ${box.namespace}`,
    `project delete ${first} --force`,
    `delete namespace ${second} --force`,
  ]) {
    await json(line);
  }
  const token = (await box.kubectl('create token developer')).trim();
  const { cluster } = parse(box.read(box.kubeconfig)).clusters[0];
  box.write({ 'ca.crt': Buffer.from(cluster['certificate-authority-data'], 'base64') });
  await json(`login ${cluster.server} --token=${token} --certificate-authority ca.crt`);
  await json('logout');
}
