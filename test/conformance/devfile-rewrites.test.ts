import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { editYamlBytes } from '../../src/base/yaml-edit.js';
import { toYaml } from '../../src/base/yaml.js';
import { manifestObjects } from '../../src/devfile/manifests.js';
import { asWritten } from '../../src/devfile/written.js';
import { load } from '../unit/devfile/support.js';
import { corpusPath, schemaErrors, verdicts } from './corpus.js';

describe('every devfile 1.0', () => {
  it.each(readdirSync(corpusPath('v1')))('%s converts to a valid devfile 2 that loads alike', async (name) => {
    const path = corpusPath('v1', name);
    const { devfile, converted } = await load(path);
    const text = toYaml(converted);
    expect(schemaErrors(parse(text))).toEqual([]);
    const reloaded = await load(path, { bytes: Buffer.from(text) });
    expect(reloaded).toMatchObject({ devfile, warnings: [], converted: undefined });
    reloaded.devfile.components?.forEach(manifestObjects);

    const actions = (parse(readFileSync(path, 'utf8')).commands ?? []).flatMap((command) => command.actions);
    const execs = (devfile.commands ?? []).filter(({ exec }) => exec);
    expect(execs).toHaveLength(actions.filter(({ type }) => type === 'exec').length);
    expect(execs.filter(({ exec }) => exec.group?.kind === 'run')).toHaveLength(Math.min(execs.length, 1));
  });
});

describe.each(verdicts.filter(({ verdict }) => verdict === 'valid'))('$path', ({ path }) => {
  it('flattens to a valid devfile, and takes an edit that its reversal undoes to the byte', async () => {
    const { devfile } = await load(corpusPath(path));
    expect(schemaErrors(asWritten(devfile))).toEqual([]);

    const before = readFileSync(corpusPath(path));
    const edit = (bytes, change) => editYamlBytes(bytes, path, change);
    const added = edit(before, (editor) => editor.set(['added'], [{ text: 'a\nb\n' }]));
    expect(added).not.toEqual(before);
    expect(edit(added, (editor) => editor.remove(['added'])).toString()).toBe(before.toString());
  });
});
