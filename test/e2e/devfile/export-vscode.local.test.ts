import { parse } from 'jsonc-parser';
import { expect, it } from 'vitest';
import { createSandbox } from '../../support/index.js';

const DEVFILE = `schemaVersion: 2.0.0
metadata: { name: shop, language: JavaScript }
components:
  - { name: runtime, container: { image: node, sourceMapping: /app } }
commands:
  - { id: tasks, vscodeTask: { uri: tasks.json } }
  - id: launch
    vscodeLaunch:
      inlined: |
        { "configurations": [{ "name": "Mine", "port": 1 }, { "name": "New", "port": 2 }] }
`;
const TASKS = '// shared\n{ "label": "lint", "command": "npm run lint", }';
const LAUNCH = '\uFEFF{\r\n\t// Keep me\r\n\t"configurations": [\r\n\t\t{ "name": "Mine", "port": 9 },\r\n\t]\r\n}\r\n';

it('adds tasks, launch entries and an attach entry once, and keeps what is there', async () => {
  const box = await createSandbox();
  box.write({ 'devfile.yaml': DEVFILE, 'tasks.json': TASKS, '.vscode/launch.json': LAUNCH });
  expect((await box.ok('export vscode -o json')).json.items).toEqual([
    { path: box.path('.vscode/tasks.json'), added: ['lint'], kept: [] },
    { path: box.path('.vscode/launch.json'), added: ['New', 'odo: attach'], kept: ['Mine'] },
  ]);
  expect(JSON.parse(box.read('.vscode/tasks.json'))).toEqual({
    version: '2.0.0',
    tasks: [{ label: 'lint', command: 'npm run lint' }],
  });
  const launch = box.read('.vscode/launch.json');
  expect(launch.startsWith(LAUNCH.slice(0, LAUNCH.indexOf('9 },') + 4))).toBe(true);
  expect(launch).not.toMatch(/[^\r]\n|^ /m);
  expect(parse(launch.slice(1)).configurations).toMatchObject([
    { name: 'Mine', port: 9 },
    { name: 'New', port: 2 },
    { type: 'node', request: 'attach', port: 5858, remoteRoot: '/app' },
  ]);

  await box.ok('export vscode');
  expect(box.read('.vscode/launch.json')).toBe(launch);
});

it('writes nothing when a file is broken, and says where', async () => {
  const box = await createSandbox();
  box.write({
    'devfile.yaml': DEVFILE,
    'tasks.json': TASKS,
    '.vscode/launch.json': '{\n  "configurations": [{} {}]\n}',
  });
  const { code, stderr } = await box.odo('export vscode');
  expect([code, box.exists('.vscode/tasks.json')]).toEqual([1, false]);
  expect(stderr).toContain('launch.json:2:25: Invalid JSON: comma expected.');
});
