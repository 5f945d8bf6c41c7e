import { expect, test } from 'vitest';
import { CAPABILITIES } from '../../../src/platform/capabilities.js';
import { findUnheeded } from '../../../src/render/unheeded/notices.js';
import { component, exec } from './component.js';

const ALL = ['cluster', 'podman', 'docker', 'local'];
const [CLUSTER, ENGINES, HOSTED] = [['cluster'], ['podman', 'docker'], ALL.slice(1)];

const endpoint = (fields) => ({ container: { endpoints: [{ name: 'http', targetPort: 80, ...fields }] } });
const url = (fields) => ({ ...endpoint({}), settings: { Url: [{ Name: 'http', ...fields }] } });
const volume = (attributes, fields = {}) => ({
  container: { volumeMounts: [{ name: 'data' }] },
  components: [{ name: 'data', volume: fields, attributes }],
});
const applying = (name, fields, events?) => ({
  components: [{ name, ...fields }],
  commands: [{ id: 'go', apply: { component: name } }],
  devfile: { events },
});
const manifest = { kubernetes: { endpoints: [{ name: 'db', targetPort: 1 }] } };
const overrides = (patch) => ({ attributes: { 'container-overrides': patch } });

test.each([
  ['`memoryLimit` of the component "runtime"', ['local'], { container: { memoryLimit: '1Gi', memoryRequest: '1Mi' } }],
  ['`cpuLimit`', ['local'], { container: { cpuLimit: '1' } }],
  ['`sourceMapping`', ALL, { container: { sourceMapping: '/src', mountSources: false } }],
  ['`annotation.service`', ALL, { container: { annotation: { service: { a: 'b' } } } }],
  ['The component "data" has no effect: no container mounts it', ALL, { components: [{ name: 'data', volume: {} }] }],
  ['`endpoints` of the component "db"', ALL, { components: [{ name: 'db', ...manifest }] }],
  ['the endpoints of what only a deploy applies', [], applying('db', manifest)],
  ['`preStart` applies only', ALL, applying('app', { image: {} }, { preStart: ['go'] })],
  ['only `odo deploy` installs', ALL, { components: [{ name: 'db', helm: {} }] }],
  ['`exposure` of the endpoint "http"', CLUSTER, endpoint({ protocol: 'tcp', exposure: 'public' })],
  ['only TCP', ENGINES, endpoint({ protocol: 'udp' })],
  ['`secure`', HOSTED, endpoint({ secure: true })],
  ['`annotation`', HOSTED, endpoint({ annotation: { a: 'b' } })],
  ['`annotation`', ALL, endpoint({ annotation: { a: 'b' }, exposure: 'internal' })],
  ['`discoverable`', ALL, endpoint({ attributes: { discoverable: true }, exposure: 'none' })],
  ['no login', CLUSTER, endpoint({ attributes: { cookiesAuthEnabled: true } })],
  ['The URL "gone" has no effect', ALL, url({ Name: 'gone' })],
  ['`Host` of the URL "http"', HOSTED, url({ Host: 'a.test' })],
  ['not an Ingress', ALL, url({ Host: 'a.test', Kind: 'route' })],
  ['`IngressClass`', ALL, url({ IngressClass: 'nginx' })],
  ['`TLSSecret`', ALL, url({ TLSSecret: 'own' })],
  ['`ExposedPort`', CLUSTER, url({ ExposedPort: 8000 })],
  ['Did you mean `dev.odo.env-files`?', ALL, { attributes: { 'dev.odo.env-file': [] } }],
  ['Did you mean `pod-overrides`?', ALL, { attributes: { podOverrides: {} } }],
  ["another tool's attribute", [], { attributes: { 'controller.devfile.io/x': 1, constructor: 1 } }],
  ['belongs on a container', ALL, { devfile: { attributes: { 'container-overrides': {} } } }],
  ['belongs on a container', ALL, { devfile: { metadata: { attributes: { 'pod-overrides': {} } } } }],
  ['belongs on a volume', ALL, { attributes: { 'dev.odo.cache': true } }],
  ['no storage classes', HOSTED, volume({ 'dev.odo.storage-class': 'fast' })],
  ['is ephemeral', ALL, volume({ 'dev.odo.storage-class': 'fast' }, { ephemeral: true })],
  [
    'the run or debug command',
    ALL,
    { commands: [{ ...exec('b', 'runtime', 'build'), attributes: { 'dev.odo.push.path:a': 'b' } }] },
  ],
  ['`container-overrides.securityContext', HOSTED, overrides({ securityContext: { privileged: true } })],
  ['`container-overrides.securityContext`', ['local'], overrides({ securityContext: { runAsUser: 1 } })],
  ['`pod-overrides.spec.nodeSelector`', HOSTED, { attributes: { 'pod-overrides': { spec: { nodeSelector: {} } } } }],
  ['The name "other"', ALL, {}, { name: 'other' }],
  ['the name that it has', [], {}, { name: 'web' }],
  ['--init-command', ALL, {}, { initCommand: 'init' }],
  ['--run-command', ALL, {}, { runCommand: 'run', debug: true }],
  ['--debug-command', ALL, {}, { debugCommand: 'debug', debug: false }],
  ['--build-command', ALL, {}, { buildCommand: 'build', noCommands: true }],
])('%s: named on %j', (text, platforms, parts, flags = {}) => {
  for (const name of ALL) {
    const notices = findUnheeded({ component: component(parts), platform: { name, can: CAPABILITIES[name] }, flags });
    const expected = platforms.includes(name) ? [expect.stringContaining(text)] : [];
    expect(
      notices.map(({ message, hint }) => `${message} ${hint}`),
      name,
    ).toEqual(expected);
  }
});
