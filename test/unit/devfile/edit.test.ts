import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { editDevfile } from '../../../src/devfile/edit.js';
import { load, project } from './support.js';

const BASE = `schemaVersion: 2.0.0 # keep
components:
  # The app
  - name: runtime
    container:
      image: 'node'
      args: [a]
      env:
        - name: A
          value: '1'
`;
const CHILD = 'schemaVersion: 2.2.0\nparent:\n  uri: base.yaml # the stack\n';
const container = (...rest) => ['components', 'runtime', 'container', ...rest];

async function open(text) {
  const path = project({ 'devfile.yaml': text, 'base.yaml': BASE });
  const edit = async (change) => editDevfile({ devfilePath: path, devfile: (await load(path)).devfile }, change);
  return { edit, text: () => readFileSync(path, 'utf8'), devfile: async () => (await load(path)).devfile };
}

describe('editing a devfile', () => {
  it('adds only the intended lines, making the lists that a path needs', async () => {
    const file = await open(BASE);
    await file.edit((editor) => editor.set(container('endpoints', 'web', 'targetPort'), 80));
    expect(file.text()).toBe(`${BASE}      endpoints:\n        - name: web\n          targetPort: 80\n`);
  });

  it.each([
    [(e) => e.append(container('volumeMounts'), { name: 'data' }), /no volume component "data".*unchanged/],
    [(e) => e.set(container('cpuLimit'), '1'), /Schema 2.0.0 has no `cpuLimit`/],
    [(e) => e.append(['commands'], { id: 'Odd Id', composite: {} }), /not a valid name/],
    [(e) => e.remove(container('image')), /lacks `image`/],
  ])('refuses change %#, which would make it invalid', async (change, expected) => {
    const file = await open(BASE);
    await expect(file.edit(change)).rejects.toThrow(expected);
    expect(file.text()).toBe(BASE);
  });

  it('edits a file that has tolerated spellings, by the lower-case id', async () => {
    const commands = 'commands:\n  - id: Run It\n    exec: { component: runtime, commandLine: a, runAsUser: root }\n';
    const file = await open(BASE + commands);
    await file.edit((editor) => editor.set(['commands', 'run it', 'exec', 'commandLine'], 'b'));
    expect(file.text()).toBe(BASE + commands.replace('commandLine: a', 'commandLine: b'));
  });

  it('points a devfile 1.0 to the conversion', async () => {
    const file = await open('apiVersion: 1.0.0\nmetadata: { name: old }\n');
    const failure = file.edit((editor) => editor.set(['metadata', 'name'], 'new'));
    await expect(failure).rejects.toMatchObject({ hint: expect.stringContaining('odo utils convert-to-devfile') });
  });
});

describe('editing what is inherited', () => {
  it('writes an override and nothing of the parent, and takes it back whole', async () => {
    const file = await open(CHILD);
    await file.edit((editor) => {
      editor.append(['components'], { name: 'data', volume: {} });
      editor.append(['components', 0, 'container', 'volumeMounts'], { name: 'data' });
    });
    expect(file.text()).toBe(`${CHILD}  components:
    - name: runtime
      container:
        volumeMounts:
          - name: data
components:
  - name: data
    volume: {}
`);
    await file.edit((editor) => {
      editor.remove(container('volumeMounts', 'data'));
      editor.remove(['components', 'data']);
    });
    expect(file.text()).toBe(CHILD);
  });

  it('repeats a list that an override replaces whole, and the kind of the component', async () => {
    const file = await open(CHILD);
    await file.edit((editor) => editor.set(['components', 'runtime', 'attributes', 'k'], 1));
    expect(file.text()).toContain('container: {}');
    await file.edit((editor) => editor.append(container('args'), 'b'));
    expect((await file.devfile()).components[0]).toMatchObject({
      attributes: { k: 1 },
      container: { args: ['a', 'b'] },
    });
  });

  it("writes a plugin's override under that plugin", async () => {
    const file = await open('schemaVersion: 2.0.0\ncomponents:\n  - name: tools\n    plugin:\n      uri: base.yaml\n');
    await file.edit((editor) => editor.set(container('env', 'A', 'value'), '2'));
    expect((await file.devfile()).components).toMatchObject([{ container: { env: [{ name: 'A', value: '2' }] } }]);
  });

  it.each([
    (e) => e.remove(container('env', 'A')),
    (e) => e.set(container('env'), [{ name: 'B', value: '1' }]),
    (e) => e.remove(['components', 'runtime']),
  ])('refuses removal %#', async (change) => {
    const file = await open(CHILD);
    await expect(file.edit(change)).rejects.toThrow(/inherited from the parent/);
    expect(file.text()).toBe(CHILD);
  });
});
