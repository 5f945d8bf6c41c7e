import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { createSandbox } from '../../support/index.js';
import { serveFiles } from './file-server.js';

const GOOD = `schemaVersion: 2.2.0
variables: { tag: '18' }
components:
  - name: runtime
    container:
      image: node:{{tag}}
`;
const BAD = `${GOOD}commands:\n  - id: run\n    exec:\n      component: runtime\n      comandLine: npm start\nevents: { postStart: [rnu] }\n`;

describe('odo validate', () => {
  it('shows every problem with its place, line and suggestion', async () => {
    const box = await createSandbox();
    box.write({ 'devfile.yaml': BAD });
    const { code, stdout } = await box.odo('validate');
    expect(code).toBe(1);
    expect(stdout).toMatch(/devfile.yaml:11:7: .*\n.*comandLine: npm start\n.*\^\n.*Did you mean `commandLine`\?/);
    expect(stdout).toMatch(/devfile.yaml:12:23: There is no command "rnu"[^]*not valid: 2 errors/);
  });

  it('gives a verdict on each of several files, in JSON', async () => {
    const box = await createSandbox();
    const manifest = `${GOOD}  - { name: k, kubernetes: { uri: k.yaml } }\n`;
    box.write({
      'a/devfile.yaml': `${GOOD}  - { name: c, custom: {} }\n`,
      'b.yaml': manifest,
      'k.yaml': 'kind: Pod\n',
    });
    expect((await box.ok('validate a -o json')).json).toMatchObject({
      valid: true,
      items: [{ file: 'a/devfile.yaml', valid: true, problems: [{ severity: 'warning', position: { line: 7 } }] }],
    });
    const { code, json } = await box.odo('validate a b.yaml absent.yaml -o json');
    expect([code, json.valid, json.items.map(({ valid }) => valid)]).toEqual([1, false, [true, false, false]]);
    expect(json.items[1].problems[0].position).toMatchObject({ file: box.path('k.yaml'), line: 1 });
  });
});

describe('odo utils flatten', () => {
  it('resolves a remote parent and variables, and works offline afterwards', async () => {
    const box = await createSandbox();
    const withManifest = `${GOOD}  - { name: k, kubernetes: { uri: k.yaml } }\n`;
    const server = await serveFiles({ '/stack/devfile.yaml': withManifest, '/stack/k.yaml': 'tag: {{tag}}\n' });
    box.defer(server.close);
    box.write({ 'devfile.yaml': `schemaVersion: 2.2.0\nparent:\n  uri: ${server.url}/stack/devfile.yaml\n` });
    const expected = {
      schemaVersion: '2.2.0',
      variables: { tag: '20' },
      components: [
        { name: 'runtime', container: { image: 'node:20' } },
        { name: 'k', kubernetes: { inlined: 'tag: 20\n' } },
      ],
    };
    expect(parse((await box.ok('utils flatten --var tag=20')).stdout)).toEqual(expected);
    server.close();
    expect((await box.ok('utils flatten --var tag=20 -o json')).json).toEqual(expected);
  });
});
