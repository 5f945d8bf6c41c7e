// After a push, what the files say is in effect, also when they are edited later.
import { expect, test } from 'vitest';
import { CLI, createSandbox, freePort, platform, server } from '../../support/index.js';
import { configMap, manifest } from '../objects/support.js';
import { releaseCli, RELEASES } from '../releases/releases.js';

const secret = (name, stringData, metadata = {}) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name, ...metadata },
  stringData,
});
const automounted = { labels: { 'devfile.io/auto-mount': 'true' }, annotations: { 'devfile.io/mount-as': 'env' } };

test('edited ConfigMaps and Secrets reach the app, and nothing else replaces its pod', async () => {
  const box = await createSandbox({ cli: await releaseCli(RELEASES[0]) });
  const port = await freePort();
  const write = async (...objects) => {
    await box.writeApp({ port, components: [manifest('settings', objects)] });
    await box.ok('config set --env-from configmap/settings');
  };
  const variables = () => Promise.all(['COLOR', 'TOKEN', 'SPARE'].map((name) => box.get(`/env/${name}`)));
  const settings = (COLOR) => configMap('settings', { COLOR });
  const push = async () => (await box.ok('push')).stdout;

  await write(settings('red'), configMap('unused', { a: '1' }));
  await push();
  await expect.poll(variables).toEqual(['red', '', '']);

  box.cli = CLI;
  await write(settings('green'), configMap('unused', { a: '1' }));
  await push();
  await expect.poll(variables).toEqual(['green', '', '']);
  expect(await push()).toContain('No changes');

  await box.ok(['exec', '--', 'sh', '-c', 'echo same >"$PROJECT_SOURCE/pod"']);
  await write(settings('green'), configMap('unused', { a: '2' }));
  await push();
  await expect.poll(() => box.get('/file/pod')).toBe('same\n');

  await write(settings('green'), secret('keys', { TOKEN: 'one', SPARE: 'x' }, automounted));
  await push();
  await expect.poll(variables).toEqual(['green', 'one', 'x']);
  await write(settings('green'), secret('keys', { TOKEN: 'two' }, automounted));
  await push();
  await expect.poll(variables).toEqual(['green', 'two', '']);
  await write(settings('green'));
  await push();
  await expect.poll(variables).toEqual(['green', '', '']);

  if (platform !== 'cluster') return;
  await box.kubectl('apply -f -', secret('theirs', { TOKEN: 'old' }));
  await box.ok('config set --env-from secret/theirs --now');
  await box.kubectl('apply -f -', secret('theirs', { TOKEN: 'new' }));
  await push();
  await expect.poll(variables).toEqual(['green', 'new', '']);
}, 400_000);

test('a dedicated pod gets the sources and each later change', async () => {
  const box = await createSandbox();
  const port = await freePort();
  const container = {
    image: 'node-busybox',
    dedicatedPod: true,
    mountSources: true,
    command: ['sh', '-c', 'cd "$PROJECT_SOURCE" && exec node worker.js'],
    endpoints: [{ name: 'worker', targetPort: port }],
  };
  const attributes = { 'pod-overrides': { spec: { terminationGracePeriodSeconds: 1 } } };
  await box.writeApp({ components: [{ name: 'worker', attributes, container }] });
  box.write({ 'worker.js': server('working', port), 'job.txt': 'first', 'gone.txt': '' });
  const fromWorker = (path) => box.getFrom('sample-worker', port, path);
  expect((await box.ok('push')).stderr).toBe('');
  await expect.poll(() => fromWorker('/file/job.txt')).toBe('first');
  expect((await box.ok('push')).stdout).toContain('No changes');

  const watch = box.start('watch --random-ports');
  await watch.waitFor('Watching for changes');
  box.remove('gone.txt');
  box.write({ 'job.txt': 'second' });
  box.setMessage('edited');
  await expect.poll(() => fromWorker('/file/job.txt')).toBe('second');
  await expect.poll(() => box.get()).toBe('edited');
  await expect(fromWorker('/file/gone.txt')).rejects.toThrow('404');
  await watch.stop();
  expect((await box.ok('push')).stdout).toContain('No changes');

  // Only the worker's pod is replaced, so the index of the app's copy still holds.
  await box.ok('config set --container worker --env MODE=new --now');
  await expect.poll(() => fromWorker('/env/MODE')).toBe('new');
  expect(await fromWorker('/file/job.txt')).toBe('second');
});

if (platform === 'cluster') {
  test('a dedicated pod that cannot take the sources is named, and the push goes on', async () => {
    const box = await createSandbox();
    const container = { image: 'no-shell', dedicatedPod: true, mountSources: true };
    await box.writeApp({ components: [{ name: 'bare', container }] });
    expect((await box.ok('push')).stderr).toMatch(/The container "bare" gets no sources\..* has no shell/);
    await expect.poll(() => box.get()).toBe('hello');
  });
}

if (platform === 'local') {
  test('the app itself may run in a dedicated pod', async () => {
    const box = await createSandbox();
    const tools = { name: 'tools', container: { image: 'busybox', command: ['tail', '-f', '/dev/null'] } };
    await box.writeApp({ container: { dedicatedPod: true, mountSources: true }, components: [tools] });
    await box.ok('push');
    await expect.poll(() => box.getFrom('sample-runtime', box.port, '/')).toBe('hello');
    const listed = await box.ok(['exec', '--container', 'tools', '--', 'sh', '-c', 'ls "$PROJECT_SOURCE"']);
    expect(listed.stdout).toContain('server.js');
  });

  test('a postStart command that is added or edited runs, once', async () => {
    const box = await createSandbox();
    const port = await freePort();
    const write = (word) => {
      const exec = { component: 'runtime', commandLine: `echo ${word} >>"$PROJECT_SOURCE/seeded"` };
      return box.writeApp({ port, commands: [{ id: 'seed', exec }], rest: { events: { postStart: ['seed'] } } });
    };
    await box.writeApp({ port });
    await box.ok('push');
    for (const word of ['one', 'one', 'two']) await write(word).then(() => box.ok('push --force-build'));
    await expect.poll(() => box.get('/file/seeded')).toBe('one\ntwo\n');
  });

  test('an edited manifest that the build applies is applied again', async () => {
    const box = await createSandbox();
    const port = await freePort();
    const build = { id: 'configure', apply: { component: 'settings', group: { kind: 'build' } } };
    // The devfile is not synced, so only its meaning can start the build.
    box.write({ '.odoignore': 'devfile.yaml\n' });
    for (const COLOR of ['red', 'green']) {
      await box.writeApp({
        port,
        components: [manifest('settings', [configMap('settings', { COLOR })])],
        commands: [build],
      });
      expect((await box.ok('push')).stdout).toContain('Applying settings');
    }
    expect((await box.ok('push')).stdout).toContain('No changes');
  });
}
