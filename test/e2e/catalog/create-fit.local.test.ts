import { expect, test } from 'vitest';
import { createSandbox, devfile, freePort } from '../../support/index.js';
import { startWatch } from '../loop/trees.js';
import { devfileIn } from './fixtures.js';

const VITE = {
  'package.json': JSON.stringify({ name: 'web', scripts: { dev: 'vite' }, devDependencies: { vite: '8' } }),
  'pnpm-lock.yaml': "lockfileVersion: '9.0'\n",
};

test('create, create with a type, and init fit the project alike, and say why', async () => {
  const box = await createSandbox();
  const written = [];
  for (const [index, command] of ['create', 'create nodejs web', 'init --name web --devfile nodejs'].entries()) {
    const project = box.component(`web${index}`);
    project.write(VITE);
    const { output } = await project.ok(command);
    expect(output).toMatch(/pnpm, since there is a pnpm-lock\.yaml[^]*Vite applies your edits[^]*port 5173/);
    expect((await project.ok('validate')).stderr).toBe('');
    written.push(['devfile.yaml', 'Dockerfile', '.dockerignore', '.gitignore'].map((file) => project.read(file)));
  }
  expect(written.slice(1)).toEqual([written[0], written[0]]);
  expect(written[0][3]).toBe('node_modules\n.odo\n');
});

test('a .gitignore gets only the rules for folders that it lets through', async () => {
  const box = await createSandbox();
  box.write({ 'app.py': '', '.gitignore': '*cache*/\n', '__pycache__/a.pyc': '', 'env/pyvenv.cfg': '' });
  await box.ok('create');
  expect(box.read('.gitignore')).toBe('*cache*/\n/env\n.odo\n');
});

test('a broken build file is a warning with its position, and stdout stays JSON', async () => {
  const box = await createSandbox();
  box.write({ 'package.json': '{\n  "scripts": {,\n}' });
  const { json, stderr } = await box.ok('create -o json');
  expect([json.kind, stderr]).toEqual(['Component', expect.stringMatching(/Cannot read package\.json/)]);
  expect(stderr).toMatch(/package\.json:2:|"line": ?2/);
});

test("with no sources yet, the stack's general commands run what is written later", async () => {
  const box = await createSandbox();
  await box.ok(`create nodejs ${box.name} --port ${await freePort()}`);
  box.write({ 'other.js': "require('http').createServer((_, r) => r.end(process.argv[2])).listen(process.env.PORT);" });
  box.write({ 'package.json': '{"scripts":{"start":"node other.js own-script"}}' });
  await box.ok('push');
  await expect.poll(() => box.get()).toBe('own-script');
});

test("a registry's stack keeps its commands and takes the project's port; watch says once what it need not restart", async () => {
  const box = await createSandbox();
  const port = await freePort();
  const stack = devfile({
    port: 3000,
    run: 'npm start',
    rest: { metadata: { name: 'theirs', language: 'JavaScript' } },
  });
  box.component('registry').write({ 'stacks/theirs/devfile.yaml': stack });
  await box.ok('registry add team ../registry');
  const app = (text) => `require('http').createServer((_, r) => r.end('${text}')).listen(${port});`;
  box.write({ 'package.json': '{"scripts":{"start":"bin/nodemon server.js"}}', 'server.js': app('first') });
  // The notice goes by the program's name, so this one need not reload anything.
  box.write({ 'bin/nodemon': '#!/bin/sh\nexec node "$@"\n' }, 0o755);

  await box.ok(['create', 'theirs', box.name]);
  const { components, commands } = devfileIn(box);
  expect([components[0].container.endpoints[0].targetPort, commands[0].exec.commandLine]).toEqual([port, 'npm start']);
  expect(box.read('.gitignore')).toBe('node_modules\n.odo\n');

  const { watch } = await startWatch(box, [], { env: { npm_config_update_notifier: 'false' } });
  for (const text of ['second', 'third']) {
    box.write({ 'server.js': app(text) });
    await expect.poll(() => box.get()).toBe(text);
  }
  const { output } = await watch.stop();
  expect(output.match(/Every save restarts "run", although nodemon/g)).toHaveLength(1);
  expect(output).toContain('hotReloadCapable: true');
});

test('an env file that will not be synced is warned about', async () => {
  const box = await createSandbox();
  box.write({ ...VITE, '.gitignore': '*.local\n', '.env': 'A=1', '.env.local': 'KEY=secret' });
  const { stderr } = await box.ok('create');
  expect(stderr.match(/matches \S+,|--env-from-file [\w.]+/g)).toEqual([
    'matches .env.local,',
    '--env-from-file .env.local',
  ]);
});

test('at the top of a repository of several projects, their folders are named', async () => {
  const box = await createSandbox();
  box.write({ 'api/requirements.txt': '', 'apps/web/package.json': '{}', 'node_modules/a/package.json': '{}' });
  const { code, stderr } = await box.odo('create');
  expect([code, stderr]).toEqual([1, expect.stringContaining('such as: api, apps/web.')]);
});
