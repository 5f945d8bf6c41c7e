import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { editors, exportOf, metaIds, serveRegistry } from '../che-exports.js';
import { corpusPath, verdicts } from '../corpus.js';
import { admin, useSandbox } from '../../support/index.js';
import { DEVFILE, PROJECT, REGISTRY } from '../../e2e/devfile/che-fixtures.js';
import { serveFiles } from '../../e2e/devfile/file-server.js';

const box = useSandbox({ admin: true });
let che;

// The real definitions with no controller: objects are checked and stored, and nothing starts.
beforeAll(async () => {
  for (const plural of ['devworkspaces', 'devworkspacetemplates']) {
    const crd = `crd/${plural}.workspace.devfile.io`;
    await box.kubectl(['apply', '--server-side', '-f', corpusPath('crds', `workspace.devfile.io_${plural}.yaml`)]);
    box.defer(() => box.kubectl(['delete', crd]));
    const collection = `/apis/workspace.devfile.io/v1alpha2/${plural}`;
    await vi.waitFor(() => admin.request('GET', collection), { timeout: 120_000, interval: 100 });
  }
  che = await serveRegistry();
  box.defer(che.close);
});

/** Strictly, so that a field that the server would drop is an error. */
async function expectAccepted(objects) {
  for (const object of objects) {
    const collection = `/apis/${object.apiVersion}/namespaces/${box.namespace}/${object.kind.toLowerCase()}s`;
    const answer = await admin.request('POST', `${collection}?dryRun=All&fieldValidation=Strict`, object);
    expect(JSON.parse(answer).spec).toMatchObject(object.spec);
  }
}

describe('the API server', () => {
  it('takes an export with plug-ins from kubectl apply', async () => {
    const registry = await serveFiles(REGISTRY);
    box.defer(registry.close);
    box.write(PROJECT);
    const { stdout } = await box.ok(`export devworkspace --plugin-registry ${registry.url}/v3`);
    await box.kubectl('apply --validate=strict -f -', stdout);
    const { items } = await box.kubectlJson('get devworkspaces,devworkspacetemplates');
    expect(items.map(({ metadata }) => metadata.name)).toEqual(['shop', 'che-theia-vsix-installer-shop', 'theia-shop']);
  });

  it('takes the export of every valid devfile of the corpus, with each of its editors in turn', async () => {
    const valid = verdicts.filter(({ verdict }) => verdict === 'valid');
    for (const [index, { path }] of valid.entries()) {
      const editor = editors[index % editors.length].id;
      const objects = await exportOf({ devfile: corpusPath(path), editor, pluginRegistry: che.url });
      await expectAccepted(index < editors.length ? objects : objects.slice(-1));
    }
  });

  it.each(['useDevContainer', 'mergeImage'])("takes devfiles 1.0 with Che's real plug-ins under %s", async (policy) => {
    const folder = box.component(`old-${policy}`);
    const added = metaIds.map((id) => ({ type: id.includes('che-theia') ? 'cheEditor' : 'chePlugin', id }));
    for (const [index, name] of readdirSync(corpusPath('v1')).entries()) {
      const devfile = parse(readFileSync(corpusPath('v1', name), 'utf8'));
      const components = [...devfile.components.filter(({ type }) => type !== 'chePlugin'), ...added];
      const attributes = { 'che-theia.eclipse.org/sidecar-policy': policy };
      folder.write({ 'devfile.yaml': stringify({ ...devfile, components, attributes }) });
      const objects = await exportOf({ context: folder.dir, pluginRegistry: che.url });
      expect(objects).toHaveLength(4);
      await expectAccepted(index === 0 ? objects : objects.slice(-1));
    }
  });

  it('takes the export of a devfile with early spellings and extensions', async () => {
    const folder = box.component('early');
    folder.write({
      'devfile.yaml': `${DEVFILE.replace('2.2.0', '2.0.0').replace('shop', 'early')}  - { name: chart, helm: { chart: ./c } }
  - { name: web, container: { image: x, endpoints: [{ name: a-rather-long-endpoint, targetPort: 80 }] } }
commands:
  - { id: Run It, exec: { component: tools, commandLine: x, previewUrl: { port: 80 } } }
  - { id: install, apply: { component: chart } }
  - { id: task, vscodeTask: { inlined: '{}' } }
  - { id: all, composite: { commands: [run it, install] } }
`,
    });
    const objects = await exportOf({ context: folder.dir, editor: editors[0].id, pluginRegistry: che.url });
    expect(objects.at(-1).spec.template.commands).toMatchObject([
      { id: 'run-it' },
      { composite: { commands: ['run-it'] } },
    ]);
    await expectAccepted(objects);
  });
});
