import { describe, expect, test } from 'vitest';
import { bindingManifest, linkedComponent, readBinding } from '../../../../src/services/render/binding.js';
import { applyRule, descriptorRules, referenceOf, rulesOf } from '../../../../src/services/render/binding-rules.js';
import { fillTemplate } from '../../../../src/services/render/go-template.js';
import { evaluatePath } from '../../../../src/services/render/json-path.js';
import { linkData, linkSecret } from '../../../../src/services/render/link-data.js';
import { partitionManifests } from '../../../../src/services/render/manifests.js';
import { textsOf, toData } from '../../../../src/services/render/secrets.js';

const database = {
  apiVersion: 'example.com/v1',
  kind: 'Database',
  metadata: { name: 'main', labels: { 'app.kubernetes.io/name': 'pg' } },
  spec: { tags: ['a', 'b'], tls: false, limits: { cpu: 1 } },
  status: {
    secret: 'main-auth',
    listeners: [
      { type: 'plain', url: 'tcp://one' },
      { type: 'tls', url: 'tls://two' },
    ],
  },
};
const service = { apiVersion: database.apiVersion, kind: database.kind, name: 'main', id: 'main' };
const binding = (fields = {}) => ({
  name: 'link',
  workload: { apiVersion: 'apps/v1', resource: 'deployments', name: 'shop-app' },
  services: [service],
  asFiles: false,
  detectResources: true,
  mappings: [],
  ...fields,
});

test.each([
  ['{.spec.tls}', [false]],
  ['{.metadata.name}-auth', ['main-auth']],
  ["{.metadata.labels['app.kubernetes.io/name']}", ['pg']],
  ['{.metadata.labels.app\\.kubernetes\\.io/name}', ['pg']],
  ['{.status.listeners[*].type}', ['plain', 'tls']],
  ['{.status.listeners[-1].url}', ['tls://two']],
  ['{.status.listeners[?(@.type=="tls")].url}', ['tls://two']],
  ['{.status.listeners[?(.type!="tls")].url}', ['tcp://one']],
  ['x{.status.nothing}', []],
  ['{.spec.constructor}', []],
])('JSONPath %s', (path, values) => {
  expect(evaluatePath(database, path)).toEqual(values);
});

describe('annotations', () => {
  const gather = (annotations, referenced?) => {
    const data = applyRule(rulesOf(annotations)[0], database, referenced && toData(referenced));
    return data && textsOf(data);
  };

  test.each([
    ['type', 'postgresql', { type: 'postgresql' }],
    ['tls', 'path={.spec.tls}', { tls: 'false' }],
    ['limit', 'path={.spec.limits},elementType=map', { limit_cpu: '1' }],
    ['tags', 'path={.spec.tags},elementType=sliceOfStrings', { tags_0: 'a', tags_1: 'b' }],
    [
      'url',
      'path={.status.listeners},elementType=sliceOfStrings,sourceValue=url',
      { url_0: 'tcp://one', url_1: 'tls://two' },
    ],
    [
      'url',
      'path={.status.listeners},elementType=sliceOfMaps,sourceKey=type,sourceValue=url',
      { url_plain: 'tcp://one', url_tls: 'tls://two' },
    ],
    ['late', 'path={.status.late}', undefined],
  ])('service.binding/%s: %s', (name, rule, data) => {
    expect(gather({ [`service.binding/${name}`]: rule })).toEqual(data);
  });

  test('a Secret gives all its keys, or the one that is named', () => {
    const rule = 'path={.status.secret},objectType=Secret';
    const held = { user: 'u', pass: 'p' };
    expect(gather({ 'service.binding': rule }, held)).toEqual(held);
    expect(gather({ 'service.binding/password': `${rule},sourceKey=pass` }, held)).toEqual({ password: 'p' });
    expect(gather({ 'service.binding/password': `${rule},sourceKey=other` }, held)).toBeUndefined();
  });

  test("an operator's descriptors say the same", () => {
    const [rule] = descriptorRules('status.secret', [
      'urn:alm:descriptor:io.kubernetes:Secret',
      'service.binding:login:sourceValue=user',
    ]);
    expect(referenceOf(rule, database)).toEqual({ kind: 'Secret', name: 'main-auth' });
    expect(textsOf(applyRule(rule, database, toData({ user: 'u' })))).toEqual({ login: 'u' });
  });
});

describe('Go templates', () => {
  const fill = (template) => fillTemplate(template, { db: database, user: 'a b{{ .x }}' }, 'It');

  test.each([
    ['{{.db.kind}}:{{ .db.spec.tls }}', 'Database:false'],
    ['{{ .db.kind | upper }} {{ lower .db.kind }}', 'DATABASE database'],
    ['{{ index .db.metadata.labels "app.kubernetes.io/name" }}', 'pg'],
    ['{{ upper (index .db.status.listeners 1 "type") }}', 'TLS'],
    ['{{ json .db.spec.tags }}', '["a","b"]'],
    ['a  {{- "}}" -}}  b', 'a}}b'],
    ['{{ .user }} $& {{ .user | urlquery }}', 'a b{{ .x }} $& a%20b%7B%7B%20.x%20%7D%7D'],
  ])('%s', (template, text) => {
    expect(fill(template)).toBe(text);
  });

  test.each([
    ['{{ .db.spec.tag }}', 'there is no field "tag"'],
    ['{{ range .db.spec.tags }}', 'cannot read "range"'],
    ['{{ .db.kind', 'not closed'],
    ['{{ (.db.kind }}', 'not closed'],
    ['{{ .db.kind | .user }}', 'after a pipe'],
  ])('%s is refused', (template, message) => {
    expect(() => fill(template)).toThrow(message);
  });
});

describe('the data of a link', () => {
  const offer = { service, object: database, data: toData({ 'ca.crt': 'c', user: 'u' }) };
  const keys = (fields) => [...linkData(binding(fields), [offer]).keys()];

  test('is named by the strategy, and a variable also in a form that every shell keeps', () => {
    expect(keys({})).toEqual(['DATABASE_CA.CRT', 'DATABASE_USER', 'DATABASE_CA_CRT']);
    expect(keys({ asFiles: true })).toEqual(['ca.crt', 'user']);
    expect(keys({ asFiles: true, namingStrategy: '{{ .service.name }}-{{ .name | title }}' })).toEqual([
      'main-Ca.Crt',
      'main-User',
    ]);
    expect(() => keys({ namingStrategy: 'upper' })).toThrow('not a naming strategy');
    expect(() => keys({ mappings: [{ name: '../x', value: '' }] })).toThrow('is not a valid variable or file name');
  });

  test("names its Secret, whatever the keys' order, and keeps bytes as they are", () => {
    const secret = (entries) => linkSecret(binding({ name: 'x'.repeat(63) }), new Map(entries), 'Database/main', {});
    const [a, b] = [
      ['a', Buffer.from([0xff, 0])],
      ['b', Buffer.from('1')],
    ];
    expect(secret([a, b]).metadata.name).toBe(secret([b, a]).metadata.name);
    expect(secret([a, b]).metadata.name).not.toBe(secret([a]).metadata.name);
    expect(secret([a]).metadata.name).toHaveLength(63);
    expect(secret([a]).data).toEqual({ a: '/wA=' });
  });
});

describe('a ServiceBinding', () => {
  test('is read as it was written', () => {
    const link = binding({ component: 'backend', port: 8080, mappings: [{ name: 'A', value: 'b' }] });
    expect(readBinding(bindingManifest(link))).toEqual(link);
  });

  test("of odo 2 leads to a component by its Service's name", () => {
    const services = [{ apiVersion: 'v1', kind: 'Service', name: 'back-end-app' }];
    expect(linkedComponent(binding({ services }), 'app')).toBe('back-end');
    expect(linkedComponent(binding({ services }), 'shop')).toBeUndefined();
  });

  test('of servicebinding.io gives files', () => {
    const spec = { service, workload: { apiVersion: 'apps/v1', kind: 'Deployment', name: 'shop-app' } };
    const object = { apiVersion: 'servicebinding.io/v1beta1', kind: 'ServiceBinding', metadata: { name: 'b' }, spec };
    expect(readBinding(object)).toMatchObject({ asFiles: true, services: [service] });
  });

  test('for a workload of the manifests is left to an operator', () => {
    const link = bindingManifest(binding());
    const workload = { apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name: 'shop-app' } };
    expect(partitionManifests([link]).bindings).toEqual([link]);
    expect(partitionManifests([link, workload]).others).toEqual([link, workload]);
  });

  test.each([{ services: [] }, { services: [null] }, { services: [service], mappings: 'x' }])(
    'with %j is refused',
    (spec) => {
      expect(() => readBinding({ ...bindingManifest(binding()), spec })).toThrow('The ServiceBinding "link" needs');
    },
  );
});
