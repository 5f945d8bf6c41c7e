import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createSandbox } from '../../support/index.js';

const dockerfile = (copied: string) =>
  `FROM node:22\nWORKDIR /app\nCOPY ${copied} .\nEXPOSE 3000\nCMD ["node", "a.js"]\n`;

test.each([
  ['Containerfile', '.', '.', 'sample', 'Containerfile'],
  ['Dockerfile.dev', '.', '.', 'sample', 'Dockerfile.dev'],
  ['docker/shop.Dockerfile', '.', '.', 'shop', 'docker/shop.Dockerfile'],
  ['api/Dockerfile', '.', 'api', 'api', 'Dockerfile'],
  ['api/Dockerfile', 'api', '.', 'sample', 'api/Dockerfile'],
])('%s that copies %s makes a component in %s', async (path, copied, folder, name, uri) => {
  const box = await createSandbox();
  box.write({ [path]: dockerfile(copied), 'api/a.js': '' });
  await box.ok(`create --from ${path}`);
  const { metadata, components } = parse(box.read(`${folder}/devfile.yaml`));
  expect([metadata.name, components[1].image.dockerfile]).toEqual([name, { uri, buildContext: '.' }]);
});

test('a Dockerfile from Windows is read, and the missing registry is named until it is set', async () => {
  const box = await createSandbox({ env: { ODO_PLATFORM: undefined } });
  const bytes = Buffer.from(`\uFEFF${dockerfile('.').replaceAll('\n', '\r\n')}`, 'utf16le');
  const other = box.component('other');
  for (const each of [box, other]) each.write({ Dockerfile: bytes, 'a.js': '' });
  expect((await box.ok('create --from Dockerfile')).output).toContain('odo preference set ImageRegistry');
  expect(box.read('devfile.yaml')).toContain('commandLine: exec node a.js\n');
  await box.ok('preference set ImageRegistry localhost/team');
  expect((await other.ok('create --from Dockerfile')).output).not.toContain('ImageRegistry');
});

test('an image with no shell is refused with its line, and nothing is written', async () => {
  const box = await createSandbox();
  box.write({ Dockerfile: '# static\nFROM scratch\nCOPY app /\nCMD ["/app"]\n', app: '' });
  const { code, stderr } = await box.odo('create --from Dockerfile');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Dockerfile:2:1.*scratch has no shell/s)]);
  expect(['devfile.yaml', '.odo'].filter((name) => existsSync(join(box.dir, name)))).toEqual([]);
});
