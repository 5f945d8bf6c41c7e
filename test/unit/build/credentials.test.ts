import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { baseRegistries } from '../../../src/build/base-registries.js';
import {
  credentialsInSecret,
  inDockerForm,
  readCredentialsFile,
  storedLogin,
} from '../../../src/catalog/image-credentials.js';
import { folderWith } from '../folder.js';

const HUB = 'https://index.docker.io/v1/';
const login = (text: string) => ({ auth: btoa(text) });
const stale = login('me:secret');
const query = { registry: 'docker.io', baseRegistries: ['base.test'], dockerfile: '' };

// They answer as credentials/credentials.go of docker/docker-credential-helpers does: errors too are on stdout.
const answering = (user: string) => `#!/bin/sh\nprintf '{"Username": "${user}", "Secret": "%s"}' "$(cat)"\n`;
const HELPERS = {
  'docker-credential-store': answering('store'),
  'docker-credential-cloud': answering('cloud'),
  'docker-credential-token': answering('<token>'),
  'docker-credential-empty': '#!/bin/sh\necho credentials not found in native keychain; exit 1\n',
  'docker-credential-locked': '#!/bin/sh\necho the keychain is locked; exit 1\n',
  'docker-credential-broken': `#!/bin/sh\necho '{"Secret": "hunter2'; exit 1\n`,
};

function setUp(content: object | string) {
  const config = typeof content === 'string' ? content : JSON.stringify(content);
  const folder = folderWith({ ...HELPERS, 'config.json': config }, 0o755);
  vi.stubEnv('PATH', folder + delimiter + process.env.PATH);
  for (const name of ['DOCKER_CONFIG', 'XDG_RUNTIME_DIR', 'XDG_CONFIG_HOME']) vi.stubEnv(name, folder);
  vi.stubEnv('REGISTRY_AUTH_FILE', undefined);
  onTestFinished(() => void vi.unstubAllEnvs());
  const warnings = [];
  const context = { signal: new AbortController().signal, emit: ({ problem }) => warnings.push(problem.message) };
  const read = async () => (await readCredentialsFile(context, join(folder, 'config.json'), query)).auths;
  return { context, warnings, read };
}

test.each([
  [
    'only the logins of the target and of the base images go on',
    { auths: { [HUB]: stale, 'base.test': { identitytoken: 't' }, 'bank.test': stale } },
    { [HUB]: stale, 'base.test': { identitytoken: 't' } },
  ],
  [
    'a store is asked for the base images too, listed or not',
    { auths: { [HUB]: {}, 'bank.test': {} }, credsStore: 'store' },
    { [HUB]: login(`store:${HUB}`), 'base.test': login('store:base.test') },
  ],
  [
    "a registry's helper wins over the store, and over every spelling of its entry",
    { auths: { 'https://base.test': stale, 'docker.io': stale }, credsStore: 'store', credHelpers: { [HUB]: 'cloud' } },
    { [HUB]: login(`cloud:${HUB}`), 'base.test': login('store:base.test') },
  ],
  [
    'an empty helper means the file',
    { auths: { 'base.test': stale }, credsStore: 'token', credHelpers: { 'base.test': '' } },
    { [HUB]: { ...login('<token>:'), identitytoken: HUB }, 'base.test': stale },
  ],
  ['the file answers where the store has nothing', { auths: { [HUB]: stale }, credsStore: 'empty' }, { [HUB]: stale }],
])('%s', async (_, config, expected) => {
  const { read, warnings } = setUp(config);
  expect(await read()).toEqual(expected);
  expect(warnings).toEqual([]);
});

test.each([
  ['locked', /the keychain is locked$/],
  ['absent', /docker-credential-absent/],
  ['broken', /exit status 1$/],
])('a helper that is %s is named', async (helper, reason) => {
  const { read, warnings } = setUp({ auths: { [HUB]: stale }, credHelpers: { 'base.test': helper } });
  expect(await read()).toEqual({ [HUB]: stale });
  expect(warnings).toEqual([expect.stringMatching(reason)]);
});

test('a broken file is refused without being quoted', async () => {
  await expect(setUp('me:secret').read()).rejects.toThrow(/^(?!.*secret).*not a JSON object/);
  await expect(setUp({ auths: { 'other.test': stale } }).read()).rejects.toThrow('has no login for docker.io');
});

test("a stored login is the helper's, or that of the nearest part of the registry", async () => {
  const parts = { 'quay.test/team': login('team:'), 'quay.test': login('all:'), 'quay.test/team/web': login('web:') };
  const { context } = setUp({ auths: { ...parts, 'base.test': stale }, credHelpers: { 'base.test': 'cloud' } });
  const found = async (registry, path) => atob(await storedLogin(context, registry, path));
  expect(await found('base.test', 'node')).toBe('cloud:base.test');
  expect(await found('quay.test', 'team/web')).toBe('web:');
  expect(await found('quay.test', 'team/api')).toBe('team:');
  expect(await found('quay.test', 'teams/api')).toBe('all:');
});

test("Podman's logins are rewritten into one for each registry, under Docker's keys", () => {
  const auths = {
    'quay.test/other': login('other:'),
    'quay.test/team': login('team:'),
    'docker.io': login('hub:'),
    'base.test/mirror': login('mirror:'),
  };
  expect(inDockerForm({ auths }, 'quay.test/team/web:1').auths).toEqual({
    'quay.test': login('team:'),
    [HUB]: login('hub:'),
    'base.test': login('mirror:'),
  });
});

test('a Secret of the type for registries is read', () => {
  const config = { auths: { 'docker.io': { username: 'me', password: 'secret' } } };
  const secret = { metadata: { name: 's' }, data: { '.dockerconfigjson': btoa(JSON.stringify(config)) } };
  expect(credentialsInSecret(secret, query)).toEqual({ auths: { 'docker.io': stale } });
  expect(credentialsInSecret(secret, { ...query, registry: 'quay.io' })).toBeUndefined();
});

test.each([
  ['FROM team/base', ['docker.io']],
  ['FROM a.test/x:$TARGETARCH', ['a.test']],
  ['# syntax=a.test/front\nINCLUDE other', ['a.test']],
  ['from --platform=linux/arm64 \\\r\n a.test:5000/x AS Build\r\nFROM build\r\nFROM scratch', ['a.test:5000']],
  ['ARG MIRROR=a.test\nARG BASE="$MIRROR/x"\nFROM ${BASE}', ['a.test']],
  ['ARG GIVEN=a.test\nFROM $GIVEN/x\nFROM ${UNSET:-b.test}/x', ['given.test', 'b.test']],
  [
    'FROM a.test/x AS one\nCOPY --from=one . .\nCOPY --from=0 . .\nCOPY --link --from=b.test/y . .',
    ['a.test', 'b.test'],
  ],
  ['# syntax=a.test/front\nFROM scratch\nRUN --mount=type=bind,from=b.test/y,target=/y ls', ['a.test', 'b.test']],
  ['FROM scratch\nRUN curl https://bank.test/x\nRUN python <<END\nfrom os import path\nEND', []],
])('a build of %j pulls from %j', (dockerfile, registries) => {
  expect(baseRegistries(dockerfile, [{ name: 'GIVEN', value: 'given.test' }])).toEqual(registries);
});
