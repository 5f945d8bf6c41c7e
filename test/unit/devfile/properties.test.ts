import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { encodeText } from '../../../src/base/text.js';
import { editYamlBytes } from '../../../src/base/yaml-edit.js';
import { toYaml } from '../../../src/base/yaml.js';
import { editDevfile } from '../../../src/devfile/edit.js';
import { runs } from '../../support/fuzz.js';
import { anyData, anyDevfile, anyStyle, anyText, write } from './arbitraries.js';
import { load, problemsOf, project } from './support.js';

// Each property is seconds of pure computing, so its time says how busy the machine is, not whether it is stuck.
vi.setConfig({ testTimeout: 900_000 });

const anyEncoding = fc.record({ charset: fc.constantFrom('utf8', 'utf16le', 'utf16be'), byteOrderMark: fc.boolean() });

function pathsIn(value, path = []) {
  if (typeof value !== 'object' || value === null) return [path];
  const steps = Array.isArray(value) ? [...value.keys()] : Object.keys(value);
  return [path, ...steps.flatMap((step) => pathsIn(value[step], [...path, step]))];
}

/** What lies between the longest common start and the longest common end. */
function difference(before, after) {
  let [start, end] = [0, 0];
  const shorter = Math.min(before.length, after.length);
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  return { removed: before.slice(start, before.length - end), inserted: after.slice(start, after.length - end) };
}

describe('random devfiles', () => {
  it('read back as they were written, in any style and encoding', async () => {
    const path = project('');
    const property = fc.asyncProperty(anyDevfile, anyStyle, anyEncoding, async (devfile, style, encoding) => {
      expect((await load(path, { bytes: encodeText(write(devfile, style), encoding) })).devfile).toEqual(devfile);
      expect((await load(path, { bytes: Buffer.from(toYaml(devfile)) })).devfile).toEqual(devfile);
    });
    await fc.assert(property, runs(100));
  });

  it('take an edit, and change in no other byte', async () => {
    const path = project('');
    const property = fc.asyncProperty(
      anyDevfile,
      anyStyle,
      anyText,
      fc.nat(2),
      async (devfile, style, text, choice) => {
        const before = write(devfile, style);
        writeFileSync(path, before);
        const source = { devfilePath: path, devfile: (await load(path)).devfile };
        const expected = structuredClone(devfile);
        const [place, list, item] = [
          [['components'], expected.components, { name: 'added', kubernetes: { inlined: text } }],
          [['commands'], expected.commands, { id: 'added', exec: { component: 'main', commandLine: text } }],
          [['commands', 'run', 'exec', 'env'], [], { name: 'added', value: text }],
        ][choice];
        list.push(item);
        if (choice === 2) expected.commands[0].exec.env = list;

        editDevfile(source, (editor) => editor.append(place, item));
        expect((await load(path)).devfile).toEqual(expected);
        expect(difference(before, readFileSync(path, 'utf8')).removed).toBe('');
        editDevfile(source, (editor) => editor.remove([...place, 'added']));
        expect(readFileSync(path, 'utf8')).toBe(before);
      },
    );
    await fc.assert(property, runs(100));
  });

  it('take an edit of what they inherit as an override', async () => {
    const path = project({ 'devfile.yaml': '', 'parent.yaml': '' });
    const child = 'schemaVersion: 2.3.0\nparent:\n  uri: parent.yaml # base\n';
    const property = fc.asyncProperty(anyDevfile, anyText, async (parent, value) => {
      writeFileSync(path.replace('devfile.yaml', 'parent.yaml'), toYaml(parent));
      writeFileSync(path, child);
      const source = { devfilePath: path, devfile: (await load(path)).devfile };
      editDevfile(source, (editor) => editor.set(['components', 'main', 'container', 'env', 'ADDED', 'value'], value));

      const expected = structuredClone({ ...parent, schemaVersion: '2.3.0', metadata: undefined });
      const { container } = expected.components[0];
      container.env = [{ name: 'ADDED', value }, ...(container.env ?? [])];
      expect((await load(path)).devfile).toEqual(expected);
      expect(difference(child, readFileSync(path, 'utf8')).removed).toBe('');
    });
    await fc.assert(property, runs(40));
  });
});

describe('damaged devfiles', () => {
  const pod = {
    metadata: { labels: { a: 'b' } },
    spec: {
      containers: [
        {
          name: 'c',
          image: 'i',
          ports: [{ containerPort: 1 }],
          env: [{ name: 'A' }],
          volumeMounts: [{ name: 'v', mountPath: '/v' }],
        },
      ],
      volumes: [{ name: 'v', emptyDir: {} }],
    },
  };
  const items = [
    { apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name: 'd' }, spec: { template: pod } },
    {
      apiVersion: 'v1',
      kind: 'Service',
      metadata: { name: 's' },
      spec: { selector: { a: 'b' }, ports: [{ port: 1 }] },
    },
  ];
  const settings = {
    env: [{ name: 'B', value: 'b' }],
    volumes: [{ name: 'w', containerPath: '/w' }],
    endpoints: [{ name: 'e', port: 2, attributes: { discoverable: true } }],
  };
  const version1 = fc.boolean().map((mountSources) => ({
    apiVersion: '1.0.0',
    projects: [{ name: 'p', source: { type: 'git', location: 'l' } }],
    components: [
      { type: 'dockerimage', alias: 'tools', image: 'i' },
      { type: 'kubernetes', mountSources, ...settings, referenceContent: { kind: 'List', items } },
    ],
    commands: [{ name: 'run', actions: [{ type: 'exec', component: 'tools', command: 'c' }] }],
  }));

  it('load, or are refused with a place, and never crash', async () => {
    const path = project('');
    const property = fc.asyncProperty(
      fc.oneof(anyDevfile, version1),
      fc.nat(),
      anyData.value,
      async (sound, pick, value) => {
        const devfile = structuredClone(sound);
        const paths = pathsIn(devfile).slice(1);
        const place = paths[pick % paths.length];
        place.slice(0, -1).reduce((owner, step) => owner[step], devfile)[place.at(-1)] = value;
        const text = JSON.stringify(devfile, (key, each) => (key === 'referenceContent' ? JSON.stringify(each) : each));
        for (const { position } of await problemsOf(path, { bytes: Buffer.from(text) })) expect(position.line).toBe(1);
      },
    );
    await fc.assert(property, runs(800));
  });
});

describe('random YAML', () => {
  const anyChange = fc.record({ pick: fc.nat(), kind: fc.constantFrom('set', 'add', 'remove'), value: anyData.value });

  it('takes any change at any place, leaves the users of an anchor alone, and keeps its line ends', () => {
    const property = fc.property(anyData.map, anyData.map, anyStyle, anyChange, (own, shared, style, change) => {
      const before = write({ first: shared, own, again: [shared], last: 1 }, style);
      const expected = structuredClone({ first: shared, own, again: [JSON.parse(JSON.stringify(shared))], last: 1 });
      const paths = pathsIn(expected).slice(1);
      const path = paths[change.pick % paths.length];
      const owner = path.slice(0, -1).reduce((value, step) => value[step], expected);
      if (change.kind === 'add') path[path.length - 1] = Array.isArray(owner) ? owner.length : 'newKey';
      if (change.kind !== 'remove') owner[path.at(-1)] = change.value;
      else if (Array.isArray(owner)) owner.splice(path.at(-1), 1);
      else delete owner[path.at(-1)];

      const edit = (editor) => (change.kind === 'remove' ? editor.remove(path) : editor.set(path, change.value));
      const after = editYamlBytes(Buffer.from(before), 'random.yaml', edit).toString();
      expect(style.form === 'block' ? parse(after) : JSON.parse(after)).toEqual(expected);
      if (before.includes('\r\n')) expect(after).not.toMatch(/[^\r]\n/);
      if (change.kind === 'add') expect(after.match(/# note \d+/g) ?? []).toEqual(before.match(/# note \d+/g) ?? []);
    });
    fc.assert(property, runs(600));
  });
});
