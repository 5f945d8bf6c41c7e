// URLs are opened through a real ingress controller. The tests build on each other.
import { beforeAll, expect, test } from 'vitest';
import { CLI, useSandbox, type Project } from '../../support/index.js';
import { releaseCli, RELEASES } from '../releases/releases.js';
import { IDLE, objects } from './support.js';
import { startTraefik } from './traefik.js';

const box = useSandbox({ name: 'shop' });
let open, cart: Project;

beforeAll(async () => {
  cart = box.component('cart');
  // As the registry's stacks do, the cart says https and serves plain HTTP.
  const endpoints = [{ name: 'https-node', targetPort: 8080, protocol: 'https' }];
  await Promise.all([box.writeApp({ port: 8080 }), cart.writeApp({ port: 8080, container: { endpoints } })]);
  box.setMessage('shop');
  cart.setMessage('cart');
  open = await startTraefik(box);
}, 300_000);

async function addresses(project: Project) {
  const { items } = (await project.ok('url list -o json')).json;
  expect(items.filter(({ status }) => status.state !== 'Pushed')).toEqual([]);
  return Object.fromEntries(
    items.map(({ metadata, spec }) => [metadata.name, `${spec.protocol}://${spec.host}${spec.path}`]),
  );
}

test('the first push says how to reach the app', async () => {
  const [{ stdout }] = await Promise.all([box.ok('push'), cart.ok('push')]);
  expect(stdout).toMatch(/To reach the app, run `odo watch`.* port 8080 .*`odo url create --host DOMAIN --now`/);
  box.write({ 'notes.txt': '' });
  expect((await box.ok('push')).stdout).not.toContain('To reach');
});

test('URLs with no name get hosts of their own, which open', async () => {
  const { stdout, stderr } = await box.ok('url create --host apps.test --now');
  await cart.ok('url create --host apps.test --now');
  const shop = `http://http-shop-${box.namespace}.apps.test`;
  expect([stdout, stderr]).toEqual([expect.stringContaining(`http: ${shop}\n`), '']);
  expect(stdout).not.toContain('To reach');
  await expect.poll(() => open(shop)).toBe('shop');
  expect(await open(`${shop}/env/PROJECT_SOURCE`)).toBe('/projects');

  const [{ data }] = await objects(box, 'secrets');
  const address = (await addresses(cart))['https-node'];
  expect(address).toBe(`https://https-node-cart-${box.namespace}.apps.test/`);
  await expect.poll(() => open(address, Buffer.from(data['tls.crt'], 'base64'))).toBe('cart');
});

test('--path leaves the other URLs of the port where they are', async () => {
  const before = await addresses(box);
  await box.ok('url create api --host apps.test --path /env --now');
  expect(await addresses(box)).toEqual({ ...before, api: 'http://api.apps.test/env' });
  await expect.poll(() => open('http://api.apps.test/env/PROJECT_SOURCE')).toBe('/projects');
  await expect(open('http://api.apps.test/')).rejects.toThrow('404');
  expect(await open(before.http)).toBe('shop');
});

test('a name that another component has taken gives another host', async () => {
  await box.ok('url create www --host apps.test --now');
  const { stderr } = await cart.ok('url create www --host apps.test --protocol http --now');
  const host = `www-cart-${box.namespace}.apps.test`;
  expect(stderr).toContain(`The URL "www" gets the host ${host}, because the component "app/shop" has www.apps.test.`);
  await expect.poll(() => open(`http://${host}`)).toBe('cart');
  expect(await open('http://www.apps.test')).toBe('shop');
  expect(await cart.ok('push')).toMatchObject({ stdout: expect.stringContaining('No changes'), stderr: '' });
});

test('what a release pushed keeps its host, becomes a prefix, and is warned of in a clash', async () => {
  const old = box.component('old');
  await old.writeApp({ ...IDLE, container: { endpoints: [{ name: 'www', targetPort: 80 }] } });
  box.cli = await releaseCli(RELEASES[0]);
  await old.ok('url create --host apps.test --now');
  box.cli = CLI;
  const rule = async () =>
    (await objects(box, 'ingresses')).find(({ metadata }) => metadata.labels['app.kubernetes.io/instance'] === 'old')
      .spec.rules[0];
  expect((await rule()).http.paths[0].pathType).toBe('ImplementationSpecific');

  const { stderr } = await old.ok('push');
  expect(stderr).toContain('The URL "www" shares www.apps.test with the component "app/shop"');
  expect(await rule()).toMatchObject({ host: 'www.apps.test', http: { paths: [{ pathType: 'Prefix' }] } });
}, 300_000);
