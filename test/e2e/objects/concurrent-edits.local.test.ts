import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { createSandbox, type Sandbox } from '../../support/index.js';

const SIX = [1, 2, 3, 4, 5, 6];
const atOnce = (box: Sandbox, lines: string[]) => Promise.all(lines.map((line) => box.ok(line)));
const names = (items, key = 'name') => items.map((item) => item[key]).sort();

test('edits of the devfile and the settings that run at once are all kept', async () => {
  const box = await createSandbox();
  await box.writeApp();
  await atOnce(box, [
    ...SIX.map((n) => `config set --env V${n}=${n}`),
    ...[1, 2].map((n) => `config set --env-from secret/s${n}`),
    ...[1, 2].map((n) => `storage create v${n} --path /v${n}`),
    ...[1, 2, 3].map((n) => `url create u${n} --port 900${n}`),
    'env set DebugPort 7000',
    'env set Application shop',
  ]);
  const [{ container, attributes }, ...volumes] = parse(box.read('devfile.yaml')).components;
  expect(names(container.env)).toEqual(SIX.map((n) => `V${n}`));
  expect(attributes['dev.odo.env-from']).toHaveLength(2);
  expect(names(volumes)).toEqual(['v1', 'v2']);
  expect(names(container.endpoints)).toEqual(['http', 'u1', 'u2', 'u3']);
  const settings = parse(box.read('.odo/env/env.yaml')).ComponentSettings;
  expect(settings).toMatchObject({ DebugPort: 7000, AppName: 'shop' });
  expect(names(settings.Url, 'Name')).toEqual(['u1', 'u2', 'u3']);
  expect(fs.readdirSync(box.dir, { recursive: true }).join()).not.toContain('odo-tmp');
});

test('so are those of the preferences, the tokens and the kubeconfig', async () => {
  const box = await createSandbox();
  const kubeconfig = {
    clusters: [{ name: 'unused', cluster: { server: 'https://127.0.0.1:1' } }],
    users: SIX.map((n) => ({ name: `u${n}`, user: { token: `token-${n}` } })),
    contexts: SIX.map((n) => ({ name: `c${n}`, context: { cluster: 'unused', user: `u${n}` } })),
  };
  box.write({ [box.kubeconfig]: stringify(kubeconfig) });
  await atOnce(box, [
    ...SIX.map((n) => `registry add r${n} http://127.0.0.1:${n} --token t${n}`),
    'preference set PushTimeout 300',
    'preference set NamePrefix team',
    ...[1, 2, 3, 4, 5].map((n) => `logout --kube-context c${n}`),
  ]);
  const { OdoSettings } = parse(box.read(join(box.home, '.odo/preference.yaml')));
  expect(names(OdoSettings.RegistryList, 'Name')).toEqual(SIX.map((n) => `r${n}`));
  expect(Object.keys(OdoSettings).sort()).toEqual(['NamePrefix', 'PushTimeout', 'RegistryList']);
  expect(Object.keys(JSON.parse(box.read(join(box.home, '.odo/registry-tokens.json'))))).toHaveLength(6);
  expect(box.read(box.kubeconfig).match(/token-\d/g)).toEqual(['token-6']);
});

test("a killed command's locks do not hold up the next", async () => {
  const box = await createSandbox();
  await box.writeApp();
  const ended = box.start('version --client');
  await ended.exited;
  box.write({ 'devfile.yaml.lock.odo-tmp': `${ended.pid}\n`, '.edit.lock.odo-tmp': `${ended.pid}\n` });
  await box.ok('config set --env A=1');
  expect(fs.readdirSync(box.dir).sort()).toEqual(['devfile.yaml', 'server.js']);
});
