import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../../support/fuzz.js';
import { createSandbox } from '../../support/index.js';

const WRITTEN = `9007199254740993 -9223372036854775808 18446744073709551615 99999999999999999999 y n Y N yes oN ~ null
  1_000 0b101 -0b11 0b-1 -0755 0o17 0O17 089 0x1F -0X1f 1e3 1E+3 1.10 1. .5 ._5 .1_0 +.5 1234567.0 0.00001 1e999 12:30
  2001-01-01 2001-12-14T21:59:43Z = _1 +_1`.split(/\s+/);
const TAGGED = ['!!binary aGk=', '!!str 1', '!!int "0x10"', '!!float 1', '!!bool "y"', '!!null ~', '!own 1', '! y'];

const generated = (units, count) =>
  fc.sample(fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 6 }), runs(count));
const PLAIN = [...WRITTEN, ...generated([...'00011789__..+-ebxoE', '9007199254740993'], 1500)].filter(
  (text) => !/^(-|---|\.\.\.)$/.test(text),
);
const TEXTS = [...PLAIN, ...generated([...'ay1:#"\'\\ \t\n\r\x1b\x7f\x85\xa0\u2028\u202e\ufeff😀', '<<'], 500)];

const HEAD = 'apiVersion: example.test/v1\nkind: Sample\nmetadata: {name: sample}\n';
const manifest = (spec) => ({ components: [{ name: 'sample', kubernetes: { inlined: `${HEAD}${spec}` } }] });

/** Long numbers become text, which JSON.parse cannot round. */
const parseExactly = (json) => JSON.parse(json.replace(/^(\s*(?:".*": )?)(-?\d{16,})(,?)$/gm, '$1"#$2"$3'));
const kubectlReads = async (box, yaml) => parseExactly(await box.kubectl('annotate --local -f - -o json a=b', yaml));

test('scalars, keys and merges mean to odo what they mean to kubectl, and what odo prints means that too', async () => {
  const box = await createSandbox();
  const keys = PLAIN.filter((text) => !/^(~|null)$|\d{16}/.test(text));
  const spec = [
    'spec:',
    '  values:',
    ...[...PLAIN, ...TAGGED].map((text, index) => `    v${index}: ${text}`),
    '  keys:',
    ...keys.map((text, index) => `    k${index}:\n      ${text}: 1`),
    '  base: &base {a: 1, b: 1, c: 1}',
    '  merged: {a: 2, <<: [{c: 3}, *base], b: 2}',
    `  texts: ${JSON.stringify(TEXTS.map((text) => ({ [text]: text }))).replace(/[\x7f-\u202e\ufeff]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`)}`,
  ].join('\n');
  await box.writeApp(manifest(spec));
  const expected = (await kubectlReads(box, HEAD + spec)).spec;

  const asJson = parseExactly((await box.ok('push --dry-run -o json')).stdout);
  expect(asJson.items.find(({ kind }) => kind === 'Sample').spec).toEqual(expected);
  const printed = (await box.ok('push --dry-run')).stdout
    .split(/^---\n/m)
    .find((text) => text.includes('kind: Sample'));
  expect((await kubectlReads(box, printed)).spec).toEqual(expected);
});

test.for(['a: .inf', 'a: !!int x', 'a: !!binary "a"', '~: 1'])(
  '%s is refused by both, with its place',
  async (entry) => {
    const box = await createSandbox();
    await box.writeApp(manifest(`spec:\n  ${entry}\n`));
    await expect(kubectlReads(box, `${HEAD}spec:\n  ${entry}\n`)).rejects.toThrow();
    const { code, stderr } = await box.odo('push --dry-run');
    expect([code, stderr]).toEqual([1, expect.stringMatching(/devfile\.yaml:\d+:\d+: .*\n[^]*put it in quotes/)]);
  },
);

test('a 64-bit integer reaches the cluster whole, and a refusal does not quote a secret', async () => {
  const box = await createSandbox();
  const job = `apiVersion: batch/v1\nkind: Job\nmetadata: {name: big}\nspec:\n  suspend: y\n  activeDeadlineSeconds: 9007199254740993
  template: {spec: {restartPolicy: Never, containers: [{name: c, image: node-busybox}]}}\n`;
  await box.writeApp({ components: [{ name: 'big', kubernetes: { inlined: job } }] });
  await box.ok('push');
  expect(await box.kubectl('get job big -o yaml')).toContain('activeDeadlineSeconds: 9007199254740993');
  expect((await box.ok('diff')).stdout).toContain('would change nothing');

  const secret = 'apiVersion: v1\nkind: Secret\nmetadata: {name: pin}\nstringData: {pin: 4711}\n';
  await box.writeApp({ components: [{ name: 'pin', kubernetes: { inlined: secret } }] });
  const { code, stderr } = await box.odo('push');
  expect([code, stderr]).toEqual([1, expect.stringContaining('stringData.pin')]);
  expect(stderr).not.toContain('4711');
});
