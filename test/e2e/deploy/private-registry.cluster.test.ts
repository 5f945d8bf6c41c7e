import { createHash, randomBytes } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { admin, httpGet, testRegistry, useSandbox } from '../../support/index.js';
import { createSite, deploying, dockerfile, imageComponent, PORT, served } from './fixtures.js';

const REGISTRY = process.env.TEST_PRIVATE_REGISTRY;
const PASSWORD = 's3cret pass';
const ACCOUNT = 'builder:$2y$04$NsJYLR7.8nF0op3MRLIXEexPwCQ30V9fCUPKRf8MNR95UFXF5TAqe';
const AUTH = Buffer.from(`builder:${PASSWORD}`).toString('base64');
const LOGINS = JSON.stringify({ auths: { [REGISTRY]: { auth: AUTH }, 'other.test': { auth: 'b3RoZXI6eA==' } } });

const host = useSandbox({ platform: 'local' });

beforeAll(async () => {
  const config = {
    version: '0.1',
    storage: { filesystem: { rootdirectory: host.path('images') } },
    http: { addr: REGISTRY },
    auth: { htpasswd: { realm: 'test', path: host.path('accounts') } },
  };
  host.write({ accounts: `${ACCOUNT}\n`, 'registry.yaml': JSON.stringify(config) });
  await host.spawn(['docker-registry', 'serve', 'registry.yaml']).waitFor('listening on');
});

test('Podman pushes with the helper of --credentials, and the kubelet pulls with its login', async () => {
  const box = await createSite();
  await box.writeApp({ port: PORT });
  const deploy = `deploy --tag ${REGISTRY}/${box.namespace}/web`;
  const refused = await box.odo(deploy);
  expect(refused.code).toBe(1);
  expect(refused.stderr).toContain(`Give a login for ${REGISTRY} with --credentials`);
  expect(await box.leftovers()).toEqual([]);

  await box.kubectl(['patch', 'serviceaccount', 'default', '-p', '{"imagePullSecrets":[{"name":"theirs"}]}']);
  const answer = JSON.stringify({ Username: 'builder', Secret: PASSWORD });
  const auths = { ...JSON.parse(LOGINS).auths, [REGISTRY]: { auth: btoa('builder:expired') } };
  const config = { auths, credHelpers: { [REGISTRY]: 'test' } };
  box.write({ '../bin/docker-credential-test': `#!/bin/sh\necho '${answer}'\n` }, 0o755);
  box.write({ '../logins.json': JSON.stringify(config) });
  const env = { PATH: `${box.path('../bin')}:${process.env.PATH}` };
  const { output } = await box.ok(`${deploy} --credentials ../logins.json -v 9`, { env });
  await expect.poll(() => served(box, 'sample-app-deploy')).toBe('first');
  expect(output + box.read('.odo/env/manifest.yaml')).not.toMatch(new RegExp(`${AUTH}|${PASSWORD}`));
  const [{ spec }] = (await box.kubectlJson('get pods')).items;
  expect(spec.imagePullSecrets).toEqual([{ name: 'theirs' }, { name: 'sample-app-deploy-pull-sample' }]);
  const [{ data }] = (await box.kubectlJson('get secrets')).items;
  expect(JSON.parse(atob(data['.dockerconfigjson']))).toEqual({ auths: { [REGISTRY]: { auth: AUTH } } });
  await box.ok('deploy delete --wait');
  expect(await box.leftovers()).toEqual([]);
});

test("Kaniko's pod gets the context and a Secret's login, and goes on failure, Ctrl-C and success", async () => {
  const box = await createSite();
  const from = (...lines) =>
    dockerfile(box, ...lines).replace(/^FROM.*\nLABEL.*/, `FROM ${testRegistry()}/library/busybox`);
  const image = imageComponent(`${REGISTRY}/${box.namespace}/web`, {
    args: ['--build-arg', 'WORD=$(HOME) "x"'],
    envFrom: [{ secretRef: { name: 'login' } }],
  });
  await box.writeApp(deploying([image]));
  await box.kubectl([
    'create',
    'secret',
    'generic',
    'login',
    '--from-literal=username=builder',
    `--from-literal=password=${PASSWORD}`,
  ]);

  box.write({ Dockerfile: from('RUN echo no compiler; exit 1') });
  const failed = await box.odo('deploy --builder kaniko');
  expect(failed.code).toBe(1);
  expect(failed.stderr).toMatch(/Building .* failed[^]*no compiler/);
  await expect.poll(() => box.leftovers()).toEqual(['secret/login']);

  box.write({ Dockerfile: from('RUN echo started $((1 + 1)); sleep 600') });
  const running = box.start('deploy --builder kaniko');
  await running.waitFor('started 2');
  expect((await running.stop('SIGINT')).code).not.toBe(0);
  await expect.poll(() => box.leftovers()).toEqual(['secret/login']);

  // More than one piece of the upload.
  const large = randomBytes(9 << 20);
  const digest = createHash('md5').update(large).digest('hex');
  const checks = `RUN [ "$(md5sum <large)" = '${digest}  -' ] && [ ! -e logs/old ] && [ -e logs/kept ] && rm large`;
  box.write({ large, 'logs/old': '', 'logs/kept': '', '.dockerignore': 'logs\n!logs/kept\n' });
  box.write({ Dockerfile: from('ARG WORD', 'ENV GREETING=$WORD').replace('COPY', () => `${checks}\nCOPY`) });
  const noEngines = { PODMAN_CMD: 'absent', BUILDAH_CMD: 'absent', DOCKER_CMD: 'absent' };
  const { images } = (await box.ok('deploy -o json', { env: noEngines })).json;
  expect(images).toMatchObject([{ builder: 'kaniko', digest: expect.stringMatching(/^sha256:/) }]);
  await expect.poll(() => served(box, 'sample-app-deploy', '/tmp/greeting')).toBe('$(HOME) "x"\n');
  expect((await box.leftovers()).filter((name) => name.includes('-app-build-'))).toEqual([]);
});

test("Kaniko and Docker get the right one of Podman's logins for parts of a registry", async () => {
  const box = await createSite();
  await box.writeApp(deploying([imageComponent(`${REGISTRY}/${box.namespace}/web`)]));
  const auths = { [`${REGISTRY}/others`]: { auth: btoa('other:x') }, [`${REGISTRY}/${box.namespace}`]: { auth: AUTH } };
  box.write({
    Dockerfile: `FROM ${testRegistry()}/library/busybox\nCOPY . /www\n`,
    '../logins.json': JSON.stringify({ auths }),
  });
  const build = 'build-images --push --credentials ../logins.json --builder';
  await box.ok(`${build} kaniko`);

  // Docker's daemon cannot reach this registry, so a script records what it would get.
  const record = `#!/bin/sh\n[ "$1" != push ] || cp "$DOCKER_CONFIG/config.json" '${box.path('../seen.json')}'\n`;
  box.write({ '../docker': record }, 0o755);
  await box.ok(`${build} docker`, { env: { DOCKER_CMD: box.path('../docker') } });
  expect(JSON.parse(box.read('../seen.json')).auths).toEqual({ [REGISTRY]: { auth: AUTH } });
});

test('Kaniko uses plain HTTP for a named registry only when told to', async () => {
  const box = await createSite();
  const [address, port] = testRegistry().split(':');
  const metadata = { name: 'plain', labels: { 'kubernetes.io/service-name': 'plain' } };
  const ports = [{ port: Number(port) }];
  await box.kubectl('create -f -', { apiVersion: 'v1', kind: 'Service', metadata, spec: { ports } });
  const slice = { metadata, addressType: 'IPv4', ports, endpoints: [{ addresses: [address] }] };
  await admin.request('POST', `/apis/discovery.k8s.io/v1/namespaces/${box.namespace}/endpointslices`, slice);
  const registry = `plain.${box.namespace}.svc:${port}`;
  box.write({ Dockerfile: `FROM ${registry}/library/busybox\nCOPY . /www\n` });
  await box.writeApp(deploying([imageComponent(`${registry}/${box.namespace}/web`)]));
  const build = 'build-images --push --builder kaniko';

  expect((await box.odo(build)).stderr).toMatch(/Kaniko, which was archived[^]*has no TLS.*--tls-verify=false/);
  await box.ok(build, { env: { ODO_IMAGE_BUILD_ARGS: '--tls-verify=false' } });

  expect(await httpGet(`http://${testRegistry()}/v2/${box.namespace}/web/tags/list`)).toContain('latest');
});

test('Kaniko is not started where the project forbids root', async () => {
  const box = await createSite({ level: 'restricted' });
  await box.writeApp();
  box.write({ '../logins.json': LOGINS });
  const { code, stderr } = await box.odo(`deploy --builder kaniko --tag ${REGISTRY}/web --credentials ../logins.json`);
  expect(code).toBe(1);
  expect(stderr).toContain('Kaniko builds as root');
  expect(await box.leftovers()).toEqual([]);
});
