import { expect, test } from 'vitest';
import { ConnectionError } from '../../../src/base/errors.js';
import { TYPES } from '../../../src/kube/object.js';
import { createSandbox, useSandbox } from '../../support/index.js';
import { grantOnly } from '../cloud/roles.js';
import { connect, connectThroughProxy } from './direct.js';

const box = useSandbox();
const configMap = (name: string, data = {}) => ({
  ...TYPES.configMap,
  metadata: { name, labels: { test: name } },
  data,
});

test('applies, patches, lists and deletes, each with the right content type', async () => {
  const { cluster } = connect(box);
  const ref = { ...TYPES.configMap, name: 'settings' };
  const awkward = 'a\u0085b\u2028c\u007fd\u0001 "é" 😀 #: \\';
  expect((await cluster.apply(configMap('settings', { awkward, a: '1', b: '2' }))).data).toEqual({
    awkward,
    a: '1',
    b: '2',
  });
  await cluster.patch(ref, { data: { a: null } });
  await cluster.patch(ref, [{ op: 'remove', path: '/data/awkward' }]);
  await cluster.apply(configMap('settings', { c: '3' }), { dryRun: true });
  const listed = await cluster.list(TYPES.configMap, { labels: { test: 'settings' } });
  expect(listed).toEqual([expect.objectContaining({ ...TYPES.configMap, data: { b: '2' } })]);
  expect([await cluster.delete(ref), await cluster.delete(ref), await cluster.get(ref)]).toEqual([
    true,
    false,
    undefined,
  ]);
});

test('a kind that the cluster lacks has no objects, and cannot be applied', async () => {
  const { platform } = connect(box);
  const type = { apiVersion: 'absent.example.com/v1', kind: 'Widget' };
  expect([await platform.serves(type), await platform.list(type)]).toEqual([false, []]);
  await expect(platform.apply({ ...type, metadata: { name: 'a' } })).rejects.toThrow('has no kind Widget');
  expect(await platform.serves({ apiVersion: 'policy/v1', kind: 'PodDisruptionBudget' })).toBe(true);
});

test('passes on what the server warns of', async () => {
  const warnings = [];
  const { cluster } = connect(box, { onWarning: (text) => warnings.push(text) });
  await cluster.create({ ...configMap('mistyped'), dataa: {} });
  expect(warnings).toEqual(['unknown field "dataa"']);
});

test('reuses its connection, and gets over one that was closed while idle', async () => {
  const { proxy, cluster } = await connectThroughProxy(box);
  for (let round = 0; round < 3; round++) await cluster.list(TYPES.pod);
  expect(proxy.connections).toBe(1);
  proxy.cut();
  expect(await cluster.list(TYPES.pod)).toEqual([]);
  proxy.refusing = true;
  proxy.cut();
  await expect(cluster.list(TYPES.pod)).rejects.toBeInstanceOf(ConnectionError);
});

test.each(['silence', 'cut'])('a watch picks up what it missed after a %s', async (fault) => {
  const { proxy, cluster } = await connectThroughProxy(box, { heartbeatMs: 300 });
  const direct = connect(box).cluster;
  const seen = [];
  for await (const objects of cluster.watch(
    TYPES.configMap,
    { labels: { test: fault } },
    AbortSignal.timeout(90_000),
  )) {
    seen.push(objects.map(({ data }) => data.step).join());
    if (seen.length === 3) break;
    if (seen.length === 2) proxy[fault]();
    await direct.apply(configMap(fault, { step: String(seen.length) }));
  }
  expect(seen).toEqual(['', '1', '2']);
});

test.each(['restricted', 'baseline', 'privileged'] as const)('finds the %s level, also by a dry run', async (level) => {
  const own = await createSandbox({ level });
  const expected = { level, assignsUser: false };
  expect(await connect(own).platform.podSecurity()).toEqual(expected);

  await grantOnly(own, [{ apiGroups: [''], resources: ['pods'], verbs: ['create'] }]);
  const { platform } = connect(own);
  const readNamespace = () => platform.get({ ...TYPES.namespace, name: own.namespace }).catch(({ status }) => status);
  await expect.poll(readNamespace).toBe(403);
  expect(await platform.podSecurity()).toEqual(expected);
});
