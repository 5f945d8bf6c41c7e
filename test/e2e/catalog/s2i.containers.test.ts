import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { server, testRegistry, useSandbox } from '../../support/index.js';
import { gitRepository } from './fixtures.js';

const box = useSandbox();
const answer = (path = '/') => expect.poll(() => box.get(path));
const inContainer = async (line: string) => (await box.ok(['exec', '--', 'sh', '-c', line])).stdout.trim();

test('a builder serves local sources, again after each change', async () => {
  box.write({
    'server.js': server('local', 8080),
    'lib/kept.txt': 'kept',
    'lib/gone.txt': 'gone',
    '.s2i/environment': '\uFEFFFROM_FILE=a "b" $c\r\n# comment\r\nNPM_MIRROR=loses\r\n',
  });
  await box.ok(
    `create --s2i ${testRegistry()}/s2i/node-builder sample --env NPM_MIRROR=http://mirror.test --memory 200Mi`,
  );
  await box.ok('storage create uploads --size 10Mi --path /opt/app-root/src/uploads');

  await box.ok('push');

  await answer().toBe('local');
  expect(await box.get('/file/mirror.txt')).toBe('http://mirror.test');
  expect(await box.get('/env/FROM_FILE')).toBe('a "b" $c');
  const inspector = await inContainer(
    `node -e 'fetch("http://127.0.0.1:5858/json").then((r) => r.text()).then(console.log)'`,
  );
  expect(inspector).toContain('server.js');

  await inContainer('echo data >/opt/app-root/src/uploads/photo');
  box.remove('lib/gone.txt');
  box.write({ 'server.js': server('changed', 8080) });
  await box.ok('push');

  await answer().toBe('changed');
  expect(await inContainer('cd /opt/app-root/src && ls lib shipped uploads | grep -v lost+found | xargs')).toBe(
    'lib: kept.txt shipped: note.txt uploads: photo',
  );
  expect((await box.ok('push')).stdout).toContain('No changes');
});

test('it serves a git repository, with its own run script, and follows the branch', async () => {
  const repository = gitRepository(box, 'origin', { 'server.js': server('main', 8080) });
  repository.git('checkout', '-b', 'next');
  repository.commit({ 'app.js': server('next', 8080), '.s2i/bin/run': '#!/bin/sh\nexec node app.js\n' });
  repository.git('checkout', 'main');

  await box.ok(`update --git ${repository.dir} --ref next`);
  await answer().toBe('next');
  await expect(box.get('/file/lib/kept.txt')).rejects.toThrow('404');

  repository.git('checkout', 'next');
  repository.commit({ 'app.js': server('newer', 8080) });
  await box.ok('push');
  await answer().toBe('newer');
});

test('it serves one binary, though that is ignored by git, and still does once converted', async () => {
  const bundle = (message: string) => {
    box.write({ 'target/server.js': server(message, 8080), '.gitignore': 'target\n*.tgz\n' });
    execFileSync('tar', ['-czf', 'app.tgz', 'server.js'], { cwd: box.path('target') });
  };
  bundle('binary');

  await box.ok('update --binary target/app.tgz');
  await answer().toBe('binary');
  expect(await inContainer('ls -A "$PROJECT_SOURCE" | grep -v odo')).toBe('app.tgz');

  await box.ok('utils convert-to-devfile');
  bundle('converted');
  await box.ok('push');
  await answer().toBe('converted');
  expect(await box.get('/file/uploads/photo')).toBe('data\n');

  await box.ok('delete --force --wait');
  await expect.poll(() => box.leftovers()).toEqual([]);
});
