/* eslint-disable no-control-regex */
import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { startSession } from '../api/clients.js';

const HOSTILE = 'x\x1b]0;title\x07\x1b[8m\x9b2J\u202e\r';
const ESCAPED = 'x\\u001b]0;title\\u0007\\u001b[8m\\u009b2J\\u202e';
const RAW = /(?![\n\t])[\p{Cc}\u202e]/u;

test('control characters in names, metadata and keys are written out, and JSON keeps the exact text', async () => {
  const box = await createSandbox();
  await box.writeApp({ rest: { metadata: { name: 'sample', description: HOSTILE, displayName: HOSTILE } } });
  await box.ok('push');
  box.write({ [`${HOSTILE}\nname`]: '' });
  await box.ok(['exec', '--', 'sh', '-c', 'mkdir "$PROJECT_SOURCE/made" && : > "$PROJECT_SOURCE/made/$0"', HOSTILE]);
  for (const command of ['diff', 'pull made', 'describe component', 'utils flatten']) {
    const { output } = await box.ok(command);
    expect(output, command).toContain(ESCAPED);
    expect(output, command).not.toMatch(RAW);
  }
  const described = await box.ok('describe component -o json');
  expect(described.json.devfileData.devfile.metadata.description).toBe(HOSTILE);
  expect(described.stdout).not.toMatch(RAW);
  expect((await box.ok(['exec', '--', 'printf', '%s', HOSTILE])).stdout).toBe(HOSTILE);

  box.write({ [`made/${HOSTILE}`]: 'edited' });
  const asking = box.terminal('pull made');
  await asking.waitFor(ESCAPED);
  asking.write('\x03');
  expect((await asking.exited).output).not.toContain('\x1b]0;');

  const completed = await box.ok('', { env: { COMP_LINE: 'odo pull ' } });
  expect([completed.stdout.includes('server.js'), RAW.test(completed.stdout)]).toEqual([true, false]);

  box.write({ 'devfile.yaml': `${box.read('devfile.yaml')}key\x1b[8m: 1\n` });
  const { output } = await box.odo('validate', { env: { FORCE_COLOR: '1' } });
  expect(output).toContain('key\\u001b[8m');
  expect(output.replace(/\x1b\[3\dm/g, '')).not.toMatch(RAW);
  expect(output).toMatch(/\x1b\[3\dm/);
});

test("an app's log keeps its colours and nothing else, but is exact in a pipe", async () => {
  const box = await createSandbox();
  const line = '\x1b[2J\x1b]0;title\x07\x1b[31mred\bend';
  await box.writeApp();
  box.write({ 'server.js': `${box.read('server.js')}setInterval(() => console.log(${JSON.stringify(line)}), 100);` });
  const watch = box.start('watch');
  await watch.waitFor('red');
  expect((await box.ok('log')).stdout).toContain(`${line}\n`);
  const { stdout } = await watch.stop();
  expect(stdout).toContain('runtime: \x1b[31mred\\u0008end\x1b[0m\n');
});

const SECRET = `apiVersion: v1
kind: Secret
metadata:
  name: keys
  annotations:
    kubectl.kubernetes.io/last-applied-configuration: '{"kind":"Secret","stringData":{"a":"canary-applied"}}'
stringData:
  plain: canary-plain
  given: "user:{{DB_PASSWORD}}"
  pem: |
    canary-block
`;

test('no command prints a value of a Secret or an env file', async () => {
  const box = await createSandbox();
  const components = [{ name: 'keys', kubernetes: { uri: 'secret.yaml' } }];
  await box.writeApp({ components, rest: { variables: { DB_PASSWORD: 'canary-variable', TAG: 'shown' } } });
  box.write({ 'secret.yaml': SECRET, '.env': 'PASSWORD=canary#env\ncanary line\nOTHER=canary$word\n' });
  await box.ok('config set --env-from-file .env');

  const pushed = await box.ok('push -v 9');
  expect(pushed.stderr).toMatch(/\.env:2:1: This line is skipped[^]*\.env:3:1: A "\$"/);
  expect(pushed.output).not.toContain('canary');
  await expect.poll(() => box.get('/env/PASSWORD')).toBe('canary#env');

  box.write({ 'secret.yaml': SECRET.replace('canary-plain', 'canary-changed') });
  for (const command of ['describe component', 'describe', 'diff', 'push --dry-run', 'config view', 'status']) {
    for (const format of ['-v 9', '-o json']) {
      expect((await box.ok(`${command} ${format}`)).output, `${command} ${format}`).not.toContain('canary');
    }
  }
  const { devfile } = (await box.ok('describe component -o json')).json.devfileData;
  expect(devfile.variables).toEqual({ DB_PASSWORD: '(hidden)', TAG: 'shown' });
  expect(devfile.components[1].kubernetes.inlined).toContain('plain: (hidden)');

  for (const broken of ['*canary', 'canary: x', '|canary', '!!int canary']) {
    box.write({ 'secret.yaml': SECRET.replace('canary-plain', broken) });
    const { code, output } = await box.odo('push -o json');
    expect([code, output], broken).toEqual([1, expect.stringMatching(/secret\.yaml:8:\d+/)]);
    expect(output, broken).not.toContain('canary');
  }
});

test("the control API's description hides the values of a Secret", async () => {
  const box = await createSandbox();
  const components = [{ name: 'keys', kubernetes: { inlined: SECRET } }];
  await box.writeApp({ components, rest: { variables: { DB_PASSWORD: 'canary-variable' } } });
  const api = await startSession(box, 'watch');
  const { rpc } = await api.connect();
  for (const description of [(await api.rest('GET', '/component')).body, await rpc.request('component/describe')]) {
    expect(description.devfileData.devfile.components[1].kubernetes.inlined).toContain('plain: (hidden)');
    expect(JSON.stringify(description)).not.toContain('canary');
  }
  await api.program.stop();
});

test('quotes and a comment in a --var-file are part of the value, with a warning', async () => {
  const box = await createSandbox();
  await box.writeApp();
  box.write({ vars: 'A="canary"\nB=plain#text\nC=canary # note\n' });
  const { json, stderr } = await box.ok('utils flatten --var-file vars -o json');
  expect(json.variables).toEqual({ A: '"canary"', B: 'plain#text', C: 'canary # note' });
  expect(stderr.match(/vars:\d|canary/g)).toEqual(['vars:1', 'vars:3']);
});
