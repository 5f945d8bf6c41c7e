import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createSandbox } from '../../support/index.js';
import { devfileIn, digestOf, filesIn, serve } from './fixtures.js';

// No engine is asked for images, whatever this machine has.
const env = { PODMAN_CMD: 'no-such-engine', DOCKER_CMD: 'no-such-engine' };
const configIn = (box) => parse(box.read('.odo/config.yaml'));

/** The read-only part of a registry that wants a token, and gives one for a login. */
async function privateRegistry(box, config: object) {
  const login = Buffer.from('me:s3cret').toString('base64');
  const tokens = await serve(box, { '/token': '{"token":"granted"}' }, { authorization: `Basic ${login}` });
  const guarded = (body: string) => (request, response) => {
    if (request.headers.authorization === 'Bearer granted') return response.end(body);
    response.writeHead(401, { 'WWW-Authenticate': `Bearer realm="${tokens.url}/token",service="test"` }).end();
  };
  const blob = JSON.stringify({ config });
  const manifest = JSON.stringify({ config: { digest: digestOf(blob) } });
  const index = JSON.stringify({ manifests: [{ digest: digestOf(manifest), platform: { os: 'linux' } }] });
  const registry = await serve(box, {
    '/v2/team/openjdk/manifests/17': guarded(index),
    [`/v2/team/openjdk/manifests/${digestOf(manifest)}`]: guarded(manifest),
    [`/v2/team/openjdk/blobs/${digestOf(blob)}`]: guarded(blob),
  });
  const auths = JSON.stringify({ auths: { [registry.host]: { auth: login } } });
  const logIn = () => box.write({ [join(box.home, '.docker/config.json')]: auths });
  return { ...registry, image: `${registry.host}/team/openjdk:17`, logIn };
}

const BUILDER = {
  WorkingDir: '/home/jboss',
  ExposedPorts: { '8443/tcp': {}, '8080/tcp': {} },
  Labels: { 'io.openshift.s2i.scripts-url': 'image:///usr/local/s2i' },
};

test("create reads a builder's labels and ports from its registry, once", async () => {
  const box = await createSandbox({ env });
  const registry = await privateRegistry(box, BUILDER);
  box.write({ 'target/app.jar': '' });
  const command = `create ${registry.image} api --binary target/app.jar --cpu 1 --min-memory 100Mi`;
  expect((await box.odo(command)).stderr).toContain(`podman login ${registry.host}`);
  registry.logIn();

  await box.ok(command);
  registry.close();

  expect(configIn(box)).toEqual({
    kind: 'LocalConfig',
    apiversion: 'odo.dev/v1alpha1',
    ComponentSettings: {
      Type: registry.image,
      SourceType: 'binary',
      SourceLocation: 'target/app.jar',
      Ports: ['8080/TCP', '8443/TCP'],
      Application: 'app',
      Name: 'api',
      MinMemory: '100Mi',
      MinCPU: '1',
      MaxCPU: '1',
    },
  });
  const { items } = (await box.ok('push --dry-run -o json')).json;
  expect(items.find(({ kind }) => kind === 'Deployment').spec.template.spec.containers).toMatchObject([
    { image: registry.image, resources: { requests: { memory: '100Mi', cpu: '1' }, limits: { cpu: '1' } } },
  ]);
  expect((await box.odo('push')).stderr).toContain('the local platform has no images');
});

test('what is no builder, or no source, is refused with nothing written', async () => {
  const box = await createSandbox({ env });
  const registry = await privateRegistry(box, { WorkingDir: '/' });
  registry.logIn();
  const cases = {
    [`create --s2i ${registry.image}`]: 'is not an S2I builder',
    'create --s2i unknown': 'no ImageStream, and no local image',
    'create --s2i': 'needs a builder',
    'create java --binary absent.jar': 'There is no file',
    'create java --ref v1': '--ref needs --git',
    'create java --git https://me:pw@git.example/app': 'holds credentials',
    'update --local': 'holds no S2I component',
  };
  for (const [command, message] of Object.entries(cases)) expect((await box.odo(command)).stderr).toContain(message);
  expect(filesIn(box)).toEqual([]);
});

test("an earlier odo's config.yaml is viewed, edited and converted, with its URLs, storage and variables", async () => {
  const box = await createSandbox({ env });
  const registry = await privateRegistry(box, BUILDER);
  registry.logIn();
  box.write({
    '.odo/config.yaml': `kind: LocalConfig
apiversion: odo.dev/v1alpha1
ComponentSettings:
  Type: ${registry.image} # pinned
  SourceLocation: ./
  SourceType: local
  Ports:
  - 8080/TCP
  - 9100/UDP
  Application: shop
  Project: books
  Name: backend
  Envs:
  - {Name: VERSION, Value: 1.10}
  Storage:
  - {Name: data, Size: 1Gi, Path: /data}
  Url:
  - {Name: backend-with-a-long-name, Port: 8080, Secure: true}
`,
  });

  await box.ok('config set memory 250M');
  await box.ok('config set --env NPM_MIRROR=http://mirror.test');
  await box.ok('url create admin --port 8080 --host example.test');
  await box.ok('storage create cache --path /cache --size 2Gi');
  await box.ok('storage delete cache -f');

  expect((await box.odo('config set MinMemory 1G -f')).stderr).toContain('MinMemory is more than MaxMemory');
  expect((await box.ok('config view')).stdout).toMatch(/^MaxMemory +250M$/m);
  expect(box.read('.odo/config.yaml')).toContain('# pinned');

  expect((await box.odo('validate')).stdout).toContain('convert-to-devfile');

  await box.ok('utils convert-to-devfile');

  expect(devfileIn(box).components).toMatchObject([
    {
      name: 's2i-builder',
      container: {
        memoryLimit: '250M',
        env: [
          { name: 'VERSION', value: '1.10' },
          { name: 'NPM_MIRROR', value: 'http://mirror.test' },
        ],
        endpoints: [
          { name: 'backend-with-a-long-name', targetPort: 8080, secure: true },
          { name: 'admin', targetPort: 8080 },
          { targetPort: 9100, protocol: 'udp', exposure: 'internal' },
        ],
        volumeMounts: [{ name: 'data', path: '/data' }],
      },
    },
    { name: 'data', volume: { size: '1Gi' } },
  ]);
  const settings = parse(box.read('.odo/env/env.yaml')).ComponentSettings;
  expect(settings).toMatchObject({ Name: 'backend', Project: 'books', AppName: 'shop' });
  expect(settings.Url).toContainEqual(expect.objectContaining({ Name: 'admin', Host: 'example.test' }));
});

test('a fault in config.yaml is shown at its line', async () => {
  const box = await createSandbox({ env });
  box.write({ '.odo/config.yaml': 'ComponentSettings:\n  Type: nodejs\n  MaxMemory: lots\n' });

  expect((await box.odo('push')).stderr).toMatch(/config\.yaml:3:14/);

  await box.ok('config set MaxMemory 1Gi -f');
  expect((await box.odo('push --platform podman')).stderr).toContain('no ImageStream, and no local image');
});
