import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { editors, exportOf, serveRegistry } from './che-exports.js';
import { corpusPath, verdicts } from './corpus.js';

const requireHere = createRequire(import.meta.url);
const generatorPath = requireHere.resolve('@eclipse-che/che-devworkspace-generator/lib/main.js');
const requireThere = createRequire(generatorPath);
requireThere('reflect-metadata');
const { Main } = requireHere(generatorPath);

// The generator leaves parents, manifest files and variables to the cluster, where we resolve them.
function isSelfContained(text) {
  const { parent, components = [] } = parse(text);
  return !parent && !text.includes('{{') && !components.some((each) => (each.kubernetes ?? each.openshift)?.uri);
}

const stacks = verdicts
  .filter(({ path }) => path.startsWith('stacks/'))
  .map(({ path }) => ({ path, text: readFileSync(corpusPath(path), 'utf8') }))
  .filter(({ text }) => isSelfContained(text));

let registry;
beforeAll(async () => {
  registry = await serveRegistry();
  for (const method of ['log', 'warn']) vi.spyOn(console, method).mockImplementation(() => {});
});
afterAll(() => registry.close());

describe("Che's own generator", () => {
  it('is compared on most stacks, with every editor', () => {
    expect(stacks.length).toBeGreaterThan(Math.max(50, editors.length));
  });

  it.each(stacks.map((stack, index) => ({ ...stack, ...editors[index % editors.length] })))(
    'agrees on $path with $id',
    async ({ path, text, id }) => {
      const editorUrl = `${registry.url}/plugins/${id}/devfile.yaml`;
      const axios = requireThere('axios').create({ proxy: false });
      const theirs = await new Main().generateDevfileContext({ devfileContent: text, editorUrl, projects: [] }, axios);
      // It passes on an editor's id as a name, which no API server takes.
      const expected = JSON.stringify([...theirs.devWorkspaceTemplates, theirs.devWorkspace]).replaceAll(
        `"${theirs.devWorkspaceTemplates[0].metadata.name}"`,
        (name) => name.replace(/[/.]/g, '-'),
      );
      const ours = await exportOf({ devfile: corpusPath(path), editor: id, pluginRegistry: registry.url });
      expect(ours.at(-1).metadata.name).toBe(parse(text).metadata.name);
      expect(ours).toEqual(JSON.parse(expected));
    },
  );
});
