import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { addToGitignore, findComponentFolders, findDevfile } from '../../../src/component/folder.js';
import { describeBuilder } from '../../../src/component/s2i/builder.js';
import { readSettings, updateSettings } from '../../../src/component/settings.js';
import { readVariables } from '../../../src/component/variables.js';

const SETTINGS = '.odo/env/env.yaml';
let folder: string;

function write(name: string, content: string | Buffer = '') {
  fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
  fs.writeFileSync(join(folder, name), content);
  return join(folder, name);
}

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'odo-folder-'));
});

afterEach(() => {
  vi.unstubAllEnvs();
  fs.rmSync(folder, { recursive: true });
});

test('settings keep comments and unknown keys, and a number where a name is meant is that name', () => {
  const path = write(SETTINGS, '# note\r\nComponentSettings:\r\n  Name: 1e3\r\n  Link: [a]\r\n  DebugPort: "9229"\r\n');
  expect(readSettings(folder)).toEqual({ Name: '1e3', Link: ['a'], DebugPort: 9229 });

  updateSettings(folder, { RunMode: 'debug', DebugPort: undefined });

  expect(fs.readFileSync(path, 'utf8')).toBe(
    '# note\r\nComponentSettings:\r\n  Name: 1e3\r\n  Link: [a]\r\n  RunMode: debug\r\n',
  );
});

test.each([
  ['DebugPort: 70000', 14],
  ['Name: Not_Valid', 9],
  ['RunMode: walk', 12],
  ['Url: front', 8],
])('"%s" is refused at its place', (line, column) => {
  write(SETTINGS, `ComponentSettings:\n  ${line}\n`);
  expect(() => readSettings(folder)).toThrow(
    expect.objectContaining({ position: expect.objectContaining({ line: 2, column }) }),
  );
});

test('ENVINFO names the settings file', () => {
  vi.stubEnv('ENVINFO', join(folder, 'elsewhere.yaml'));
  updateSettings(folder, { Name: 'web' });
  expect([fs.readdirSync(folder), readSettings(folder)]).toEqual([['elsewhere.yaml'], { Name: 'web' }]);
});

test('--var beats the file, and a bare key comes from the environment', () => {
  vi.stubEnv('FROM_ENV', 'e');
  const varFile = write(
    'vars',
    Buffer.from('\uFEFF# note\r\nA=1\r\n B = x=y \r\n\r\nFROM_ENV\r\nNOT_SET\r\n', 'utf16le'),
  );
  expect(readVariables({ varFile, var: ['A=2,3'] })).toEqual({ A: '2,3', B: 'x=y', FROM_ENV: 'e' });
  expect(() => readVariables({ varFile: write('bad', 'A=1\n=2') })).toThrow('not a variable');
});

test('components are found by their files, but not among dependencies', () => {
  const names = [
    'devfile.yml',
    '.devfile.yaml',
    'a/b/.odo/config.yaml',
    'node_modules/x/devfile.yaml',
    'c/.odo/env/env.yaml',
  ];
  for (const name of names) write(name);
  expect(findComponentFolders(folder).map((path) => relative(folder, path))).toEqual(['', join('a', 'b')]);
  expect(findDevfile(folder)).toBe(join(folder, '.devfile.yaml'));
});

test.each([
  ['/.odo/\n', '/.odo/\n'],
  ['.odo/env\n# .odo', '.odo/env\n# .odo\n.odo\n'],
])('.gitignore %j becomes %j', (before, after) => {
  const path = write('.gitignore', before);
  addToGitignore(folder, ['.odo']);
  expect(fs.readFileSync(path, 'utf8')).toBe(after);
});

test("a builder is read from both of OpenShift's configurations", () => {
  const config = { WorkingDir: '/home/jboss', ExposedPorts: { '8778/tcp': {} } };
  const Labels = { 'io.openshift.tags': 'builder,java', 'com.redhat.deployments-dir': '/deployments' };
  expect(describeBuilder('image', [config, { Labels, ExposedPorts: { '8080/tcp': {} } }])).toEqual({
    image: 'image',
    destination: '/tmp',
    workingDir: '/home/jboss',
    deploymentsDir: '/deployments',
    ports: ['8080/TCP', '8778/TCP'],
    runtime: 'java',
  });
});
