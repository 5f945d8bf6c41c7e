import { describe, expect, test } from 'vitest';
import { pushedUrl } from '../../../src/objects/url-item.js';
import { renderDerived } from '../../../src/render/deploy/derived.js';
import { labelAsDeployed } from '../../../src/render/deploy/isolation.js';
import { declaredUrls, devHostOf } from '../../../src/render/urls.js';
import { component, render } from './component.js';

const http = { name: 'http', targetPort: 8080 };
const named = { Name: 'http', Host: 'apps.test', Port: 8080 };
const unnamed = { ...named, UniqueHost: true };
const partsOf = (entry, rest = {}) => ({
  container: { endpoints: [http] },
  settings: { Url: [entry].flat() },
  ...rest,
});
const hostOf = (ingress) => ingress.spec.rules[0].host;

function pushed(entry, rest = {}, ingresses = [], namespace = 'team') {
  return render(partsOf(entry, rest), { hosts: { namespace, ingresses } }).network.at(-1);
}

function clashOf(entry, ingresses) {
  const web = component(partsOf(entry));
  return devHostOf(web, declaredUrls(web).at(-1), { namespace: 'team', ingresses }).clash;
}

describe('the host of a push', () => {
  const rival = pushed(named, { name: 'cart' });

  test.each([
    ['a named URL', named, {}, 'team', 'http.apps.test'],
    ['an unnamed URL', unnamed, {}, 'team', 'http-web-team.apps.test'],
    ['another component', unnamed, { name: 'cart' }, 'team', 'http-cart-team.apps.test'],
    ['another application', unnamed, { app: 'shop' }, 'team', 'http-web-shop-team.apps.test'],
    ['another namespace', unnamed, {}, 'alice', 'http-web-alice.apps.test'],
  ])('%s', (_, entry, rest, namespace, host) => {
    expect(hostOf(pushed(entry, rest, [], namespace))).toBe(host);
  });

  test('long names fit a label and stay different', () => {
    const labels = ['1', '2'].map((end) => hostOf(pushed(unnamed, { name: 'w'.repeat(62) + end })).split('.')[0]);
    expect(labels.map(({ length }) => length)).toEqual([63, 63]);
    expect(labels[0]).not.toBe(labels[1]);
  });

  test('names that join to one label stay different', () => {
    const first = pushed(unnamed, { name: 'a-b' });
    expect(hostOf(pushed(unnamed, { name: 'a', app: 'b' }, [first]))).toMatch(/^http-a-b-team-\w{6}\.apps\.test$/);
  });

  test('avoids an address that is taken, and does not move back when it is free', () => {
    const moved = pushed(named, {}, [rival]);
    expect(hostOf(moved)).toBe('http-web-team.apps.test');
    expect(clashOf(named, [rival])).toMatchObject({ address: 'http.apps.test', avoided: true });
    expect(clashOf(named, [rival, moved])).toBeUndefined();
    expect(pushed(named, {}, [moved])).toEqual(moved);
  });

  test('is shared at another path', () => {
    expect(
      hostOf(
        pushed({ ...named, Name: 'shop', Path: '/api' }, {}, [pushed({ ...named, Name: 'shop' }, { name: 'ui' })]),
      ),
    ).toBe('shop.apps.test');
  });

  test.each([named, unnamed])('stays as it was pushed, even in a clash: %j', (entry) => {
    const ingresses = [rival, pushed(named)];
    expect(hostOf(pushed(entry, {}, ingresses))).toBe('http.apps.test');
    expect(clashOf(entry, ingresses)).toMatchObject({ rival, avoided: false });
  });

  test('follows a new domain, and a name that is given later', () => {
    const before = [pushed(unnamed)];
    expect(hostOf(pushed({ ...unnamed, Host: 'new.test' }, {}, before))).toBe('http-web-team.new.test');
    expect(hostOf(pushed(named, {}, before))).toBe('http.apps.test');
  });
});

describe('the host of a deploy', () => {
  function deployed(entry, rest = {}, ingresses = []) {
    const web = component(partsOf(entry, rest));
    return renderDerived({ component: web, image: 'web', hosts: { namespace: 'team', ingresses } })
      .filter(({ kind }) => kind === 'Ingress')
      .map((object) => labelAsDeployed(object, web, 'team'));
  }

  test('is unique unless the user named it, and stays as it was deployed', () => {
    expect(deployed(named).map(hostOf)).toEqual(['http-deploy.apps.test']);
    expect(deployed(named, {}, deployed(named, { name: 'cart' })).map(hostOf)).toEqual([
      'http-deploy-web-team.apps.test',
    ]);
    for (const entry of [unnamed, { ...named, Name: 'shop' }]) {
      expect(deployed(entry).map(hostOf)).toEqual(['http-deploy-web-team.apps.test']);
      expect(deployed(entry, {}, deployed(named)).map(hostOf)).toEqual(['http-deploy.apps.test']);
    }
  });

  test('each URL of a port has an Ingress of its own', () => {
    const ingresses = deployed([named, { ...named, Name: 'api', Path: '/api' }]);
    expect(ingresses.map((each) => `${each.metadata.name} ${hostOf(each)}`)).toEqual([
      'web-app-deploy-http http-deploy.apps.test',
      'web-app-deploy-api api-deploy.apps.test',
    ]);
  });
});

test.each([
  ['/', 'Prefix'],
  ['/api/v1.2/', 'Prefix'],
  ['/.well-known', 'Prefix'],
  ['/api/*', 'ImplementationSpecific'],
  ['/api(/|$)(.*)', 'ImplementationSpecific'],
  ['/a/../b', 'ImplementationSpecific'],
])('the path %s has the type %s', (Path, pathType) => {
  expect(pushed({ ...named, Path }).spec.rules[0].http.paths[0].pathType).toBe(pathType);
});

describe("OpenShift's host of a Route", () => {
  const endpoints = [http, { name: 'http-springboot', targetPort: 8081 }];
  const routesIn = (length: number, existing = [], container = { endpoints }) => {
    const input = { servesRoutes: true, hosts: { namespace: 'p'.repeat(length) } };
    const deployed = renderDerived({ ...input, component: component({ container }), image: 'web' });
    return [...render({ container }, { ...input, existing }).network, ...deployed].filter(
      ({ kind }) => kind === 'Route',
    );
  };
  const namesOf = (routes) => routes.map(({ metadata }) => metadata.name);

  test('has a first label that fits and is its own, in a project of any length', () => {
    for (let length = 1; length <= 63; length++) {
      const labels = routesIn(length).map(
        ({ metadata, spec }) => spec.subdomain ?? `${metadata.name}-${'p'.repeat(length)}`,
      );
      expect(new Set(labels).size).toBe(4);
      for (const label of labels) expect(label).toMatch(/^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/);
    }
  });

  test('stays as it was wherever OpenShift accepted it', () => {
    const before = routesIn(1);
    for (const [index, name] of namesOf(before).entries())
      expect(namesOf(routesIn(62 - name.length))[index]).toBe(name);
    expect(namesOf(routesIn(50, before.slice(0, 2))).slice(0, 2)).toEqual(namesOf(before).slice(0, 2));
    const annotation = { 'route.openshift.io/allow-non-dns-compliant-host': 'true' };
    const allowed = routesIn(50, [], { endpoints: endpoints.map((endpoint) => ({ ...endpoint, annotation })) });
    expect(namesOf(allowed)).toEqual(namesOf(before));
  });

  test('is read from the status, for a subdomain', () => {
    const route = { ...routesIn(63)[0], status: { ingress: [{ host: 'http.apps.test' }] } };
    expect(pushedUrl(route).spec.host).toBe('http.apps.test');
  });
});
