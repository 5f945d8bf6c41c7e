import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { expect, test } from 'vitest';
import { createSandbox, type Sandbox } from '../../support/index.js';

const COMPOSE = `services:
  app:
    image: app:\${TAG:-1}
    env_file: app.env
    environment: { URL: "pg://u:\${PASSWORD:?ask the team}@db", PASSED: , PLAIN: x }
    volumes: [./app.conf:/etc/app.conf]
  tool:
    image: tool
    profiles: [tools]
`;
const FILES = { '.env': 'PASSWORD=hidden\nTAG=2\nOTHER=y\n', 'app.env': 'FROM_FILE=${PASSWORD}$$\n', 'app.conf': 'a' };
const APP = 'devfiles/app/devfile.yaml';

async function converted() {
  const box = await createSandbox({ env: { ODO_PLATFORM: 'cluster' } });
  box.write({ 'compose.yaml': COMPOSE, ...FILES });
  await box.ok('create --from compose.yaml');
  return box;
}

const dryRun = (box: Sandbox, flags = '', env = {}) =>
  box.odo(`push --dry-run --context devfiles/app ${flags}`, { env });
const objectsIn = ({ stdout }) => parseAllDocuments(stdout).map((document) => document.toJS());
const secretOf = (result, purpose) =>
  objectsIn(result).find(({ kind, metadata }) => kind === 'Secret' && metadata.name.includes(purpose));

test('a push reads .env again, and a container gets only its own variables', async () => {
  const box = await converted();
  const first = await dryRun(box);
  expect(Object.keys(secretOf(first, '-env-').stringData)).toEqual(['FROM_FILE', 'URL']);
  expect(first.stdout).toContain('image: app:2');
  expect(first.output).not.toMatch(/u:hidden|⚠/);
  expect(objectsIn(first).find(({ metadata }) => metadata.name === 'app').spec.clusterIP).toBe('None');

  box.write({ '.env': 'PASSWORD=changed\nPASSED=z\n', 'app.conf': 'b' });
  const second = await dryRun(box);
  expect(Object.keys(secretOf(second, '-env-').stringData)).toEqual(['FROM_FILE', 'URL', 'PASSED']);
  expect(second.stdout).toContain('image: app:1');
  expect(secretOf(second, '-files-').metadata.name).not.toBe(secretOf(first, '-files-').metadata.name);

  box.remove('.env');
  expect(await dryRun(box)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/devfile.yaml:\d+:\d+: The variable PASSWORD needs a value: ask the team/),
  });
});

test('describe names the variables that a push fills in, and config unset removes them', async () => {
  const box = await converted();
  const inApp = (words: string) => box.ok(`${words} --context devfiles/app --platform local`);
  const attributes = () => parse(box.read(APP)).components[0].attributes;

  const { stdout } = await inApp('describe');
  expect(stdout).toMatch(/PLAIN=x\n.*URL \(from dev\.odo\.env\)\n.*PASSED \(from dev\.odo\.env\)\n/);
  expect(stdout).not.toContain('hidden');

  await inApp('config unset --env URL');
  expect(attributes()['dev.odo.env']).toEqual({ PASSED: null });
  await inApp('config unset --env PASSED,PLAIN --env-from-file app.env');
  expect(Object.keys(attributes())).toEqual(['dev.odo.files']);
});

test('a variable of the shell reaches a container only with consent', async () => {
  const box = await converted();
  const env = { PASSED: 'from-shell', UNUSED: 'x' };
  const refused = await dryRun(box, '', env);
  expect(refused.code).toBe(1);
  expect(refused.stderr).toContain('give your environment variable PASSED to a container');
  const allowed = await dryRun(box, '--trust', env);
  expect(Object.keys(secretOf(allowed, '-env-').stringData)).toEqual(['FROM_FILE', 'URL', 'PASSED']);
  expect(refused.output + allowed.output).not.toMatch(/from-shell|UNUSED/);
});

test('a file outside the project needs consent, which the conversion does not give', async () => {
  const box = await createSandbox({ env: { ODO_PLATFORM: 'cluster' } });
  box.write({ 'compose.yaml': 'services:\n  app: { image: app, volumes: [../key:/etc/key] }\n', '../key': 'x' });
  await box.ok('create --from compose.yaml');
  expect((await dryRun(box)).stderr).toContain(`asks to read ${box.path('../key')}`);
});

test('a mounted file that is missing or too large is an error at its line', async () => {
  const box = await converted();
  box.write({ 'app.conf': 'x'.repeat(2 ** 20 + 1) });
  expect((await dryRun(box)).stderr).toMatch(/devfile.yaml:\d+:\d+: "runtime" mounts more than 1 MiB/);
  box.remove('app.conf');
  expect((await dryRun(box)).stderr).toMatch(
    /devfile.yaml:\d+:\d+: ..\/..\/app.conf, which "runtime" mounts at \/etc\/app.conf, does not exist/,
  );
});

test('attributes of the wrong shape are errors with their lines', async () => {
  const box = await createSandbox();
  box.write({
    'devfile.yaml': `schemaVersion: 2.2.0
attributes:
  dev.odo.sources: [a]
  dev.odo.hostnames: [db, my_db]
  dev.odo.dotenv: .env
  dev.odo.application: My Shop
components:
  - name: runtime
    attributes:
      dev.odo.env: { A: 1 }
      dev.odo.files: { etc/a: a }
    container: { image: x }
`,
  });
  const { code, output } = await box.odo('validate');
  expect([code, output.match(/(?<=devfile.yaml:)\d+/g)]).toEqual([1, ['3', '4', '5', '6', '10', '11']]);
});

test('--profile adds services, [name] names the application, and a BOM and CRLF change nothing', async () => {
  const [plain, windows] = [await converted(), await createSandbox()];
  windows.write(
    Object.fromEntries(
      Object.entries({ 'compose.yaml': COMPOSE, ...FILES }).map(([name, text]) => [
        name,
        `\uFEFF${text.replaceAll('\n', '\r\n')}`,
      ]),
    ),
  );
  await windows.ok('create store --from compose.yaml --profile tools');
  expect(windows.read(APP)).toBe(plain.read(APP).replace('application: sample', 'application: store'));
  expect([plain.exists('devfiles/tool'), windows.exists('devfiles/tool')]).toEqual([false, true]);
  expect(windows.read('devfiles/app/.odo/env/env.yaml')).toContain('AppName: store');
});

test.each([
  ['services:\n  app:\n    imgae: x\n', /compose.yaml:3:5: .* no key `imgae`[^]*Did you mean `image`/],
  ['services:\n  a: { image: x }\n  b: { build: none }\n', /compose.yaml:3:15: The Dockerfile of "b" does not exist/],
  ['services:\n  app: { image: x, ports: ["${SECRET}"] }\n', /compose.yaml:2:28: "\$\{SECRET\}" is not a port/],
  ['services:\n  app: { image: x, environment: { A: [1] } }\n', /compose.yaml:2:35: The value of A must be text/],
  ['services: [app]\n', /compose.yaml:1:1: `services` must be a mapping/],
  ['', /compose.yaml:1:1: The Compose file has no services/],
])('refuses %j, and writes nothing', async (text, message) => {
  const box = await createSandbox();
  box.write({ 'compose.yaml': text, '.env': 'SECRET=hidden' });
  const { code, stderr } = await box.odo('create --from compose.yaml');
  expect([code, stderr, box.exists('devfiles')]).toEqual([1, expect.stringMatching(message), false]);
  expect(stderr).not.toContain('hidden');
});

const PAIR = {
  'compose.yaml': `name: shop
services:
  db: { image: db, environment: { KEY: $KEY } }
  jobs: { image: node, command: node jobs.js, working_dir: /src, volumes: [./src:/src] }
`,
  '.env': 'KEY=x',
  'src/jobs.js': 'setInterval(() => {}, 1000);',
};

test('a refused conversion writes nothing, and gives no consent', async () => {
  const box = await createSandbox();
  box.write({ ...PAIR, 'devfiles/jobs/devfile.yaml': 'schemaVersion: 2.2.0\n' });
  const { code, stderr } = await box.odo('create --from compose.yaml');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/jobs.devfile.yaml is there already[^]*app delete --all/)]);
  expect([box.exists('devfiles/db'), box.exists(join(box.home, '.odo/trust'))]).toEqual([false, false]);

  // This one fails only after the first component is written.
  box.remove('devfiles');
  box.write({ 'devfiles/jobs/.odo': '' });
  expect((await box.odo('create --from compose.yaml')).code).toBe(1);
  expect([box.exists('devfiles/db'), box.exists(join(box.home, '.odo/trust'))]).toEqual([false, false]);
});

test('a clone with no .odo has the same application, and `app delete --all` keeps only changed devfiles', async () => {
  const box = await createSandbox();
  box.write(PAIR);
  await box.ok('create --from compose.yaml');
  await box.ok('app delete --all --force');
  expect(readdirSync(box.dir).sort()).toEqual(['.env', 'compose.yaml', 'src']);

  await box.ok('create --from compose.yaml');
  box.remove('devfiles/jobs/.odo');
  const watch = box.start('watch --all jobs');
  await watch.waitFor(`Watching for changes in ${box.path('src')}`);
  await watch.stop();
  expect((await box.ok('list --app shop')).stdout).toMatch(/shop +jobs/);
  expect((await box.ok('list')).stdout).toMatch(/shop +jobs/);
  expect((await box.ok('status jobs')).stdout).toContain('Component jobs: Pushed');
  expect((await box.ok('describe jobs')).stdout).toContain('State: Pushed');
  await box.ok('env set Application apart --force --context devfiles/db');
  expect((await box.ok('list')).stdout).toContain('`odo status --all` shows');
  await box.ok('env set Application shop --force --context devfiles/db');

  expect((await box.odo('app delete --all')).code).toBe(1);
  const elsewhere = await box.ok('app delete --all --force --project other');
  expect([elsewhere.output, box.exists('devfiles/jobs/.odo')]).toEqual([
    expect.stringMatching(/Kept the files of jobs, which was pushed to another place[^]*odo's files of db/),
    true,
  ]);
  const { output } = await box.ok('app delete --all --force');
  expect(output).toMatch(/Kept devfiles.jobs.devfile.yaml[^]*application shop from .*odo's files of jobs/);
  expect([readdirSync(box.path('devfiles')), box.exists('devfiles/jobs/.odo')]).toEqual([['jobs'], false]);
  expect(await box.leftovers()).toEqual([]);

  await box.ok('create --context devfiles/jobs');
  expect(box.read('devfiles/jobs/.odo/env/env.yaml')).toContain('AppName: shop');
});
