import { stringify } from 'yaml';

const plugin = (id, content) => ({ [`/v3/plugins/${id}/che-theia-plugin.yaml`]: stringify(content) });
const java = { image: 'java-sidecar', name: 'vscode-java', volumeMounts: [{ name: 'm2', path: '/m2' }] };

/** A plug-in registry, laid out as Che's. */
export const REGISTRY = {
  '/v3/plugins/che-incubator/che-code/latest/devfile.yaml': stringify({
    schemaVersion: '2.2.0',
    metadata: { name: 'che-code' },
    components: [{ name: 'code', container: { image: 'code' } }],
  }),
  '/v3/plugins/eclipse/che-theia/latest/devfile.yaml': stringify({
    schemaVersion: '2.1.0',
    metadata: { name: 'theia' },
    components: [
      { name: 'theia-ide', container: { image: 'theia', memoryLimit: '512M', env: [{ name: 'A', value: '1' }] } },
      { name: 'plugins', volume: {} },
      { name: 'remote-endpoint', volume: { ephemeral: true } },
    ],
  }),
  ...plugin('redhat/java/latest', {
    sidecar: { ...java, memoryLimit: '1Gi', cpuLimit: 1 },
    preferences: { mode: 'Standard', level: 1 },
    dependencies: ['vscjava/debug', 'redhat/java'],
    extensions: ['https://vsix.test/java'],
  }),
  ...plugin('vscjava/debug/latest', {
    sidecar: { ...java, memoryLimit: '1500Mi' },
    extensions: ['https://vsix.test/debug'],
  }),
  ...plugin('vscodevim/vim/latest', { extensions: ['https://vsix.test/vim'] }),
};

export const DEVFILE = `schemaVersion: 2.2.0
metadata: { name: shop }
components:
  - name: tools
    container: { image: maven, command: [tail], args: [-f, /dev/null] }
`;

export const PROJECT = {
  'devfile.yaml': DEVFILE,
  '.che/che-theia-plugins.yaml':
    '- id: redhat/java\n  override:\n    preferences: { level: 2 }\n    sidecar: { memoryLimit: 2Gi }\n',
  '.vscode/extensions.json': '{\n  // ours\n  "recommendations": ["redhat.java", "VSCodeVim.vim", "no.such",]\n}\n',
};
