import { describe, expect, test } from 'vitest';
import { withConfigVersion, withConfigVersions, withEncodedData } from '../../../src/render/config-version.js';
import { render } from './component.js';

const configMap = (value) => ({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'x' }, data: { A: value } });
const secret = (value) => ({ apiVersion: 'v1', kind: 'Secret', metadata: { name: 'x' }, stringData: { A: value } });
const workload = (spec) => ({
  apiVersion: 'apps/v1',
  kind: 'Deployment',
  metadata: { name: 'db' },
  spec: { template: { spec } },
});
const reading = (container, rest = {}) => ({ containers: [{ name: 'db', ...container }], ...rest });
const mounting = (source, mount = {}) =>
  reading({ volumeMounts: [{ name: 'v', ...mount }] }, { volumes: [{ name: 'v', ...source }] });
const x = { name: 'x' };

/** The objects as a push writes them over `live`. */
const pushed = (own, live = []) => withConfigVersions(own, (object) => live.find(({ kind }) => kind === object.kind));

describe.each([
  ['envFrom', configMap, reading({ envFrom: [{ configMapRef: x }] })],
  ['envFrom', secret, reading({ envFrom: [{ secretRef: x }] })],
  ['valueFrom', configMap, reading({ env: [{ valueFrom: { configMapKeyRef: x } }] })],
  ['an init container', secret, reading({}, { initContainers: [{ env: [{ valueFrom: { secretKeyRef: x } }] }] })],
  ['a volume', configMap, mounting({ configMap: x })],
  ['a volume', secret, mounting({ secret: { secretName: 'x' } })],
  ['a projected volume', secret, mounting({ projected: { sources: [{ secret: x }] } })],
])("a manifest's workload that reads through %s", (_, data, spec) => {
  const templates = (values, start) => {
    let live = start;
    return values.map((value) => (live = pushed([workload(spec), data(value)], live))[0].spec.template);
  };

  test('gets a new pod for each change of the data, and for nothing else', () => {
    const [first, same, edited, again, reverted] = templates(['1', '1', '2', '2', '1'], []);
    expect([same, again]).toEqual([first, edited]);
    expect(edited).not.toEqual(first);
    expect(reverted).not.toEqual(edited);
  });

  test('keeps the pod of an earlier release until the data changes', () => {
    const released = [workload(spec), withEncodedData(data('1'))];
    expect(templates(['1'], released)).toEqual([{ spec }]);
    expect(templates(['2'], released)).not.toEqual([{ spec }]);
  });
});

test('the dev pod of an earlier release keeps its template, labels included', () => {
  const parts = { attributes: { 'dev.odo.env-from': [{ configMapRef: x }] } };
  const released = render(parts);
  const upgraded = (value) =>
    render(parts, { existing: released.deployments, config: { own: [configMap(value)], before: [configMap('1')] } })
      .template;
  expect(upgraded('1')).toEqual(released.template);
  expect(upgraded('2').metadata.labels).not.toEqual(released.template.metadata.labels);
});

test.each([
  [mounting({ configMap: x }), false],
  [mounting({ configMap: x }, { subPath: 'A' }), true],
  [reading({ envFrom: [{ configMapRef: x }] }), true],
])("someone else's data replaces a pod only if the pod would not see it: %j", (spec, isReplaced) => {
  const version = (value, live?) =>
    withConfigVersion({ spec }, live, { own: [], before: [], others: [configMap(value)] });
  const { pod, annotations } = version('1');
  expect(JSON.stringify(version('2', { metadata: { annotations } }).pod) !== JSON.stringify(pod)).toBe(isReplaced);
});

test('a malformed manifest is left for the platform to refuse', () => {
  const odd = workload({ containers: [null, { env: 'A', envFrom: [null] }], initContainers: {}, volumes: 3 });
  expect(pushed([odd])).toEqual([odd]);
});
