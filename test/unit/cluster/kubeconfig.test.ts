import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { editKubeconfig } from '../../../src/cluster/kubeconfig-edit.js';
import { defaultKubeconfig, findTarget, readKubeconfig } from '../../../src/cluster/kubeconfig.js';

let folder: string;
beforeEach(() => void (folder = fs.mkdtempSync(join(tmpdir(), 'odo-kubeconfig-'))));
afterEach(() => {
  vi.unstubAllEnvs();
  fs.rmSync(folder, { recursive: true });
});

const config = (word: string, context = 'dev') => `# ${word}
current-context: ${context}
clusters:
- name: main
  cluster: {server: "https://${word}.test:6443/", certificate-authority: certs/ca.crt}
users:
- name: me
  user:
    token: ${word}-secret
contexts:
- name: ${context}
  context:
    cluster: main
    user: me
    namespace: ${word}
`;

function useFiles(...contents: (string | Buffer | undefined)[]) {
  const files = contents.map((_, index) => join(folder, `config${index}`));
  contents.forEach(
    (content, index) => content !== undefined && fs.writeFileSync(files[index], content, { mode: 0o640 }),
  );
  vi.stubEnv('KUBECONFIG', files.join(delimiter));
  return files;
}

function failureOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

test('in a list, missing and empty files are passed over and the first definition wins', () => {
  useFiles(undefined, '', config('first'), config('second'), config('third', 'other'));
  expect(findTarget({})).toMatchObject({
    namespace: 'first',
    cluster: { server: 'https://first.test:6443', caFile: join(folder, 'certs/ca.crt') },
    user: { token: 'first-secret' },
  });
  expect(findTarget({ kubeContext: 'other' })).toMatchObject({ namespace: 'third', user: { token: 'first-secret' } });
});

test.each([
  ['a byte order mark', Buffer.from(`\uFEFF${config('a')}`)],
  ['CRLF', Buffer.from(config('a').replaceAll('\n', '\r\n'))],
  ['UTF-16, as PowerShell writes it', Buffer.from(`\uFEFF${config('a').replaceAll('\n', '\r\n')}`, 'utf16le')],
])('a file with %s is read, and stays so when edited', async (_, bytes) => {
  const [file] = useFiles(bytes);
  await editKubeconfig(readKubeconfig({}), [{ path: ['contexts', 'dev', 'context', 'namespace'], value: 'b' }]);
  expect(findTarget({})).toMatchObject({ namespace: 'b', user: { token: 'a-secret' } });
  expect(fs.readFileSync(file).filter((byte, index) => byte !== bytes[index])).toHaveLength(1);
});

test('an entry is changed where it is defined, and a new one goes to the first file that exists', async () => {
  const [absent, first, second] = useFiles(undefined, config('first'), config('second', 'other'));
  await editKubeconfig(readKubeconfig({}), [
    { path: ['contexts', 'other', 'context', 'namespace'], value: 'moved' },
    { path: ['users', 'new', 'user', 'token'], value: 'new-secret' },
  ]);
  expect(fs.readFileSync(second, 'utf8')).toBe(
    config('second', 'other').replace('namespace: second', 'namespace: moved'),
  );
  expect(readKubeconfig({}).users.get('new')).toMatchObject({ file: first, fields: { token: 'new-secret' } });
  expect(fs.statSync(first).mode & 0o777).toBe(0o640);
  expect(fs.existsSync(absent)).toBe(false);
  expect(fs.readdirSync(folder)).toHaveLength(2);
});

test("an edit waits for kubectl's lock", async () => {
  const [file] = useFiles(config('a'));
  fs.writeFileSync(`${file}.lock`, '');
  const edit = editKubeconfig(readKubeconfig({}), [{ path: ['current-context'], value: 'next' }]);
  fs.writeFileSync(file, config('b'));
  fs.rmSync(`${file}.lock`);
  await edit;
  expect(fs.readFileSync(file, 'utf8')).toBe(config('b').replace('current-context: dev', 'current-context: next'));
});

test('a file with no current context names no cluster', () => {
  useFiles('apiVersion: v1\nclusters: null\ncurrent-context: ""\n');
  vi.stubEnv('KUBERNETES_SERVICE_HOST', '');
  expect(findTarget({})).toBeUndefined();
});

test.each([
  ['broken YAML', config('a').replace('a-secret', '"a-secret" x'), 9],
  ['a nameless user', config('a').replace('name: me', 'nom: me'), 11],
  ['a list in place of a token', config('a').replace('a-secret', '[a-secret]'), 7],
  ['a certificate with no key', config('a').replace('token:', 'client-certificate:'), 7],
  ['a missing cluster', config('a').replace('cluster: main', 'cluster: other'), 11],
  ['a cluster with no server', config('a').replace('server:', 'serve:'), 4],
])('%s is reported with its line, and without its text', (_, text, line) => {
  useFiles(text);
  const error = failureOf(() => findTarget({}));
  expect(error.position).toMatchObject({ line, sourceLine: undefined });
  expect(error.message).not.toContain('secret');
});

test('on Windows, the first home folder that has a kubeconfig is used', () => {
  vi.stubEnv('HOME', join(folder, 'shell'));
  vi.stubEnv('HOMEDRIVE', folder);
  vi.stubEnv('HOMEPATH', '/roaming');
  for (const home of ['roaming', 'shell']) {
    const file = join(folder, home, '.kube/config');
    fs.mkdirSync(join(file, '..'), { recursive: true });
    fs.writeFileSync(file, '');
    expect(defaultKubeconfig(true)).toBe(file);
  }
});

test('a mistyped context gets a suggestion', () => {
  useFiles(config('a', 'staging'));
  expect(failureOf(() => findTarget({ kubeContext: 'stagng' })).hint).toBe('Did you mean `staging`?');
});
