import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { corpusPath } from '../corpus.js';

const CORPUS = corpusPath('odo2');
const box = useSandbox({ name: 'web' });

/** What odo 2.5.1 printed for the same folder. Ours must hold all of it, and may hold more. */
const recorded = (name) =>
  JSON.parse(readFileSync(join(CORPUS, 'json', name), 'utf8').replaceAll('team-a', box.namespace));
const json = async (line, options?) => (await box.ok(`${line} -o json`, options)).json;

function recordedDescription(name) {
  const document = recorded(name);
  // odo gave the debug port for the ports, and listed a pushed volume twice, in two wrong states.
  document.spec.ports = ['8080', '9090'];
  document.spec.storages.items = [{ ...document.spec.storages.items[0], status: document.status.state }];
  return document;
}

beforeAll(() => {
  const files = ['devfile.yaml', '.odo/env/env.yaml'].map((name) => [
    name,
    readFileSync(join(CORPUS, 'folder', name), 'utf8').replace('team-a', box.namespace),
  ]);
  box.write({
    ...Object.fromEntries(files),
    'server.js': `require('http').createServer((_, r) => r.end()).listen(8080);`,
  });
});

describe('before the push', () => {
  test.each([
    ['config view', 'config-view.json'],
    ['env view', 'env-view.json'],
  ])('%s', async (line, name) => {
    expect(await json(line)).toMatchObject(recorded(name));
  });

  test('preference view', async () => {
    const { items, ...header } = recorded('preference-view.json');
    const ours = await json('preference view');
    expect(ours).toMatchObject(header);
    for (const item of items) expect(ours.items).toContainEqual({ ...item, Description: expect.any(String) });
  });

  test('describe and list', async () => {
    expect(await json('describe')).toMatchObject(recordedDescription('describe-before-push.json'));
    expect((await box.ok('list')).stdout).toMatch(
      new RegExp(`^app +web +${box.namespace} +Node.js +Not Pushed +Yes$`, 'm'),
    );
    expect((await json('app list')).items).toEqual([]);
    expect((await json('describe component')).runningIn).toEqual({ dev: false, deploy: false });
  });
});

describe('after the push', () => {
  const elsewhere = { cwd: '../home' };

  let events;

  beforeAll(async () => {
    events = (await box.ok('push -o json')).jsonLines;
  });

  test('the events of the push', () => {
    const timeless = (lines) =>
      lines.map((line) => line.replace(/"timestamp":"\d+\.\d{6}"/, '"timestamp":0')).map((line) => JSON.parse(line));
    // The one line that is left out is supervisord's.
    const lines = readFileSync(join(CORPUS, 'json/push.jsonl'), 'utf8').trim().split('\n');
    const expected = timeless(lines.filter((line) => !line.includes('devrun')));
    // Ours ends with one more, which odo 2 does not have.
    const health = { health: expect.objectContaining({ status: 'serving' }) };
    expect(timeless(events.map((event) => JSON.stringify(event)))).toEqual([...expected, health]);
  });

  test('describe', async () => {
    const expected = recordedDescription('describe.json');
    expected.spec.env = expect.arrayContaining(expected.spec.env);
    expect(await json('describe')).toMatchObject(expected);
    expect(await json('describe web', elsewhere)).toMatchObject({
      spec: { env: expected.spec.env, ports: ['8080', '9090'] },
    });
    expect(await box.odo('describe absent')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no component "absent"'),
    });
  });

  test('list and app', async () => {
    const expected = recorded('list.json');
    const [{ metadata, spec }] = expected.devfileComponents;
    delete metadata.labels['app.kubernetes.io/managed-by-version'];
    delete metadata.labels['app.kubernetes.io/name'];
    spec.env = expect.arrayContaining(spec.env);
    expect(await json('list')).toMatchObject(expected);
    expect(await json('app list')).toEqual(recorded('app-list.json'));
    expect(await json('application describe')).toEqual(recorded('app-describe.json'));
  });
});
