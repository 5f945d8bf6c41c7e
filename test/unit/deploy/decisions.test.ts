import { expect, test } from 'vitest';
import { requiredBuilder } from '../../../src/build/builders.js';
import { INTERNAL_REGISTRY } from '../../../src/build/openshift.js';
import { ApiError, refusal as fromServer } from '../../../src/cluster/errors.js';
import { dryRunFinding, foreignObjectFinding } from '../../../src/deploy/findings.js';
import { chooseImages } from '../../../src/deploy/image-choice.js';
import { flattenSequence, outlineDeploy } from '../../../src/deploy/outline.js';
import { component, exec } from '../render/component.js';

const DEV = { 'app.kubernetes.io/managed-by': 'odo', 'app.kubernetes.io/instance': 'web', 'odo.dev/mode': 'Dev' };

test.each([
  ["a stranger's", {}, {}, 'error'],
  ["a stranger's, with --force", {}, { force: true }, undefined],
  ["a stranger's, for an automatic manifest", {}, { automatic: true, force: true }, 'warning'],
  ['cluster-wide', {}, { namespaced: false, force: true }, 'warning'],
  ["the dev component's, with --force", DEV, { force: true }, 'error'],
  ['a manifest of the dev component', { ...DEV, 'odo.dev/manifest': 'true' }, {}, 'warning'],
])('an existing object that is %s', (_, labels, facts, severity) => {
  const present = { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'x', labels } };
  expect(foreignObjectFinding(present, { namespaced: true, ...facts })?.severity).toBe(severity);
});

const refusal = (status, message, details?) => new ApiError(status, { message, details }, message);
const IMMUTABLE = refusal(422, 'spec.selector: field is immutable', { causes: [{ field: 'spec.ports[0].port' }] });
const NO_NAMESPACE = refusal(404, 'namespaces "other" not found', { kind: 'namespaces', name: 'other' });
const NAMESPACE = { kind: 'Namespace', metadata: { name: 'other' } };

test.each([
  [
    'an immutable field',
    'Service',
    IMMUTABLE,
    {},
    { hint: expect.stringContaining('--force'), path: ['spec', 'ports', 0, 'port'] },
  ],
  ['an immutable field, with --force', 'Service', IMMUTABLE, { force: true }, undefined],
  ['an immutable field of a Pod', 'Pod', IMMUTABLE, {}, undefined],
  ['an invalid Pod', 'Pod', refusal(422, 'spec.containers: Required value'), { force: true }, { severity: 'error' }],
  ['an account that is yet to come', 'Pod', refusal(403, 'serviceaccount "app" not found'), {}, undefined],
  ['a namespace that is yet to come', 'Service', NO_NAMESPACE, { planned: [NAMESPACE] }, undefined],
  ['a namespace that is missing', 'Service', NO_NAMESPACE, {}, { severity: 'error' }],
])('a dry run that fails on %s', (_, kind, error, facts, expected) => {
  const object = { apiVersion: 'v1', kind, metadata: { name: 'x', namespace: 'other' } };
  const finding = dryRunFinding(error, object, { exists: true, planned: [], ...facts });
  expect(finding).toEqual(expected && expect.objectContaining(expected));
});

test('a value of the wrong type is the fault of the object, though the server calls it an internal error', () => {
  const field = '.spec.containers[name="web"].env[name="PORT"].value';
  const message = `failed to create typed patch object (ns/x; /v1, Kind=Pod): ${field}: expected string, got &value.valueUnstructured{Value:80}`;
  const error = fromServer('server', 500, JSON.stringify({ message }));
  expect(dryRunFinding(error, { kind: 'Pod', metadata: { name: 'x' } }, { exists: false, planned: [] })).toEqual({
    severity: 'error',
    message: `Pod "x" is not valid at ${field}: expected string.`,
    hint: 'Put the value in quotes.',
    path: ['spec', 'containers', 'web', 'env', 'PORT', 'value'],
  });
});

test('an expired login is not blamed on the object', () => {
  const error = refusal(401, 'Unauthorized');
  expect(() => dryRunFinding(error, { kind: 'Pod', metadata: {} }, { exists: false, planned: [] })).toThrow(error);
});

const image = (name, imageName = name) => ({ name, image: { imageName, dockerfile: {} } });
const manifest = (runs) => ({
  name: 'objects',
  kubernetes: { inlined: `{apiVersion: v1, kind: Pod, metadata: {name: p}, spec: {containers: [{image: "${runs}"}]}}` },
});
const apply = (name) => ({ id: name, apply: { component: name } });
const deploy = (commands, parallel = false) => ({
  id: 'deploy',
  composite: { commands, parallel, group: { kind: 'deploy' } },
});

test.each([
  ['nothing', [], [], { main: 'web', derives: true }],
  ['an image alone', [image('app')], [], { main: 'app', derives: true }],
  ["the dev container's image", [image('tools', 'node')], [], { main: 'web', derives: true }],
  ['an automatic database', [manifest('postgres')], [], { main: 'web', derives: true }],
  ['an automatic manifest that runs the image', [image('app'), manifest('app')], [], { main: 'app', derives: false }],
  ['a manifest with a public image', [manifest('nginx')], [apply('objects'), deploy(['objects'])], { derives: false }],
  ['a manifest with the placeholder', [manifest('{{.CONTAINER_IMAGE}}')], [], { main: 'web', derives: false }],
])('the images of a devfile with %s', (_, components, commands, expected) => {
  const subject = component({ components, commands });
  const { main, derives } = chooseImages(subject, {
    tasks: flattenSequence(outlineDeploy(subject)),
    values: new Map(),
  });
  expect({ main: main?.name, derives }).toEqual(expected);
});

test('a parallel deploy command builds its images first', () => {
  const subject = component({
    components: [image('app'), manifest('app')],
    commands: [apply('app'), apply('objects'), exec('migrate', 'runtime'), deploy(['objects', 'migrate', 'app'], true)],
  });
  const kinds = outlineDeploy(subject).map(({ branches }) => branches.map(([{ kind }]) => kind));
  expect(kinds).toEqual([['image'], ['manifest', 'job']]);
});

test.each([
  [{ image: 'registry.test/web' }, undefined, undefined],
  [{ image: 'registry.test/web' }, 'kaniko', 'kaniko'],
  [{ image: `${INTERNAL_REGISTRY}/shop/web` }, undefined, 'openshift'],
  [{ image: `${INTERNAL_REGISTRY}/shop/web` }, 'podman', 'podman'],
  [{ image: 'registry.test/web', s2i: { imageStreamTag: 'nodejs:20' } }, 'podman', 'openshift'],
])('the builder of %j with --builder %s is %s', (build, named, expected) => {
  expect(requiredBuilder(build, named)).toBe(expected);
});
