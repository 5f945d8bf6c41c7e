import { createSandbox, testRegistry, type SandboxOptions } from '../../support/index.js';
import { configMap, deployment, documents, PORT, removeImagesAfterwards, service } from '../deploy/fixtures.js';

export const server = (word: string) => `const { GREETING, PASSWORD = '' } = process.env;
process.on('SIGTERM', () => process.exit());
require('http')
  .createServer(({ url }, response) => response.end(url === '/password' ? PASSWORD : '${word} ' + GREETING))
  .listen(${PORT});
`;

/** The image is at a host that does not exist, so a pod starts only if it gets the built one. */
export const IMAGE = 'registry.invalid/team/shop:1.0';
export const SETTINGS = { envFrom: [{ configMapRef: { name: 'settings' } }] };

export const claim = (name: string) => ({
  apiVersion: 'v1',
  kind: 'PersistentVolumeClaim',
  metadata: { name },
  spec: { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '10Mi' } } },
});

export const shop = (container: object = {}) =>
  documents(deployment('shop', { image: IMAGE, ...SETTINGS, ...container }), service('shop'));

export const settings = (GREETING: string) => documents(configMap('settings', { GREETING }));

/** A Node.js project with a Dockerfile, and these further files. */
export async function createShop(files: Record<string, string>, options: SandboxOptions = {}) {
  const box = await createSandbox({ level: 'baseline', ...options });
  removeImagesAfterwards(box);
  const start = `FROM node-gnu-root\nLABEL test=${box.namespace}\nWORKDIR /srv/app\nCOPY server.js ./\n`;
  box.write({ Dockerfile: `${start}CMD ["node", "server.js"]\n`, 'server.js': server('first'), ...files });
  await box.ok(`preference set ImageRegistry ${testRegistry()}/${box.namespace}`);
  return box;
}

export const builds = (output: string) => output.match(/✓ +Building .* with Podman/g)?.length ?? 0;
