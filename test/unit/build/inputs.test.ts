import { delimiter, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readCommonOptions, toBuildWords } from '../../../src/build/arguments.js';
import { credentialsInSecret, readCredentialsFile } from '../../../src/catalog/image-credentials.js';
import { folderWith } from '../folder.js';

const executablesIn = (files: Record<string, string | Buffer>) => folderWith(files, 0o755);

test('build arguments are read in each spelling', () => {
  const args = ['--build-arg', 'A=1', '--build-arg B=x y', '--no-cache', 'C==', '--build-arg=D', '--build-arg=UNSET'];
  const words = toBuildWords([...args, '--target', 'final', '--secret', 'id=key', '--tls-verify=false']);
  expect(readCommonOptions(words, { D: 'inherited' })).toEqual({
    buildArgs: Object.entries({ A: '1', B: 'x y', C: '=', D: 'inherited' }).map(([name, value]) => ({ name, value })),
    labels: [],
    target: 'final',
    noCache: true,
    verifyTls: false,
    others: ['--secret'],
  });
});

describe('credentials', () => {
  const auth = btoa('me:secret');
  const query = { registry: 'docker.io', dockerfile: 'FROM base.test/node' };
  const read = (content: object | string) => {
    const folder = executablesIn({ 'config.json': typeof content === 'string' ? content : JSON.stringify(content) });
    return readCredentialsFile(join(folder, 'config.json'), query, new AbortController().signal);
  };

  test('only those of the target and of the base images go on', async () => {
    const wanted = { 'https://index.docker.io/v1/': { auth }, 'base.test': { auth } };
    expect(await read({ auths: { ...wanted, 'bank.test': { auth } } })).toEqual({ auths: wanted });
  });

  test("a file's credential helper is asked", async () => {
    const helper = `#!/bin/sh\nprintf '{"Username": "me", "Secret": "%s"}' "$(cat)"\n`;
    vi.stubEnv('PATH', executablesIn({ 'docker-credential-test': helper }) + delimiter + process.env.PATH);
    onTestFinished(() => void vi.unstubAllEnvs());
    const hub = 'https://index.docker.io/v1/';
    expect(await read({ auths: { [hub]: {} }, credsStore: 'test' })).toEqual({
      auths: { [hub]: { auth: btoa(`me:${hub}`) } },
    });
  });

  test('a broken file is refused without being quoted', async () => {
    await expect(read('me:secret')).rejects.toThrow(/^(?!.*secret).*not a JSON object/);
    await expect(read({ auths: { 'other.test': { auth } } })).rejects.toThrow('has no login for docker.io');
  });

  test('a Secret of the type for registries is read', () => {
    const config = { auths: { 'docker.io': { username: 'me', password: 'secret' } } };
    const secret = { metadata: { name: 's' }, data: { '.dockerconfigjson': btoa(JSON.stringify(config)) } };
    expect(credentialsInSecret(secret, query)).toEqual({ auths: { 'docker.io': { auth } } });
    expect(credentialsInSecret(secret, { ...query, registry: 'quay.io' })).toBeUndefined();
  });
});
