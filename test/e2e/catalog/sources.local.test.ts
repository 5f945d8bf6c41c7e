import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createSandbox, devfile, freePort, server } from '../../support/index.js';
import { devfileIn, filesIn, gitRepository, serve, zip } from './fixtures.js';

let folders = 0;

/** A new folder whose devfile has this one starter. */
function withStarter(box, starter: object) {
  const project = box.component(`project-${++folders}`);
  project.write({ 'devfile.yaml': devfile({ rest: { starterProjects: [{ name: 'starter', ...starter }] } }) });
  return project;
}

test('a git starter is taken at a branch, tag or commit, and from a sub-directory', async () => {
  const box = await createSandbox();
  const repository = gitRepository(box, 'origin', { 'web/version': 'first', 'web/devfile.yaml': 'theirs', top: '' });
  repository.commit({ 'web/version': 'tagged' });
  repository.git('tag', 'v1');
  fs.writeFileSync(join(repository.dir, 'web/run.sh'), '', { mode: 0o755 });
  repository.commit({ 'web/version': 'newest' });
  const remotes = { origin: `file://${repository.dir}` };

  for (const [revision, version] of [
    [repository.first, 'first'],
    ['v1', 'tagged'],
    [undefined, 'newest'],
  ]) {
    const project = withStarter(box, { git: { remotes, checkoutFrom: revision && { revision } }, subDir: 'web' });
    await project.ok('create --starter');
    expect([project.read('version'), project.exists('top'), project.exists('.git')]).toEqual([version, false, false]);
    expect(devfileIn(project).schemaVersion).toBe('2.2.0');
    if (!revision) expect(fs.statSync(project.path('run.sh')).mode & 0o100).toBe(0o100);
  }

  const missing = withStarter(box, { git: { remotes, checkoutFrom: { revision: 'no-such-branch' } } });
  expect((await missing.odo('create --starter')).stderr).toContain('no-such-branch');
  expect(filesIn(missing)).toEqual(['devfile.yaml']);
});

test('--starter-token opens a private repository or archive, and is never shown or saved', async () => {
  const box = await createSandbox();
  const repository = gitRepository(box, 'origin', { 'from-git': '' });
  repository.git('update-server-info');
  const basic = `Basic ${Buffer.from('default:s3cret').toString('base64')}`;
  const gitSite = await serve(box, {}, { folder: join(repository.dir, '.git'), authorization: basic });
  const storage = await serve(box, { '/a.zip': zip({ 'app-main/from-zip': '', 'app-main/.gitignore': 'dist\n' }) });
  const redirect = (_, response) => response.writeHead(302, { Location: `${storage.url}/a.zip` }).end();
  const zipSite = await serve(box, { '/a.zip': redirect }, { authorization: 'Bearer s3cret' });
  const fromGit = withStarter(box, { git: { remotes: { origin: `${gitSite.url}/` } } });
  const fromZip = withStarter(box, { zip: { location: `${zipSite.url}/a.zip` } });
  fromZip.write({ '.gitignore': 'mine\n' });

  for (const [project, file] of [
    [fromGit, 'from-git'],
    [fromZip, 'from-zip'],
  ]) {
    expect((await project.odo('create --starter')).code).toBe(1);
    const { output } = await project.ok('create --starter --starter-token s3cret -v 9');
    expect([project.exists(file), output.includes('s3cret')]).toEqual([true, false]);
  }
  expect(fromZip.read('.gitignore')).toBe('mine\ndist\n.odo\n');
  expect(storage.requests).toEqual([{ path: '/a.zip', authorization: undefined }]);
  expect(() => execFileSync('grep', ['-r', 's3cret', box.root])).toThrow();
});

test('a starter cannot leave its folder, by an entry, a subDir or a link that is there', async () => {
  const box = await createSandbox();
  box.write({ 'up.zip': zip({ fine: '', '../escaped': '' }), 'plain.zip': zip({ a: '', 'lib/escaped': '' }) });
  const throughLink = withStarter(box, { zip: { location: `file://${box.path('plain.zip')}` } });
  fs.symlinkSync(box.root, throughLink.path('lib'));
  const cases = [
    [withStarter(box, { zip: { location: box.path('up.zip') } }), 'leads out of its folder'],
    [withStarter(box, { zip: { location: box.path('plain.zip') }, subDir: '../..' }), '../..'],
    [throughLink, 'would be overwritten: lib/escaped'],
  ];
  for (const [project, message] of cases) {
    expect((await project.odo('create --starter')).stderr).toContain(message);
    expect(fs.readdirSync(project.dir).filter((name) => name !== 'lib')).toEqual(['devfile.yaml']);
  }
  expect(box.exists('../escaped')).toBe(false);
});

test("a push fetches the devfile's projects, once", async () => {
  const box = await createSandbox();
  const port = await freePort();
  const main = gitRepository(box, 'main', { 'server.js': server('cloned', port), 'devfile.yaml': 'theirs' });
  const library = gitRepository(box, 'library', { 'wanted/a': 'a', 'unwanted/b': 'b' });
  box.write({ '../assets.zip': zip({ 'logo.txt': 'logo' }) });
  const remotes = { origin: main.dir, upstream: library.dir };
  const rest = {
    schemaVersion: '2.2.2',
    projects: [
      { name: 'app', git: { remotes, checkoutFrom: { remote: 'origin' } } },
      {
        name: 'library',
        clonePath: 'lib/shared',
        git: { remotes: { origin: library.dir } },
        attributes: { sparseCheckout: 'wanted' },
      },
    ],
    dependentProjects: [
      { name: 'assets', zip: { location: '../assets.zip' } },
      { name: 'away', zip: { location: '../absent.zip' } },
    ],
  };
  box.write({ 'devfile.yaml': devfile({ port, rest }) });

  const { stderr } = await box.ok('push');

  expect(stderr).toContain('Continuing without the project "away"');
  await expect.poll(() => box.get()).toBe('cloned');
  const listing = await box.ok(['exec', '--', 'sh', '-c', 'cd "$PROJECTS_ROOT" && ls assets lib/shared']);
  expect(listing.stdout.split(/\s+/).filter(Boolean)).toEqual(['assets:', 'logo.txt', 'lib/shared:', 'wanted']);
  expect(execFileSync('git', ['remote'], { cwd: box.dir }).toString()).toBe('origin\nupstream\n');
  expect(devfileIn(box).schemaVersion).toBe('2.2.2');

  box.write({ 'server.js': server('edited', port) });
  await box.ok('push');
  await expect.poll(() => box.get()).toBe('edited');
});
