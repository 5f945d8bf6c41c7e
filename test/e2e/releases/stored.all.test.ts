// A release makes folders, a home and running components. This checkout then goes on with them, and loses nothing.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, createSandbox, freePort, httpGet, platform, server, testRegistry } from '../../support/index.js';
import type { Project } from '../../support/index.js';
import { serve, stack } from '../catalog/fixtures.js';
import { dockerfile, PORT, removeImagesAfterwards, served } from '../deploy/fixtures.js';
import { states } from '../objects/support.js';
import { releaseCli, RELEASES } from './releases.js';

const onCluster = platform === 'cluster';
const hasImages = platform !== 'local';
const inContainer = async (project: Project, line: string) =>
  (await project.ok(['exec', '--', 'sh', '-c', line])).stdout.trim();
const json = async (project: Project, line: string) => (await project.ok(`${line} -o json`)).json;
const componentsOf = async (project: Project) =>
  (await json(project, 'list')).devfileComponents
    .map(({ metadata, status }) => `${metadata.name} ${status.state}`)
    .sort();

describe.each(RELEASES)('what release %s left', { timeout: 600_000 }, (commit) => {
  const sandboxOfRelease = async (options = {}) => createSandbox({ ...options, cli: await releaseCli(commit) });

  if (platform === 'local') {
    test('a home with preferences, and a registry with its token and cached answers', async () => {
      const box = await sandboxOfRelease();
      const routes = { '/index': '[{"name":"own"}]', '/devfiles/own': stack('ours') };
      const site = await serve(box, routes, { authorization: 'Bearer s3cret' });
      for (const line of ['preference set PushTimeout 300', 'preference set NamePrefix team', 'create nodejs']) {
        await box.ok(line);
      }
      await box.ok(`registry add team ${site.url} --token s3cret`);
      await box.ok('catalog list components');
      const values = async () => (await json(box, 'preference view')).items.map(({ Name, Value }) => ({ Name, Value }));
      const [preferences, registries] = [await values(), await json(box, 'registry list')];

      box.cli = CLI;
      await box.ok('preference set RegistryCacheTime 15');
      await box.ok('preference unset RegistryCacheTime --force');
      expect(await values()).toEqual(expect.arrayContaining(preferences));
      expect(await json(box, 'registry list')).toMatchObject(registries);
      const fresh = box.component('fresh');
      await fresh.ok('create own');
      expect(fresh.read('devfile.yaml')).toContain('description: ours');
      await box.ok('validate');
    });
  }

  test('devfile components with a URL, data, a link and a service', async () => {
    const box = await sandboxOfRelease({ name: 'shop' });
    const backend = box.component('backend');
    await Promise.all([box.writeApp({ image: hasImages ? 'node-database-clients' : undefined }), backend.writeApp()]);
    box.write({ 'kept.txt': 'kept', 'gone.txt': 'gone', '.env': 'FROM_FILE=file\n' });
    const exposed = await freePort();
    await box.ok(
      `url create front --port ${box.port} ${onCluster ? '--host example.test' : `--exposed-port ${exposed}`}`,
    );
    await box.ok('storage create data --path /projects/data --size 10Mi');
    await box.ok('config set --env-from-file .env');
    await backend.ok('push');
    await box.ok('link backend');
    if (hasImages) {
      await box.ok('service create postgresql db --wait');
      await box.ok('link db');
    }
    await box.ok('push');
    const sql = (text) => inContainer(box, `psql -qtA "$DB_URI" -c "${text}"`);
    await inContainer(box, 'echo photo >"$PROJECT_SOURCE/data/upload"');
    if (hasImages) await sql('CREATE TABLE orders AS SELECT 41 AS count');
    const filesOfUser = () => ['devfile.yaml', '.env'].map((name) => box.read(name));
    const before = filesOfUser();

    async function expectNothingLost(message: string) {
      await expect.poll(() => box.get()).toBe(message);
      expect(await box.get('/file/data/upload')).toBe('photo\n');
      expect(await box.get('/file/kept.txt')).toBe('kept');
      expect(await box.get('/env/FROM_FILE')).toBe('file');
      const call = 'fetch(`http://${process.env.COMPONENT_BACKEND_HOST}:${process.env.COMPONENT_BACKEND_PORT}`)';
      await expect
        .poll(() => inContainer(box, `node -e '${call}.then((r) => r.text()).then(console.log)'`))
        .toBe('hello');
      if (hasImages) expect(await sql('SELECT count FROM orders')).toBe('41');
      if (!onCluster) expect(await httpGet(`http://127.0.0.1:${exposed}`)).toBe(message);
      expect([await states(box, 'url'), await states(box, 'storage')]).toEqual([['front Pushed'], ['data Pushed']]);
      expect(await componentsOf(box)).toEqual(['backend Pushed', 'shop Pushed']);
      expect(filesOfUser()).toEqual(before);
    }

    box.cli = CLI;
    await expectNothingLost('hello');
    await expect.poll(async () => (await box.ok('log')).stdout).toContain('listening: hello');
    // The pod still runs the release's supervisor.
    expect((await box.ok('status')).stdout).toContain('Health: serving. The command "run" listens on port');

    // Only the release's file index knows that this file was synced.
    box.remove('gone.txt');
    box.setMessage('pushed');
    expect((await box.ok('push')).stderr).not.toContain('last pushed by');
    await expect.poll(() => box.get()).toBe('pushed');
    await expect(box.get('/file/gone.txt')).rejects.toThrow('404');

    const watch = box.start('watch');
    await watch.waitFor('Watching for changes');
    box.setMessage('watched');
    await expect.poll(() => box.get()).toBe('watched');
    expect((await watch.stop()).code).toBe(0);

    // A new pod, which must get the same volumes and passwords.
    await box.ok('config set --env ADDED=1 --now');
    await expect.poll(() => box.get('/env/ADDED')).toBe('1');
    await box.ok('config unset --env ADDED --force');
    await expectNothingLost('watched');

    // The back end is deleted as the release pushed it.
    await backend.ok('delete --force --wait');
    if (hasImages) await box.ok('unlink db').then(() => box.ok('service delete db --force'));
    await box.ok('delete --force --wait');
    await expect.poll(() => box.leftovers()).toEqual([]);
  });

  test('a component is that of the folder that pushed it, also after a move, and not of a copy', async () => {
    const box = await sandboxOfRelease({ name: 'shop' });
    await box.writeApp();
    for (const name of ['data', 'old']) await box.ok(`storage create ${name} --path /projects/${name} --size 10Mi`);
    await box.ok('push');
    await inContainer(box, 'echo photo >"$PROJECT_SOURCE/data/upload"');
    await box.ok('storage delete old -f');

    box.cli = CLI;
    const copy = box.component('copy');
    fs.cpSync(box.dir, copy.dir, { recursive: true });
    const dev = copy.start('dev --random-ports');
    // The first release did not record the folder.
    await dev.waitFor(commit === RELEASES[0] ? 'last pushed by an earlier odo in another folder' : `in ${box.dir}.`);
    await dev.waitFor('Watching for changes');
    expect((await dev.stop()).stderr).toContain('"shop" stays');
    expect(await states(box, 'storage')).toEqual(['data Pushed', 'old Locally Deleted']);

    fs.rmSync(copy.dir, { recursive: true });
    fs.renameSync(box.dir, (box.dir = `${box.dir}-moved`));
    await box.ok('push');
    expect(await states(box, 'storage')).toEqual(['data Pushed']);
    await box.ok('env set Name store -f');
    expect((await box.ok('push')).stderr).toBe('');
    expect(await inContainer(box, 'cat "$PROJECT_SOURCE/data/upload"')).toBe('photo');
    expect(await componentsOf(box)).toEqual(['store Pushed']);
  });

  if (hasImages) {
    test('an S2I component with a URL and data', async () => {
      const box = await sandboxOfRelease();
      box.write({ 'server.js': server('released', 8080) });
      await box.ok(`create --s2i ${testRegistry()}/s2i/node-builder sample --env GREETING=hi`);
      await box.ok('storage create uploads --size 10Mi --path /opt/app-root/src/uploads');
      await box.ok(`url create front ${onCluster ? '--host example.test' : `--exposed-port ${await freePort()}`}`);
      await box.ok('push');
      await inContainer(box, 'echo photo >/opt/app-root/src/uploads/upload');
      const [file, settings] = [box.read('.odo/config.yaml'), await json(box, 'config view')];

      box.cli = CLI;
      expect(await json(box, 'config view')).toMatchObject(settings);
      box.write({ 'server.js': server('pushed', 8080) });
      await box.ok('push');
      await expect.poll(() => box.get()).toBe('pushed');
      const watch = box.start('watch');
      await watch.waitFor('Watching for changes');
      box.write({ 'server.js': server('watched', 8080) });
      await expect.poll(() => box.get()).toBe('watched');
      await watch.stop();

      expect([await box.get('/file/uploads/upload'), await box.get('/env/GREETING')]).toEqual(['photo\n', 'hi']);
      expect([await states(box, 'url'), await states(box, 'storage')]).toEqual([['front Pushed'], ['uploads Pushed']]);
      expect(await componentsOf(box)).toEqual(['sample Pushed']);
      expect(box.read('.odo/config.yaml')).toBe(file);
      await box.ok('delete --force --wait');
      await expect.poll(() => box.leftovers()).toEqual([]);
    });
  }

  if (onCluster) {
    test('a deploy, whose objects are updated in place, pruned and deleted', async () => {
      const box = await sandboxOfRelease({ level: 'baseline' });
      removeImagesAfterwards(box);
      box.write({ Dockerfile: dockerfile(box), page: 'released' });
      await box.writeApp({ port: PORT });
      await box.ok('url create http --host apps.test --ingress');
      const deploy = (tag) => json(box, `deploy --tag ${testRegistry()}/${box.namespace}/web:${tag}`);
      const uids = () => box.kubectl('get deployments,services -o jsonpath={.items[*].metadata.uid}');
      await deploy(1);
      const before = await uids();

      box.cli = CLI;
      expect((await json(box, 'describe component')).runningIn).toEqual({ dev: false, deploy: true });
      box.write({ page: 'deployed again' });
      await box.ok('url delete http --force');
      expect((await deploy(2)).pruned).toMatchObject([{ kind: 'Ingress' }]);
      await expect.poll(() => served(box, 'sample-app-deploy')).toBe('deployed again');
      expect(await uids()).toBe(before);
      await box.ok('deploy delete --force');
      await expect.poll(() => box.leftovers()).toEqual([]);
    });
  }
});
