import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { execCommand } from './trees.js';

const box = useSandbox();
const records = () => fs.readdirSync(join(box.home, '.odo/pushes')).map((name) => join(box.home, '.odo/pushes', name));
const answers = () => Promise.all(['MODE', 'TOKEN', 'COLOUR'].map((name) => box.get(`/env/${name}`)));

beforeAll(async () => {
  const debugging = (id: string, isDefault: boolean) =>
    execCommand(id, `MODE=${id} node server.js`, { group: { kind: 'debug', isDefault } });
  const env = ['TOKEN', 'COLOUR'].map((name) => ({ name, value: `{{${name}}}` }));
  await box.writeApp({
    container: { env },
    commands: [debugging('debug', true), debugging('trace', false)],
    rest: { variables: { TOKEN: 'none', COLOUR: 'grey' } },
  });
  box.write({ values: 'TOKEN=s3cret=x\n' });
  await box.ok('push --debug-command trace --var-file values --var COLOUR=red');
  box.remove('values');
});

test.each([
  'config set --env EXTRA=1 --now',
  'config unset --env EXTRA --now',
  'storage create data --path /data --size 1Gi --now',
  'storage delete data -f --now',
])("`%s` keeps the last push's mode, command and variables", async (command) => {
  expect((await box.ok(command)).output).not.toContain('s3cret');
  await expect.poll(answers).toEqual(['trace', 's3cret=x', 'red']);
});

test('the values are kept outside the project, for their owner alone', () => {
  expect(records().map((path) => fs.statSync(path).mode & 0o777)).toEqual([0o600]);
  const files = fs.readdirSync(box.dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  expect(files.filter(({ parentPath, name }) => fs.readFileSync(join(parentPath, name)).includes('s3cret'))).toEqual(
    [],
  );
});

test('a push without those flags forgets them', async () => {
  await box.ok('push');
  expect(records()).toEqual([]);
  await box.ok('config set --env EXTRA=2 --now');
  await expect.poll(answers).toEqual(['', 'none', 'grey']);
});

test('so does deleting the component', async () => {
  await box.ok('push --var TOKEN=again');
  expect(records()).toHaveLength(1);
  await box.ok('delete -f');
  expect(records()).toEqual([]);
});
