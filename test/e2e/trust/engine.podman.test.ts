import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { engineResources, podman } from '../../support/hosted.js';
import { createSandbox } from '../../support/index.js';
import { link, outside, REFUSED } from './support.js';

const inlined = (name, ...items) => ({ name, kubernetes: { inlined: JSON.stringify({ kind: 'List', items }) } });
const deployment = (spec) => ({
  apiVersion: 'apps/v1',
  kind: 'Deployment',
  metadata: { name: 'extra' },
  spec: { template: { spec: { terminationGracePeriodSeconds: 0, ...spec } } },
});
const shell = (name, script, volumeMounts) => ({
  name,
  image: 'node-busybox',
  command: ['sh', '-c', script],
  volumeMounts,
  securityContext: { runAsUser: 0 },
});
const inspectAll = async (box) => {
  const { containers } = await engineResources(box.home);
  return containers.length > 0 ? JSON.parse(await podman('inspect', ...containers)) : [];
};

test('a subPath that a container has turned into a link is not mounted, at a start or a restart', async () => {
  const box = await createSandbox();
  const folder = dirname(outside(box, 'file'));
  fs.chmodSync(folder, 0o777);
  const whole = { name: 'data', mountPath: '/data' };
  const part = { name: 'data', mountPath: '/part', subPath: 'a/b' };
  const volumes = [{ name: 'data', emptyDir: {} }];
  const swap = `rm -rf /data/a; mkdir -p /data/a; ln -s ${folder} /data/a/b`;
  const push = async (spec) => {
    await box.writeApp({ components: [inlined('extra', deployment({ volumes, ...spec }))] });
    return box.odo('push');
  };
  const running = async () =>
    (await inspectAll(box)).filter(({ Name, State }) => Name.startsWith('extra') && State.Running).map(({ Id }) => Id);

  const refused = await push({
    initContainers: [shell('swap', swap, [whole])],
    containers: [shell('next', 'touch /part/marker; sleep 3600', [part])],
  });
  expect([fs.readdirSync(folder), await running()]).toEqual([['file'], []]);
  expect(refused.stderr).toContain('does not lead to a place inside the volume');

  await push({ containers: [shell('both', 'touch /part/marker; trap exit TERM; sleep 3600 & wait', [whole, part])] });
  const [id] = await running();
  await podman('exec', '--detach', id, 'sh', '-c', 'kill 1');
  await podman('wait', id);
  await box.ok('push');
  expect(await running()).toEqual([id]);

  await podman('exec', '--detach', id, 'sh', '-c', `test -f /data/a/b/marker && { ${swap}; kill 1; }`);
  await podman('wait', id);
  await box.ok('push');
  expect(fs.readdirSync(folder)).toEqual(['file']);
  // The pod is replaced, and its emptyDir with it.
  expect(await running()).toEqual([expect.not.stringContaining(id)]);
});

test("overrides and manifests get no privilege, no namespace of the host's and no host path", async () => {
  const box = await createSandbox();
  const folder = dirname(outside(box, 'file'));
  const securityContext = { privileged: true, capabilities: { add: ['SYS_ADMIN'] } };
  const ofHost = { hostNetwork: true, hostPID: true, hostIPC: true };
  const attributes = { 'container-overrides': { securityContext }, 'pod-overrides': { spec: ofHost } };
  const tools = { name: 'tools', attributes, container: { image: 'node-busybox', command: ['sleep', '3600'] } };
  const extra = deployment({ ...ofHost, containers: [{ ...shell('a', 'sleep 3600', []), securityContext }] });
  // A volume two folders below the sources makes odo render a subPath of its own.
  const container = { volumeMounts: [{ name: 'modules', path: '/projects/web/node_modules' }] };
  await box.writeApp({ container, components: [tools, inlined('extra', extra), { name: 'modules', volume: {} }] });
  box.write({ 'web/page': 'synced' });
  await box.ok('push');
  await expect.poll(() => box.get('/file//projects/web/page')).toBe('synced');
  const containers = await inspectAll(box);
  expect(containers).toHaveLength(3);
  for (const { HostConfig, Mounts, EffectiveCaps } of containers) {
    expect([HostConfig.Privileged, (EffectiveCaps ?? []).includes('CAP_SYS_ADMIN')]).toEqual([false, false]);
    expect([HostConfig.NetworkMode, HostConfig.PidMode, HostConfig.IpcMode]).not.toContain('host');
    expect(Mounts.filter(({ Type }) => Type === 'bind').map(({ Destination }) => Destination)).toEqual(['/etc/hosts']);
    expect(HostConfig.RestartPolicy.Name).toBe('unless-stopped');
  }

  const volumes = [{ name: 'host', hostPath: { path: folder } }];
  const mounting = deployment({
    volumes,
    containers: [shell('a', 'touch /h/marker', [{ name: 'host', mountPath: '/h' }])],
  });
  for (const component of [
    inlined('extra', mounting),
    { ...tools, attributes: { 'pod-overrides': { spec: { volumes } } } },
  ]) {
    await box.writeApp({ components: [component] });
    expect((await box.odo('push')).stderr).toMatch(/is of type hostPath|An override cannot set "volumes"/);
  }
  expect(fs.readdirSync(folder)).toEqual(['file']);
});

test('a build mounts a folder of the machine only with consent', async () => {
  const box = await createSandbox({ env: { CI: undefined } });
  const folder = dirname(outside(box, 'file'));
  const imageName = `localhost/${box.namespace}`;
  box.defer(() => podman('rmi', '--force', '--ignore', imageName));
  box.write({ Dockerfile: `FROM busybox\nUSER 0\nRUN touch /h/marker # ${box.namespace}\n` });
  const dockerfile = { uri: 'Dockerfile', args: [`--volume=${folder}:/h`] };
  await box.writeApp({ components: [{ name: 'app', image: { imageName, dockerfile } }] });
  expect((await box.odo('push')).stderr).toContain(REFUSED);
  expect([fs.readdirSync(folder), await box.leftovers()]).toEqual([['file'], []]);
  await box.ok('build-images --trust');
  expect(fs.readdirSync(folder)).toEqual(['file', 'marker']);
});

test("a service's manifest is not saved through a link", async () => {
  const box = await createSandbox();
  const folder = dirname(outside(box, 'file'));
  await box.writeApp();
  link(box, 'kubernetes', folder);
  expect((await box.odo('service create redis cache')).stderr).toContain('leads out of the project');
  expect(fs.readdirSync(folder)).toEqual(['file']);
});

test('an image is not read from a path on the machine', async () => {
  const box = await createSandbox();
  for (const transport of ['oci-archive', 'dir']) {
    await box.writeApp({ image: `${transport}:${outside(box, 'image')}` });
    expect((await box.odo('push')).stderr).toContain('names a file or folder on this machine');
  }
});
