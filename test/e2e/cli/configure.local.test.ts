import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { createSandbox } from '../../support/index.js';

const containerOf = (box) => parse(box.read('devfile.yaml')).components[0].container;

async function withApp(options?) {
  const box = await createSandbox();
  await box.writeApp(options);
  box.write({ 'devfile.yaml': `# Mine.\n${box.read('devfile.yaml')}` });
  return box;
}

describe('config', () => {
  test('limits are set in any case, and unsetting them gives back the same bytes', async () => {
    const box = await withApp();
    const original = box.read('devfile.yaml');
    for (const change of ['minmemory 50M', 'MaxMemory 500M', 'MinCPU 0.5', 'MaxCPU 2'])
      await box.ok(`config set ${change}`);
    expect(containerOf(box)).toMatchObject({
      memoryRequest: '50M',
      memoryLimit: '500M',
      cpuRequest: '0.5',
      cpuLimit: '2',
    });
    await box.ok('config set Memory 250M');
    expect(containerOf(box)).toMatchObject({ memoryRequest: '250M', memoryLimit: '250M' });
    for (const key of ['Memory', 'CPU']) await box.ok(`config unset ${key}`);
    expect(box.read('devfile.yaml')).toBe(original);
  });

  test('the other keys land where they take effect', async () => {
    const box = await withApp();
    const changes = ['Application shop', 'Project team', 'DebugPort 9292', 'Ignore false', 'Type java', 'Name renamed'];
    for (const change of [...changes, `Ports 7000,7001/UDP,${box.port}`]) await box.ok(`config set ${change}`);
    expect((await box.ok('env view -o json')).json.spec).toEqual({
      name: 'renamed',
      project: 'team',
      appName: 'shop',
      debugPort: 9292,
      ignore: false,
    });
    const { spec } = (await box.ok('config view -o json')).json;
    expect(spec).toMatchObject({ ComponentName: 'renamed', Type: 'java' });
    expect(spec.Configs[0].Ports.map(({ Name }) => Name)).toEqual(['http', 'port-7000-tcp', 'port-7001-udp']);
    expect((await box.ok('component get -q')).stdout).toBe('renamed');
    await box.ok('config unset Ports -f');
    expect(containerOf(box).endpoints).toBeUndefined();
  });

  test('variables stay text, and a file is named but not copied', async () => {
    const box = await withApp();
    const original = box.read('devfile.yaml');
    box.write({ '.env': 'TOKEN=hunter2\n' });
    await box.ok(['config', 'set', '-e', 'A=1,B=x,y', '--env', '"C=a,d=e"', '-e', 'D=no # $HOME\n: ']);
    await box.ok('config set -e A=007 --env-from-file .env --env-from secret/db,configmap/tuning');
    expect(Object.fromEntries(containerOf(box).env.map(({ name, value }) => [name, value]))).toEqual({
      A: '007',
      B: 'x,y',
      C: 'a,d=e',
      D: 'no # $HOME\n: ',
    });
    expect(parse(box.read('devfile.yaml')).components[0].attributes).toEqual({
      'dev.odo.env-files': ['.env'],
      'dev.odo.env-from': [{ secretRef: { name: 'db' } }, { configMapRef: { name: 'tuning' } }],
    });
    expect(box.read('devfile.yaml')).not.toContain('hunter2');
    await box.ok('config unset -e A,B -e C,D --env-from-file .env --env-from secret/db,cm/tuning');
    expect(box.read('devfile.yaml')).toBe(original);
  });

  test('bad input changes nothing', async () => {
    const box = await withApp({ container: { memoryLimit: '1Gi', env: [{ name: 'KEPT', value: '1' }] } });
    const original = box.read('devfile.yaml');
    const refusals = {
      'config set Memroy 1Gi': 'Did you mean `Memory`?',
      'config set Memory lots': 'must be a quantity',
      'config set MinMemory 2Gi': 'memory',
      'config set Name Not_Valid': 'not a valid component name',
      'config set Ports 80,http': '"http" is not a port',
      'config set DebugPort 70000': 'from 1 to 65535',
      'config set Ref main': 'S2I components only',
      'config set Storage data': 'odo storage create',
      'config set Memory': 'needs a value',
      'config set --env-from-file absent': 'There is no file absent',
      'config set --env A=1 --container other': 'no container "other"',
      'config unset --env KEPT,ABSENT': 'No container has ABSENT',
      'config unset CPU': 'CPU is not set',
      'config unset Ports': '--force',
      'env unset Name': 'Name cannot be unset',
    };
    for (const [line, message] of Object.entries(refusals)) {
      expect(await box.odo(line), line).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    }
    expect([box.read('devfile.yaml'), box.exists('.odo')]).toEqual([original, false]);
  });

  test('--now pushes the change, and a rename leaves nothing under the old name', async () => {
    const box = await withApp();
    box.write({ '.env': 'TOKEN=hunter2\n' });
    await box.ok('config set --env GREETING=hi --env-from-file .env --now');
    await expect.poll(() => box.get('/env/GREETING')).toBe('hi');
    expect(await box.get('/env/TOKEN')).toBe('hunter2');
    expect((await box.ok('describe')).stdout).not.toContain('hunter2');
    await expect
      .poll(async () => (await box.ok('status -o json')).json.status.urls)
      .toMatchObject([{ reachable: true }]);
    await box.ok('config set Name renamed --now');
    const { devfileComponents } = (await box.ok('list -o json')).json;
    expect(devfileComponents).toMatchObject([{ metadata: { name: 'renamed' }, status: { state: 'Pushed' } }]);
  });
});

describe('preference', () => {
  test('is set, viewed in the shapes of odo 2 and 3, and unset', async () => {
    const box = await createSandbox({ env: { GLOBALODOCONFIG: 'elsewhere/preference.yaml' } });
    expect((await box.ok('preference set pushtimeout 2m -o json')).json).toMatchObject({
      kind: 'Status',
      status: 'Success',
    });
    expect(box.read('elsewhere/preference.yaml')).toContain('PushTimeout: 2m');
    const { items, preferences } = (await box.ok('preference view -o json')).json;
    expect(items).toContainEqual(
      expect.objectContaining({ Name: 'PushTimeout', Value: 120, Default: 240, Type: 'int' }),
    );
    expect(preferences).toContainEqual(expect.objectContaining({ name: 'PushTimeout', value: 120e9 }));
    await box.ok('preference unset PushTimeout');
    expect((await box.odo('preference unset PushTimeout')).code).toBe(1);
    await box.ok('preference unset PushTimeout -f');
    expect((await box.odo('preference set Timeout 0')).stderr).toContain('more than 0');
  });

  test('a wrong value in the file is pointed at, and can be mended', async () => {
    const box = await createSandbox({ env: { GLOBALODOCONFIG: 'preference.yaml' } });
    box.write({ 'preference.yaml': 'OdoSettings:\n  Timeout: soon\n' });
    expect((await box.odo('preference view')).stderr).toMatch(/preference\.yaml:2:\d+: The preference Timeout must be/);
    await box.ok('preference set Timeout 3');
    expect((await box.ok('preference view')).stdout).toMatch(/^Timeout +3 /m);
  });

  test('a terminal is asked before a value is replaced', async () => {
    const box = await createSandbox();
    await box.ok('preference set NamePrefix first');
    for (const [key, kept] of [
      ['n', 'first'],
      ['y', 'second'],
    ]) {
      const asking = box.terminal('preference set NamePrefix second');
      await asking.waitFor('Change it?');
      asking.write(key);
      await asking.succeeded();
      expect(box.read('../home/.odo/preference.yaml')).toContain(`NamePrefix: ${kept}`);
    }
  });
});
