import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parseAllDocuments, stringify } from 'yaml';
import { createSandbox } from '../../support/index.js';
import { DEVFILE, PROJECT, REGISTRY } from './che-fixtures.js';
import { serveFiles } from './file-server.js';

const EXTENSIONS = 'che-theia.eclipse.org/vscode-extensions';
const served = { ...REGISTRY };
let server;
beforeAll(async () => {
  server = await serveFiles(served);
});
afterAll(() => server.close());

async function exported(files, flags = '') {
  const box = await createSandbox();
  box.write(files);
  const result = await box.odo(`export devworkspace --plugin-registry ${server.url}/v3 ${flags}`);
  const objects = parseAllDocuments(result.stdout).map((document) => document.toJS());
  return { ...result, box, objects, editor: objects[0]?.spec, workspace: objects.at(-1)?.spec };
}

describe('odo export devworkspace', () => {
  it('puts plug-ins, their dependencies and preferences into the dev container', async () => {
    const { objects, editor, workspace, stderr } = await exported(PROJECT);
    expect(objects.map(({ kind, metadata }) => `${kind} ${metadata.name}`)).toEqual([
      'DevWorkspaceTemplate theia-shop',
      'DevWorkspaceTemplate che-theia-vsix-installer-shop',
      'DevWorkspace shop',
    ]);
    expect(workspace.contributions.map(({ kubernetes }) => kubernetes.name)).toEqual([
      'theia-shop',
      'che-theia-vsix-installer-shop',
    ]);
    expect(editor.components[0].attributes[EXTENSIONS]).toEqual(['https://vsix.test/vim']);
    expect(workspace.template.components).toMatchObject([
      {
        attributes: {
          [EXTENSIONS]: ['https://vsix.test/java', 'https://vsix.test/debug'],
          'che-theia.eclipse.org/vscode-preferences': { mode: 'Standard', level: 2 },
        },
        container: { image: 'maven', command: ['sh', '-c', '${PLUGIN_REMOTE_ENDPOINT_EXECUTABLE}'] },
      },
      { name: 'm2', volume: {} },
    ]);
    expect(stderr).toMatch(/extensions.json:3:55: Cannot find the plug-in "no.such"/);
  });

  it('gives plug-ins of one image one sidecar under the mergeImage policy, from inlined files', async () => {
    const attributes = {
      'che-theia.eclipse.org/sidecar-policy': 'mergeImage',
      '.che/che-theia-plugins.yaml': PROJECT['.che/che-theia-plugins.yaml'],
      'che-editor.yaml': {
        id: 'eclipse/che-theia',
        override: { containers: [{ name: 'theia-ide', memoryLimit: '1280Mi', env: [{ name: 'B', value: 2 }] }] },
      },
    };
    const { editor, workspace } = await exported({ 'devfile.yaml': DEVFILE + stringify({ attributes }) });
    const env = [
      { name: 'A', value: '1' },
      { name: 'B', value: '2' },
    ];
    expect(editor.components[0].container).toEqual({ image: 'theia', memoryLimit: '1280Mi', env });
    expect(workspace.template.components).toMatchObject([
      { name: 'tools', container: { command: ['tail'] } },
      { name: 'vscode-java', container: { image: 'java-sidecar', memoryLimit: '2Gi', cpuLimit: '1' } },
      { name: 'm2' },
    ]);
  });

  it('takes an inline editor in the older syntax, and plug-ins by reference and inline', async () => {
    const inline = {
      endpoints: [
        { name: 'theia', public: true, targetPort: 3100, attributes: { protocol: 'http', secure: true, type: 'ide' } },
      ],
      containers: [{ name: 'theia-ide', image: 'own', ports: [{ exposedPort: 3100 }] }],
      initContainers: [
        { name: 'injector', image: 'i', volumeMounts: [{ name: 'remote-endpoint', path: '/r', ephemeral: true }] },
      ],
    };
    const { editor, workspace } = await exported({
      'devfile.yaml': DEVFILE,
      '.che/che-editor.yaml': stringify({ inline }),
      '.che/che-theia-plugins.yaml': stringify([
        { reference: 'own.yaml' },
        { inline: { sidecar: { image: 'go', extensions: ['go.vsix'] } } },
      ]),
      '.che/own.yaml': 'extension: own.vsix\n',
    });
    const endpoints = [
      {
        name: 'theia',
        targetPort: 3100,
        exposure: 'public',
        protocol: 'http',
        secure: true,
        attributes: { type: 'ide' },
      },
    ];
    expect(editor).toMatchObject({
      components: [
        { container: { endpoints }, attributes: { [EXTENSIONS]: ['own.vsix'] } },
        { name: 'injector' },
        { volume: { ephemeral: true } },
      ],
      events: { preStart: ['init-injector'] },
    });
    expect(workspace.template.components[0].attributes[EXTENSIONS]).toEqual(['go.vsix']);
  });

  it('reads a devfile 1.0 and the files beside it from a URL, and writes a file', async () => {
    const components = [
      { type: 'cheEditor', id: 'eclipse/che-theia/latest', memoryLimit: '3Gi' },
      { type: 'chePlugin', id: 'redhat/java/latest' },
    ];
    served['/repo/devfile.yaml'] = stringify({ apiVersion: '1.0.0', metadata: { name: 'Old' }, components });
    served['/repo/.vscode/extensions.json'] = '{"recommendations": ["vscodevim.vim"]}';
    const { box, stdout } = await exported({}, `--devfile ${server.url}/repo/devfile.yaml --output-file all.yaml`);
    const [editor, , workspace] = parseAllDocuments(box.read('all.yaml')).map((document) => document.toJS());
    expect(stdout).not.toContain('apiVersion');
    expect(editor.spec.components[0]).toMatchObject({
      container: { memoryLimit: '3Gi' },
      attributes: { [EXTENSIONS]: ['https://vsix.test/vim'] },
    });
    expect(workspace).toMatchObject({
      metadata: { name: 'old' },
      spec: { template: { components: [{ name: 'vscode-java' }, { name: 'm2' }] } },
    });
  });

  it('has no editor when the devfile is editorFree, unless one is named', async () => {
    const files = { 'devfile.yaml': `${DEVFILE}attributes: { editorFree: true }\n` };
    expect((await exported(files)).objects).toMatchObject([{ kind: 'DevWorkspace' }]);
    expect((await exported(files, '--editor che-incubator/che-code/latest')).editor.components[0].name).toBe('code');
  });

  it.each([
    [{ '.che/che-theia-plugins.yaml': '- id: no/such\n' }, /plugins.yaml:1:3: Cannot find the plug-in "no\/such"/],
    [
      { 'devfile.yaml': `${DEVFILE}attributes:\n  .che/che-editor.yaml: |\n    id: a/b\n    overide: {}\n` },
      /devfile.yaml:9:5: [^]*`override`/,
    ],
    [
      { '.che/che-editor.yaml': 'id: eclipse/che-theia\noverride: { containers: [{ name: theia-id }] }\n' },
      /no container "theia-id"[^]*`theia-ide`/,
    ],
  ])('refuses fault %# with its place', async (files, expected) => {
    const result = await exported({ 'devfile.yaml': DEVFILE, ...files });
    expect(result).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(expected) });
  });
});
