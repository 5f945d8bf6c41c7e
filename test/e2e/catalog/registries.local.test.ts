import * as fs from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { createSandbox, devfile } from '../../support/index.js';
import { devfileIn, digestOf, filesIn, gitRepository, serve, stack, zip } from './fixtures.js';

const oldIndex = (...names: string[]) =>
  JSON.stringify(names.map((name) => ({ name, description: `All about ${name}` })));
const listed = async (box) => (await box.ok('catalog list components -o json')).json.items;
const namesFrom = (items, registry: string) =>
  items.filter((item) => item.Registry.Name === registry).map((item) => item.Name);

/** By default an index must come within 4 seconds, and on a busy machine this process may not serve it so soon. */
async function patientSandbox() {
  const box = await createSandbox();
  await box.ok('preference set Timeout 120');
  return box;
}

test('a token is kept privately, sent to its registry, and dropped with it', async () => {
  const box = await patientSandbox();
  const routes = { '/team/index': oldIndex('nodejs'), '/team/devfiles/nodejs': stack('ours') };
  const site = await serve(box, routes, { authorization: 'Bearer s3cret' });
  const tokens = join(box.home, '.odo/registry-tokens.json');

  const outputs = [
    await box.ok(`registry add team ${site.url}/team --token s3cret`),
    await box.ok('create nodejs -v 9'),
    await box.ok('registry list -o json'),
    await box.ok('catalog list components -o json'),
    await box.ok('registry -o json'),
  ];

  expect(devfileIn(box).metadata.description).toBe('ours');
  expect(outputs[2].json.registries).toEqual([{ Name: 'team', URL: `${site.url}/team`, Secure: true }]);
  expect(outputs.map(({ output }) => output).join() + box.read('../home/.odo/preference.yaml')).not.toContain('s3cret');
  expect(fs.statSync(tokens).mode & 0o777).toBe(0o600);

  await box.ok(`registry update team ${site.url}/team -f`);
  expect(box.read(tokens)).not.toContain('s3cret');
  expect((await box.odo('registry --devfile-registry team')).stderr).toMatch(/registry team.*401/);

  const refusals = {
    [`preference add registry team ${site.url}`]: 'already',
    'registry add other stacks.example': 'neither an http or https URL nor a folder',
    'registry add other https://me:pw@stacks.example': 'cannot hold a user',
    'registry delete team': '--force',
    'registry delete teem -f': 'Did you mean `team`?',
  };
  for (const [command, message] of Object.entries(refusals)) expect((await box.odo(command)).stderr).toContain(message);
  await box.ok('preference remove registry team -f');
  expect((await box.ok('registry list -o json')).json.registries).toEqual([]);
});

test('versions, samples and searches of a REST registry', async () => {
  const box = await patientSandbox();
  const sample = gitRepository(box, 'shop-source', { 'devfile.yaml': stack('sample'), 'shop.js': '' });
  const index = [
    {
      name: 'rust',
      type: 'stack',
      language: 'Rust',
      architectures: ['amd64'],
      versions: [{ version: '1.9.0', default: true }, { version: '1.10.0' }, { version: '1.2.0' }],
    },
    { name: 'shop', type: 'sample', git: { remotes: { origin: sample.dir } } },
  ];
  const versions = ['1.9.0', '1.10.0', '1.2.0'].map((version) => [`/devfiles/rust/${version}`, stack(version)]);
  const site = await serve(box, { '/v2index/all': JSON.stringify(index), ...Object.fromEntries(versions) });
  await box.ok(`registry add team ${site.url}`);

  for (const [type, description] of [
    ['rust', '1.9.0'],
    ['rust:latest', '1.10.0'],
    ['rust:1.2.0', '1.2.0'],
    ['shop', 'sample'],
  ]) {
    const project = box.component(`from-${description}`);
    await project.ok(`create ${type}`);
    expect([devfileIn(project).metadata.description, project.exists('shop.js')]).toEqual([
      description,
      type === 'shop',
    ]);
  }
  expect(site.requests.filter(({ path }) => path === '/v2index/all')).toHaveLength(1);

  const catalog = (await box.ok('catalog list components -o json')).json;
  expect([namesFrom(catalog.items, 'team'), namesFrom(catalog.samples, 'team')]).toEqual([['rust'], ['shop']]);
  expect((await box.ok('catalog search component RUST')).stdout).toMatch(/^rust .*team$/m);
  expect((await box.odo('catalog search component cobol')).code).toBe(1);
  expect((await box.ok('catalog describe component rust:1.2.0 -o json')).json).toMatchObject([
    { RegistryName: 'team', Devfile: { metadata: { description: '1.2.0' } } },
  ]);
  expect((await box.ok('registry --devfile rust --details -o json')).json).toMatchObject([
    { version: '1.9.0', registry: { name: 'team' }, devfileData: { supportedOdoFeatures: { dev: true } } },
  ]);
  expect((await box.odo('registry --filter rust,arm64')).stderr).toContain('No stack matches');
  expect((await box.odo('init --name a --devfile rust --architecture arm64')).stderr).toContain(
    'does not support arm64',
  );
});

test('offline, a cached parent still loads and the built-in stacks answer with a warning', async () => {
  const box = await patientSandbox();
  const site = await serve(box, { '/index': oldIndex('base'), '/devfiles/base': stack('base'), '/p.yaml': stack('p') });
  await box.ok(`registry add team ${site.url}`);
  box.write({
    'by-id/devfile.yaml': 'schemaVersion: 2.2.0\nparent: {id: base}\n',
    'by-uri/devfile.yaml': `schemaVersion: 2.2.0\nparent: {uri: ${site.url}/p.yaml}\n`,
  });
  const render = () => Promise.all(['by-id', 'by-uri'].map((cwd) => box.ok('push --dry-run', { cwd })));
  const online = await render();
  const cache = join(box.home, '.odo/cache/http');
  for (const name of fs.readdirSync(cache)) fs.utimesSync(join(cache, name), 0, 0);
  site.close();

  const offline = await render();

  expect(offline.map(({ stdout }) => stdout)).toEqual(online.map(({ stdout }) => stdout));
  expect(offline[0].stdout).toContain('node-busybox');
  expect(offline[0].stderr).toContain('Using an earlier copy of the registry team');

  await box.ok('preference unset Timeout --force');
  const silent = await serve(box, { '/v2index/all': () => {} });
  await box.ok(`registry update team ${silent.url} -f`);
  const created = await box.ok('create nodejs --context fresh -o json');
  expect([created.json.spec.type, created.stderr]).toEqual(['Node.js', expect.stringContaining('no answer within')]);
});

test('an untrusted certificate is named, and trust is given to one registry alone', async () => {
  const box = await patientSandbox();
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
  const { private: key, cert } = await generate([{ name: 'commonName', value: 'test' }], {
    algorithm: 'sha256',
    extensions,
  });
  const { url } = await serve(box, { '/index': oldIndex('rust') }, { tls: { key, cert } });
  box.write({ '../ca.pem': cert });
  await box.ok(`registry add plain ${url}`);

  const refused = await box.odo('create rust -o json');
  await box.ok(`registry add trusted ${url} --certificate-authority ../ca.pem`);
  await box.ok(`registry add careless ${url} --insecure-skip-tls-verify`);
  const items = await listed(box);

  expect(refused.stderr).toMatch(/"message": ?"No stack.*registry plain.*certificate.*not trusted/);
  expect(['plain', 'trusted', 'careless'].map((name) => namesFrom(items, name))).toEqual([[], ['rust'], ['rust']]);
});

test("a GitHub-style registry is read as raw files, through the environment's proxy", async () => {
  const box = await patientSandbox();
  const raw = 'http://raw.github.example.test/team/stacks/next/devfiles';
  const index = JSON.stringify([{ name: 'rust', links: { self: '/devfiles/rust/devfile.yaml' } }]);
  const proxy = await serve(box, { [`${raw}/index.json`]: index, [`${raw}/rust/devfile.yaml`]: stack('raw') });
  await box.ok('registry add team http://github.example.test/team/stacks/tree/next');

  await box.ok('create rust', { env: { HTTP_PROXY: proxy.url } });

  expect(devfileIn(box).metadata.description).toBe('raw');
});

test('a built registry works from its folder and from a web server, without its sources', async () => {
  const box = await patientSandbox();
  const source = box.component('source');
  const extra = gitRepository(box, 'extra', { 'sub/devfile.yaml': stack('from git') });
  const starterProjects = [{ name: 'offline', zip: { location: 'offline.zip' } }];
  source.write({
    'stacks/rust/stack.yaml': 'name: rust\nversions:\n- {version: 1.0.0, default: true}\n- version: 2.0.0\n',
    'stacks/rust/1.0.0/devfile.yaml': stack('one', { starterProjects }),
    'stacks/rust/1.0.0/offline.zip': zip({ 'main.rs': '' }),
    'stacks/rust/1.0.0/docker/Dockerfile': 'FROM rust',
    'stacks/rust/2.0.0/devfile.yaml': stack('two'),
    'stacks/child/devfile.yaml': 'schemaVersion: 2.2.0\nparent: {id: rust}\n',
    'shop.zip': zip({ 'devfile.yaml': stack('sample'), 'shop.rs': '' }),
    'extraDevfileEntries.yaml': stringify({
      stacks: [{ name: 'remote', git: { remotes: { origin: extra.dir }, subDir: 'sub' } }],
      samples: [{ name: 'shop', zip: { location: 'shop.zip' } }],
    }),
  });
  await box.ok('registry add team ../source');
  expect(namesFrom(await listed(box), 'team')).toEqual(['child', 'remote', 'rust']);

  const built = await box.ok('registry build ../source ../public -o json');
  source.write({ 'stacks/rust/2.0.0/devfile.yaml': devfile({ container: { imagee: 'x' } }) });
  const index = box.read('../public/v2index.json');
  expect((await box.odo('registry build ../source ../public')).stderr).toMatch(/2\.0\.0\/devfile\.yaml:\d+:\d+/);
  expect(box.read('../public/v2index.json')).toBe(index);
  expect(built.json).toMatchObject({ stacks: ['child', 'rust', 'remote'], samples: ['shop'] });
  for (const folder of [source.dir, extra.dir]) fs.rmSync(folder, { recursive: true });

  const site = await serve(box, {}, { folder: built.json.output });
  for (const [kind, address] of [
    ['folder', '../public'],
    ['web', site.url],
  ]) {
    await box.ok(`registry update team ${address} -f`);
    const [rust, remote, shop] = ['rust', 'remote', 'shop'].map((name) => box.component(`${kind}-${name}`));
    await Promise.all([rust.ok('create rust --starter'), remote.ok('create remote'), shop.ok('create shop')]);
    expect(filesIn(rust)).toEqual(expect.arrayContaining(['main.rs', 'docker/Dockerfile']));
    expect([devfileIn(remote).metadata.description, shop.exists('shop.rs')]).toEqual(['from git', true]);
  }
});

// As devfile/registry-support builds one (build-tools/update_devfiles_offline.sh) and serves it
// (index/server/pkg/server/endpoint.go): the zip is listed, but is no layer of the stack, and `subDir` is applied for us.
test("an offline registry's server hands out the starter", async () => {
  const box = await patientSandbox();
  const starterProjects = ['web', 'gone'].map((name) => ({
    name,
    subDir: 'app',
    zip: { location: `${name}-offline.zip` },
  }));
  const devfile = stack('offline', { starterProjects });
  const layer = { digest: digestOf(devfile), annotations: { 'org.opencontainers.image.title': 'devfile.yaml' } };
  const version = {
    version: '1.0.0',
    links: { self: 'devfile-catalog/rust:1.0.0' },
    resources: ['devfile.yaml', 'web-offline.zip'],
    starterProjects: ['web', 'gone'],
  };
  const routes = {
    '/v2index': JSON.stringify([{ name: 'rust', versions: [version] }]),
    '/v2/devfile-catalog/rust/manifests/1.0.0': JSON.stringify({ layers: [layer] }),
    [`/v2/devfile-catalog/rust/blobs/${layer.digest}`]: devfile,
    '/devfiles/rust/1.0.0/starter-projects/web': zip({ 'Cargo.toml': '', 'src/main.rs': 'fn main() {}' }),
  };
  const site = await serve(box, routes, { authorization: 'Bearer letmein' });
  await box.ok(`registry add team ${site.url} --token letmein`);

  expect((await box.odo('create rust --starter=gone')).stderr).toMatch(/starter-projects\/gone.*404/);
  await box.ok('create rust --starter=web');

  expect(box.read('src/main.rs')).toBe('fn main() {}');
});
