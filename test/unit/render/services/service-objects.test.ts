import { describe, expect, test } from 'vitest';
import { BUILTINS, renderBuiltin } from '../../../../src/services/render/builtin.js';
import { readServiceRecord, recordManifest, storedRecord } from '../../../../src/services/render/record.js';
import { missingParameters, withParameters } from '../../../../src/services/render/schema.js';
import { extractSecrets, forDisplay, withSpecValues } from '../../../../src/services/render/secret-fields.js';
import { dataOf, textsOf } from '../../../../src/services/render/secrets.js';
import { processTemplate } from '../../../../src/services/render/template.js';
import { readinessOf } from '../../../../src/services/readiness.js';

describe('parameters', () => {
  const user = {
    type: 'object',
    required: ['name'],
    properties: { name: { type: 'string' }, admin: { type: 'boolean' } },
  };
  const schema = {
    type: 'object',
    required: ['size', 'mode'],
    properties: {
      size: { type: 'integer' },
      version: { type: 'string' },
      mode: { type: 'string', enum: ['fast', 'safe'], default: 'safe' },
      ports: { type: 'array', items: { type: 'integer' } },
      users: { type: 'array', items: user },
      owner: user,
      labels: { type: 'object', additionalProperties: { type: 'string' } },
      extra: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true },
    },
  };

  test.each([
    [
      { size: '3', version: '3' },
      { size: 3, version: '3' },
    ],
    [{ ports: '80,443' }, { ports: [80, 443] }],
    [{ 'users[0].name': 'a', 'users[0].admin': 'True' }, { users: [{ name: 'a', admin: true }] }],
    [{ owner: '{"name":"a"}' }, { owner: { name: 'a' } }],
    [{ 'labels.example\\.com/tier': '1' }, { labels: { 'example.com/tier': '1' } }],
    [
      { 'extra.a.count': '2', 'extra.version': '3.10', 'extra.id': '007' },
      { extra: { a: { count: 2 }, version: '3.10', id: '007' } },
    ],
  ])('%j', (given, spec) => {
    expect(withParameters({}, schema, given)).toEqual(spec);
  });

  test.each([
    [{ size: '1.5' }, 'must be a whole number'],
    [{ mode: 'slow' }, 'must be one of fast, safe'],
    [{ 'size.x': '1' }, 'no parameter "size.x"'],
    [{ constructor: '1' }, 'no parameter "constructor"'],
    [{ 'users[2].name': 'a' }, 'before item [0]'],
    [{ 'a..b': '1' }, 'not a valid parameter name'],
  ])('%j is refused', (given, message) => {
    expect(() => withParameters({}, schema, given)).toThrow(message);
  });

  test('a key cannot reach a prototype', () => {
    expect(JSON.stringify(withParameters({}, undefined, { '__proto__.x': '1' }))).toBe('{"__proto__":{"x":1}}');
    expect({}).not.toHaveProperty('x');
  });

  test('a required one counts only without a default, and inside what is given', () => {
    expect(missingParameters(schema, {})).toEqual(['size']);
    expect(missingParameters(schema, { size: 0, owner: { admin: true } })).toEqual(['owner.name']);
  });
});

test("a custom resource's credentials are taken out, and put back", () => {
  const spec = { users: [{ name: 'a', password: 'p1' }], 'db.apiKey': 'k1', passwordSecret: 'name-of-a-secret' };
  const object = { apiVersion: 'example.com/v1', kind: 'Database', metadata: { name: 'main' }, spec };
  const { manifest, secrets } = extractSecrets(object);
  expect(manifest.spec).toEqual({ users: [{ name: 'a' }], passwordSecret: 'name-of-a-secret' });
  expect(withSpecValues(manifest, secrets).spec).toEqual(spec);
  expect(JSON.stringify(forDisplay(object))).not.toMatch(/p1|k1/);
});

describe('a built-in service', () => {
  const record = {
    name: 'db',
    source: 'builtin',
    type: 'postgresql',
    plan: 'default',
    parameters: {},
    secretParameters: [],
  };
  const render = (more = {}) => renderBuiltin({ builtin: BUILTINS[0], record, app: 'app', ...more });
  const podOf = (security) => render({ security }).deployment.spec.template.spec;

  test('has a user of ours only where the namespace demands one and the cluster gives none', () => {
    expect(podOf({ level: 'baseline', assignsUser: false }).securityContext).toEqual({
      fsGroup: 1000,
      fsGroupChangePolicy: 'OnRootMismatch',
    });
    expect(podOf({ level: 'restricted', assignsUser: false }).securityContext).toMatchObject({
      runAsUser: 999,
      fsGroup: 999,
    });
    expect(podOf({ level: 'restricted', assignsUser: true }).securityContext).toEqual({
      runAsNonRoot: true,
      seccompProfile: { type: 'RuntimeDefault' },
    });
  });

  test('keeps the credentials that its server was set up with', () => {
    const stored = textsOf(dataOf(render().secret));
    const again = render({ stored, record: { ...record, parameters: { username: 'other' } } });
    expect(textsOf(dataOf(again.secret))).toEqual(stored);
    expect(textsOf(dataOf(render().secret)).password).not.toBe(stored.password);
    expect(JSON.stringify(again.deployment)).not.toContain(stored.password);
  });

  test('is read back from the devfile and from its Secret', () => {
    expect(readServiceRecord(recordManifest(record))).toEqual(record);
    expect(storedRecord(render().secret)).toEqual(record);
  });

  test('has valid names, however long its own', () => {
    const { service } = render({ record: { ...record, name: `9${'x'.repeat(62)}` } });
    expect(service.metadata.name).toMatch(/^[a-z][-a-z0-9]{61}[a-z0-9]$/);
  });
});

test('a Template is filled in as OpenShift does it', () => {
  const template = {
    labels: { template: '${NAME}' },
    parameters: [
      { name: 'NAME', value: 'web' },
      { name: 'COUNT', value: '2' },
      { name: 'KEY', generate: 'expression', from: 'k-[\\d]{4}[a-c]{2}' },
      { name: 'TEXT' },
    ],
    objects: [
      {
        apiVersion: 'v1',
        kind: 'DeploymentConfig',
        metadata: { name: '${NAME}' },
        spec: { replicas: '${{COUNT}}', text: '${TEXT} ${HOME}', key: '${KEY}' },
      },
    ],
  };
  expect(processTemplate(template, { TEXT: '"${NAME}$&' }, { app: 'shop' })).toEqual([
    {
      apiVersion: 'apps.openshift.io/v1',
      kind: 'DeploymentConfig',
      metadata: { name: 'web', labels: { template: 'web', app: 'shop' } },
      spec: { replicas: 2, text: '"${NAME}$& ${HOME}', key: expect.stringMatching(/^k-\d{4}[a-c]{2}$/) },
    },
  ]);
});

test.each([
  [undefined, { ready: false }],
  [{ conditions: [{ type: 'Available', status: 'False', reason: 'Scaling' }] }, { ready: false, status: 'Scaling' }],
  [{ phase: 'Running' }, { ready: true }],
  [
    { phase: 'Failed', reason: 'no quota' },
    { ready: false, failure: 'no quota' },
  ],
  [{ nodes: ['a'] }, { ready: true }],
])("an operator's status %j", (status, readiness) => {
  expect(readinessOf({ status })).toMatchObject(readiness);
});
