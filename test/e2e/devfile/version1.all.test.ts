import { expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { createSandbox } from '../../support/index.js';

it('pushes a devfile 1.0, and again once it is converted', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const exec = (name, command) => ({
    name,
    actions: [{ type: 'exec', component: 'tools', command, workdir: '${CHE_PROJECTS_ROOT}/shop' }],
  });
  const original = `# Written for Che\n${stringify({
    apiVersion: '1.0.0',
    metadata: { generateName: `${box.name}-` },
    projects: [{ name: 'shop', source: { type: 'git', location: box.path('never-fetched') } }],
    components: [
      { type: 'chePlugin', id: 'ms-vscode/node-debug2/latest' },
      {
        type: 'dockerimage',
        alias: 'tools',
        image: parse(box.read('devfile.yaml')).components[0].container.image,
        mountSources: true,
        endpoints: [{ name: 'web', port: box.port, attributes: { secure: 'true' } }],
      },
    ],
    commands: [
      exec('Build it', 'node -p process.env.CHE_PROJECTS_ROOT >built'),
      exec('Run the app', 'WHICH=inferred node server.js'),
      exec('Another way', 'WHICH=named node server.js'),
    ],
  })}`;
  box.write({ 'devfile.yaml': original });

  const { output } = await box.ok('push');
  expect(output).toContain('"build-it" to build, "run-the-app" to run');
  await expect.poll(() => box.get('/env/WHICH')).toBe('inferred');
  expect(await box.get('/file/built')).toMatch(/projects\n$/);
  expect(box.read('devfile.yaml')).toBe(original);

  expect(await box.odo('storage create data --path /data')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('odo utils convert-to-devfile'),
  });
  await box.ok('utils convert-to-devfile');
  expect(box.read('devfile.v1.yaml')).toBe(original);
  expect((await box.odo('utils convert-to-devfile')).stderr).toContain('is a devfile 2 already');

  expect((await box.ok(['push', '--run-command', 'Another way'])).output).not.toContain('Devfile 1.0');
  await expect.poll(() => box.get('/env/WHICH')).toBe('named');
});
