import { once } from 'node:events';
import { createServer } from 'node:net';
import { beforeAll, expect, test } from 'vitest';
import { createSandbox, useSandbox } from '../../support/index.js';

const box = useSandbox();
beforeAll(() => box.writeApp({ build: 'true' }));

/** As bash calls a program that `complete -C` names. */
async function afterTab(line, env = {}) {
  const word = line.split(/(?<!\\)[ =:]/).at(-1);
  const { stdout, stderr } = await box.ok(['odo', word, ''], {
    env: { COMP_LINE: line, COMP_POINT: `${line.length}`, ...env },
  });
  expect(stderr).toBe('');
  return stdout.split('\n').slice(0, -1);
}

test.each([
  ['odo pref', ['preference']],
  ['odo -o json url ', ['create', 'delete', 'list']],
  ['odo help url c', ['create']],
  ['odo component pu', ['push']],
  ['odo list --all', ['--all-apps']],
  ['odo push --platform=p', ['podman']],
  ['odo completion f', ['fish']],
  ['odo config set Max', ['MaxMemory', 'MaxCPU']],
  ['odo run ', ['build', 'run']],
  ['odo push --build-command b', ['build']],
  ['odo url delete ', ['http']],
  ['odo create nodej', ['nodejs']],
  ['odo exec -- ', []],
])('%s', async (line, expected) => {
  await expect.poll(() => afterTab(line)).toEqual(expected);
});

test('paths and values reach the line as text', async () => {
  const contexts = ['team/api:6443/me', '$(touch x) y'].map((name) => ({ name, context: { cluster: 'a', user: 'a' } }));
  box.write({ 'my app/x': '', 'my file': '', kubeconfig: JSON.stringify({ contexts }) });
  expect(await afterTab('odo push --context my')).toEqual(['my\\ app/']);
  expect(await afterTab('odo push --kubeconfig=my\\ f')).toEqual(['my\\ file']);
  const line = 'odo push --kubeconfig kubeconfig --kube-context ';
  await expect.poll(() => afterTab(line)).toEqual(['team/api:6443/me', '\\$\\(touch\\ x\\)\\ y']);
  await expect.poll(() => afterTab(`${line}team/api:6`)).toEqual(['6443/me']);
});

test('a cluster that never answers holds up neither completion nor what the folder can tell', async () => {
  const silent = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  box.defer(() => silent.close());
  const server = `https://127.0.0.1:${silent.address().port}`;
  const config = {
    'current-context': 'a',
    contexts: [{ name: 'a', context: { cluster: 'a', user: 'a' } }],
    clusters: [{ name: 'a', cluster: { server } }],
    users: [{ name: 'a', user: { token: 'none' } }],
  };
  box.write({ silent: JSON.stringify(config), patient: 'OdoSettings: { Timeout: 1h, RegistryList: [] }' });
  const env = { KUBECONFIG: box.path('silent'), ODO_PLATFORM: 'cluster' };
  expect(await afterTab('odo app describe ', { ...env, GLOBALODOCONFIG: 'patient' })).toEqual([]);

  const [list, described] = await Promise.all([box.ok('list -o json', { env }), box.ok('describe -o json', { env })]);
  expect(list.json.devfileComponents).toMatchObject([{ metadata: { name: 'sample' }, status: { state: 'Unknown' } }]);
  expect(list.stderr).toContain(server.replace('https://', ''));
  expect(described.json.status.state).toBe('Unknown');
});

test('--complete adds one line for each shell in use, and --uncomplete takes it away', async () => {
  const own = await createSandbox({ env: { SHELL: '/bin/bash' } });
  const bashrc = `../home/${process.platform === 'darwin' ? '.bash_profile' : '.bashrc'}`;
  const fish = '../home/.config/fish/completions/odo.fish';
  const mine = Buffer.from('# caf\xe9\nalias k=kubectl\n', 'latin1');
  own.write({
    [bashrc]: Buffer.concat([mine, Buffer.from('complete -C /usr/bin/odo odo\n')]),
    '../home/.config/fish/config.fish': '',
  });
  expect(await own.odo('--complete')).toMatchObject({ code: 1, stderr: expect.stringContaining('--yes') });
  await own.ok('--complete -y');
  await own.ok('--complete -y');
  expect(own.read(bashrc).match(/^.*odo.*$/gm)).toEqual([expect.stringContaining('odo completion bash')]);
  expect([own.exists(fish), own.exists('../home/.zshrc')]).toEqual([true, false]);
  await own.ok('--uncomplete -y');
  expect([own.read(bashrc), own.exists(fish)]).toEqual([mine.toString(), false]);
});
