import { describe, expect, test } from 'vitest';
import { strategicMerge } from '../../../src/kube/merge.js';
import { envOf, failureOf, render } from './component.js';

test.each([
  ['merges mappings', { a: { b: 1, c: 2 } }, { a: { c: 3 } }, { a: { b: 1, c: 3 } }],
  ['deletes by null', { a: 1, b: 2 }, { a: null, c: null }, { b: 2 }],
  ['keeps false and zero', { a: true, b: 1 }, { a: false, b: 0 }, { a: false, b: 0 }],
  ['replaces a plain list', { tolerations: [1] }, { tolerations: [2] }, { tolerations: [2] }],
  ['replaces on request', { a: { b: 1 } }, { a: { $patch: 'replace', c: 2 } }, { a: { c: 2 } }],
  [
    'merges a list by its key',
    { hostAliases: [{ ip: '1', x: 1 }, { ip: '2' }] },
    { hostAliases: [{ ip: '3' }, { ip: '1', y: 2 }, { ip: '2', $patch: 'delete' }] },
    { hostAliases: [{ ip: '1', x: 1, y: 2 }, { ip: '3' }] },
  ],
  [
    'replaces a keyed list',
    { env: [{ name: 'a' }] },
    { env: [{ $patch: 'replace' }, { name: 'b' }] },
    { env: [{ name: 'b' }] },
  ],
])('a strategic merge %s', (_, original, patch, expected) => {
  expect(strategicMerge(original, patch)).toEqual(expected);
});

describe('overrides', () => {
  test("apply in order, and the devfile's last", () => {
    const attributes = {
      'container-overrides': { imagePullPolicy: 'Never', resources: { limits: { 'nvidia.com/gpu': 1 } } },
      'pod-overrides': {
        spec: { serviceAccountName: 'first', hostname: 'kept' },
        metadata: { labels: { component: 'x', a: 'b' } },
      },
    };
    const devfile = { attributes: { 'pod-overrides': { spec: { serviceAccountName: 'last' } } } };
    const { template, pod, runtime } = render({ attributes, devfile, container: { memoryLimit: '1Gi' } });
    expect(runtime).toMatchObject({
      imagePullPolicy: 'Never',
      resources: { limits: { memory: '1Gi', 'nvidia.com/gpu': 1 } },
    });
    expect(pod).toMatchObject({ serviceAccountName: 'last', hostname: 'kept' });
    expect(template.metadata.labels).toMatchObject({ component: 'web', a: 'b' });
  });

  test.each([
    [{ 'container-overrides': { image: 'other' } }, 'container-overrides.image'],
    [{ 'container-overrides': 'text' }, 'container-overrides'],
    [{ 'pod-overrides': { spec: { volumes: [] } } }, 'pod-overrides.spec.volumes'],
    [{ 'pod-overrides': { serviceAccountName: 'x' } }, 'pod-overrides.serviceAccountName'],
    [{ 'pod-overrides': { spec: null } }, 'pod-overrides.spec'],
  ])('refuse %j, saying where', (attributes, place) => {
    expect(failureOf(() => render({ attributes })).at).toBe(`components.runtime.attributes.${place}`);
  });
});

describe('Pod Security', () => {
  const restricted = { level: 'restricted', assignsUser: false };
  const rootImage = { ...restricted, imagesNeedingUser: ['node'] };
  const withClaim = { container: { volumeMounts: [{ name: 'data' }] }, components: [{ name: 'data', volume: {} }] };

  test.each(['privileged', 'baseline'])('adds only a group for the claims at %s', (level) => {
    const security = { ...rootImage, level };
    const securityContext = { fsGroup: 1000, fsGroupChangePolicy: 'OnRootMismatch' };
    expect(render(withClaim, { security }).pod).toEqual({ ...render(withClaim).pod, securityContext });
    expect(render({}, { security }).pod).toEqual(render({}).pod);
    expect(render(withClaim, { security, onCluster: false }).pod.securityContext).toBeUndefined();
  });

  test("leaves a numeric image's user alone when restricted", () => {
    const { pod, runtime } = render({}, { security: restricted });
    expect(pod.securityContext).toEqual({ runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } });
    expect(runtime.securityContext).toEqual({ allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } });
    expect(envOf(runtime).HOME).toBeUndefined();
  });

  test('gives a user and a home to just the images that need one', () => {
    const { pod, runtime } = render(
      { components: [{ name: 'db', container: { image: 'other' } }] },
      { security: rootImage },
    );
    expect(pod.containers.map(({ securityContext }) => securityContext.runAsUser)).toEqual([1000, undefined]);
    expect(runtime.volumeMounts.at(-1)).toEqual({ name: 'odo-home', mountPath: envOf(runtime).HOME });
    expect(pod.volumes.at(-1)).toEqual({ name: 'odo-home', emptyDir: {} });
    expect(pod.securityContext.fsGroup).toBe(1000);
  });

  test('makes claims writable, unless the cluster does', () => {
    expect(render(withClaim, { security: restricted }).pod.securityContext.fsGroup).toBe(1000);
    expect(
      render(withClaim, { security: { ...restricted, assignsUser: true } }).pod.securityContext.fsGroup,
    ).toBeUndefined();
  });

  test('gives way to overrides', () => {
    const attributes = {
      'pod-overrides': { spec: { securityContext: { runAsUser: 7, fsGroup: 8 } } },
      'container-overrides': { securityContext: { capabilities: { add: ['NET_BIND_SERVICE'] } } },
    };
    const { pod, runtime } = render({ ...withClaim, attributes }, { security: rootImage });
    expect(pod.securityContext).toMatchObject({ runAsUser: 7, fsGroup: 8, runAsNonRoot: true });
    expect(runtime.securityContext).toEqual({
      allowPrivilegeEscalation: false,
      capabilities: { drop: ['ALL'], add: ['NET_BIND_SERVICE'] },
    });
  });
});
