import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { removeRegistry, saveRegistry, writePreference } from '../../../src/component/preferences-edit.js';
import { readPreferences } from '../../../src/component/preferences.js';

let folder;
let file;
const write = (settings) => writeFileSync(file, `kind: Preference\nOdoSettings:\n  ${settings}\n`);
const registryNames = () => readPreferences().registries.map(({ name }) => name);

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'odo-preferences-'));
  file = join(folder, 'preference.yaml');
  vi.stubEnv('GLOBALODOCONFIG', file);
  vi.stubEnv('ODO_PUSH_TARGET', '');
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

test('without a file, the defaults are those of odo 2', () => {
  expect(readPreferences()).toEqual({
    connectTimeoutMs: 1000,
    buildTimeoutMs: 300_000,
    pushTimeoutMs: 240_000,
    registryCacheMs: 900_000,
    ephemeral: true,
    registries: [{ name: 'DefaultDevfileRegistry', url: 'https://registry.devfile.io', secure: false }],
  });
});

test.each([
  ['Timeout: 20', { connectTimeoutMs: 20_000 }],
  ['Timeout: "20"', { connectTimeoutMs: 20_000 }],
  ['PushTimeout: 1m30s', { pushTimeoutMs: 90_000 }],
  ['PushTimeout: 4m0s', { pushTimeoutMs: 240_000 }],
  ['PushTimeout: 5000000000', { pushTimeoutMs: 5000 }],
  ['PushTimeout: 9999h', { pushTimeoutMs: 2 ** 31 - 1 }],
  ['RegistryCacheTime: 2', { registryCacheMs: 120_000 }],
  ['Ephemeral: no', { ephemeral: false }],
  ['ephemeral: false', { ephemeral: false }],
  ['NamePrefix: 007', { namePrefix: '007' }],
  ['PushTarget: docker', { platform: 'docker' }],
  ['PushTarget: docker\n  Platform: Podman', { platform: 'podman' }],
  ['RegistryList: []', { registries: [] }],
])('reads %s', (settings, expected) => {
  write(settings);
  expect(readPreferences()).toMatchObject(expected);
});

test.each([
  ['Timeout: soon', /Timeout must be a whole number of seconds/],
  ['Timeout: 1.5', /Timeout must be/],
  ['Ephemeral: [true]', /true or false/],
  ['RegistryList: one', /must be a list/],
  ['RegistryList: [{Name: one}]', /one has no URL/],
])('refuses %s, with its place', (settings, message) => {
  write(settings);
  expect(readPreferences).toThrow(message);
  expect(readPreferences).toThrow(expect.objectContaining({ position: expect.objectContaining({ file, line: 3 }) }));
});

test('a new file is private, and has the header that odo expects', () => {
  writePreference('Timeout', 5);
  expect(readFileSync(file, 'utf8')).toBe(
    'kind: Preference\napiversion: odo.dev/v1alpha1\nOdoSettings:\n  Timeout: 5\n',
  );
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test('an edit keeps comments, unknown keys and the spelling of its key', () => {
  write('timeout: 5 # slow VPN\n  Future: kept');
  writePreference('Timeout', 9);
  expect(readFileSync(file, 'utf8')).toBe('kind: Preference\nOdoSettings:\n  timeout: 9 # slow VPN\n  Future: kept\n');
});

test('the default registry stays until it is removed, and does not come back', () => {
  saveRegistry({ name: 'own', url: 'http://one.test', secure: false });
  saveRegistry({ name: 'own', url: 'http://two.test', secure: true, caFile: '/ca.pem' });
  expect(registryNames()).toEqual(['DefaultDevfileRegistry', 'own']);
  expect(readPreferences().registries[1]).toEqual({
    name: 'own',
    url: 'http://two.test',
    secure: true,
    caFile: '/ca.pem',
  });
  expect([removeRegistry('own'), removeRegistry('own'), removeRegistry('DefaultDevfileRegistry')]).toEqual([
    true,
    false,
    true,
  ]);
  expect(registryNames()).toEqual([]);
});

test('the default registry can be removed before any file exists', () => {
  removeRegistry('DefaultDevfileRegistry');
  expect(registryNames()).toEqual([]);
});
