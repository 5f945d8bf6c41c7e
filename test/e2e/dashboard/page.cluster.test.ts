import axe from 'axe-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { httpGet, startProxy, useSandbox } from '../../support/index.js';
import { button, click, clipboard, expectNone, expectText, log, openPage, openSharedPage, page } from './browsing.js';
import { app, CRASH, watchShop, writeShop } from './shop.js';

const api = useSandbox({ name: 'api' });
let web, worker, watch, token, origin, proxy, browser;

beforeAll(async () => {
  ({ web, worker } = await writeShop(api));
  const session = await watchShop(api);
  ({ watch, token } = session);
  origin = `http://localhost:${session.port}`;
  proxy = await startProxy({ port: session.port });
  browser = await launchBrowser({ [`localhost:${session.port}`]: `127.0.0.1:${proxy.port}` });
  api.defer(() => Promise.all([browser.close(), proxy.close()]));
  await openSharedPage(browser, `${origin}/#token=${token}`);
  await page.getByRole('heading', { name: 'All 3 serving' }).waitFor({ timeout: 150_000 });
});

const card = (name) => page.getByRole('article', { name });
const status = () => page.locator('.component-title');
const problems = () => page.getByRole('region', { name: 'Problems' });
const activity = () => page.getByRole('status', { name: 'Activity' });
const say = (component, text) => component.get(`/say?text=${encodeURIComponent(text)}`);

async function show(name: string) {
  await page.getByRole('navigation').getByRole('link', { name }).click();
  await page.locator(name === 'Overview' ? '.overview' : `[aria-label="Log of ${name}"]`).waitFor();
}

/** axe-core's rules, which include contrast, and no sideways scrolling: wide and light, then narrow and dark. */
async function expectAccessible() {
  await page.evaluate(axe.source);
  for (const [width, colorScheme] of [
    [380, 'dark'],
    [1280, 'light'],
  ] as const) {
    await page.setViewportSize({ width, height: 720 });
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => window['axe'].run({ preload: false }));
    expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${width} ${id}: ${html}`))).toEqual([]);
    const overflows = (elements) => elements.some((each) => each.scrollWidth > each.clientWidth);
    expect(await page.locator('html, main').evaluateAll(overflows)).toBe(false);
  }
}

describe('the link', () => {
  test('loses its token, and still works after a reload', async () => {
    expect(page.url()).toBe(`${origin}/`);
    await show('web');
    await page.reload();
    await expectText(log(), 'web is listening on port 3000');
  });

  test.each([
    ['no token', '', 'This address has no token.'],
    ['a wrong token', '#token=wrong', 'This link is not for the session that runs now.'],
  ])('with %s shows nothing, until the right one is opened in that tab', async (_, fragment, notice) => {
    const other = await openPage(browser, `${origin}/${fragment}`);
    await expectText(other.getByRole('alert'), notice);
    expect(await other.content()).not.toMatch(new RegExp(`worker|serving|${api.namespace}`, 'i'));
    await other.evaluate((given) => (location.hash = `token=${given}`), token);
    await other.getByRole('article', { name: 'worker' }).waitFor();
    await other.context().close();
  });
});

describe('the overview', () => {
  test('lists components and services, with links that reach them', async () => {
    await show('Overview');
    await expectText(page.getByRole('heading', { level: 2 }), 'api\nweb\nworker\ncache');
    await expectText(card('cache'), /redis.*Used by api/s);
    await expectText(card('web'), 'needs api');
    const link = await card('web').getByRole('list', { name: 'Endpoints' }).getByRole('link').getAttribute('href');
    expect(await httpGet(link)).toBe('web');
  });

  test('puts a crash first, with its cause, until a save fixes it', async () => {
    worker.write({ 'server.js': CRASH });
    await expectText(page.getByRole('article').first(), /^worker.*Crashed.*status 1.*reading 'subscribe'/s);
    await expectText(card('worker'), /\d restarts?/);
    await expect.poll(() => page.title()).toBe('worker is broken · odo');
    await expectAccessible();

    worker.write({ 'server.js': app('worker', 9000) });
    await expectText(page.getByRole('article').last(), /^cache/);
    await expectText(card('worker'), /Serving.*server\.js.*served in \d/s);
    await expectNone(page.locator('.problem'));
    expect(
      await card('worker')
        .getByRole('img', { name: /recent saves/ })
        .locator('.cross')
        .count(),
    ).toBe(1);
  });
});

describe("a component's view", () => {
  test('is reached by keyboard, and leads to the linked components', async () => {
    await show('Overview');
    await card('web').getByRole('link', { name: 'web', exact: true }).press('Enter');
    await expectText(page.locator('h1:focus'), 'web');
    await page.getByRole('region', { name: 'Needs' }).getByRole('link', { name: 'api' }).press('Enter');
    await expectText(page.getByRole('region', { name: 'Needed by' }), /web\s+Serving/);
    await expectText(page.getByRole('region', { name: 'Needs' }), /cache redis/);
  });

  test('has a failed build and a devfile error on top', async () => {
    await show('api');
    api.write({ 'server.js': 'const total = (;\n' });
    await expectText(problems(), /"build".*const total = \(;.*SyntaxError/s);
    const valid = api.read('devfile.yaml');
    const line = valid.split('\n').findIndex((text) => text.includes('targetPort')) + 1;
    api.write({ 'devfile.yaml': valid.replace('targetPort: 8080', 'targetPort: eighty') });
    await expectText(problems(), new RegExp(`devfile\\.yaml:${line}:\\d+.*targetPort: eighty`, 's'));
    await expectAccessible();

    api.write({ 'devfile.yaml': valid, 'server.js': app('api', 8080) });
    await expectNone(problems());
    await expectText(status(), 'Serving');
  });

  test('runs the tests and other commands, with their output, and cancels one', async () => {
    await show('api');
    await click('Test');
    await expectText(activity(), 'The command "test" succeeded.');
    await click('Only its output');
    await expectText(log(), /^✓ adds an item to the cart\n2 tests passed$/m);
    expect(await log().allInnerTexts()).not.toContain('The mailer is ready');

    await click('Run migrate');
    await expectText(activity(), /"migrate".*status 3/);
    await expectText(log(), 'The table orders exists');

    await click('Run console');
    await expectText(log(), 'Waiting for input');
    await click('Cancel');
    await expectText(activity(), 'The command "console" was cancelled.');
  });

  test('restarts without building, and rebuilds', async () => {
    await show('api');
    // It waits for any push that the last saves began.
    await click('Push');
    await expectText(activity(), 'The push succeeded.');
    await click('build');
    await page.getByRole('searchbox').fill('Checked server.js');
    await expectText(log(), /^(Checked server\.js\s*)+$/);
    const built = await log().count();
    let pid;
    await expect.poll(async () => (pid = await api.get('/pid'))).toMatch(/^\d+$/);

    await click('Restart');
    await expectText(activity(), 'The restart succeeded.');
    await expect.poll(() => api.get('/pid')).not.toBe(pid);
    expect(await log().count()).toBe(built);

    await click('Rebuild');
    await expect.poll(() => log().count()).toBe(built + 1);
    await click('Show all');
  });

  test('switches debugging on and off', async () => {
    await show('api');
    await page.getByRole('switch', { name: 'Debug', checked: false }).click();
    await expectText(log(), 'Debugger listening');
    await expectText(status(), /Debugging.*:\d+ debug/s);
    await page.getByRole('switch', { name: 'Debug', checked: true }).click();
    await page.getByRole('switch', { name: 'Debug', checked: false }).waitFor();
  });

  test("switches to the application's other command, and starts no second copy of it", async () => {
    for (const id of ['debug', 'run']) {
      await click(`Run ${id}`);
      await page.getByRole('button', { name: `Restart ${id}` }).waitFor();
      await page.getByRole('switch', { name: 'Debug', checked: id === 'debug' }).waitFor();
    }
  });

  test('holds saves back while syncing is paused, until a push or its end', async () => {
    await show('web');
    expect(await page.getByRole('switch', { name: 'Debug' }).isDisabled()).toBe(true);
    await page.getByRole('switch', { name: 'Pause syncing' }).click();
    await expectText(status(), 'Syncing paused');
    web.write({ 'server.js': app('pushed web', 3000) });
    // A later save of another component shows that there was time to sync this one.
    worker.write({ 'server.js': app('new worker', 9000) });
    await expect.poll(() => worker.get()).toBe('new worker');
    expect(await web.get()).toBe('web');
    await click('Push');
    await expect.poll(() => web.get()).toBe('pushed web');

    web.write({ 'server.js': app('new web', 3000) });
    await page.getByRole('switch', { name: 'Pause syncing' }).press('Space');
    await expect.poll(() => web.get()).toBe('new web');
  });
});

describe('the log', () => {
  test('shows markup as text, keeps colours, and links only to the web', async () => {
    await show('web');
    const markup = '<img src=x onerror=alert(1)><script>alert(2)</script><a href="javascript:alert(3)">x</a>&amp;';
    await say(web, markup);
    await say(web, '\x1b]0;title\x07\x1b[2J\x1b[31mred\x1b[0m javascript:alert(4) http://127.0.0.1:1/a<b>');
    await expectText(log(), `${markup}\nred javascript:alert(4) http://127.0.0.1:1/a<b>`);
    expect(await page.locator('main').locator('img, script, b').count()).toBe(0);
    expect(
      await log()
        .locator('a')
        .evaluateAll((links) => links.map(({ href }) => href)),
    ).toEqual(['http://127.0.0.1:1/a']);
    const colourOf = (locator) => locator.evaluate((element) => getComputedStyle(element).color);
    expect(await colourOf(log().getByText('red', { exact: true }))).not.toBe(await colourOf(log().last()));

    web.write({ '<b>bold.txt': '' });
    await expectText(page.getByRole('region', { name: 'Saves' }), '<b>bold.txt');
  });

  test('is filtered by container, level and text', async () => {
    await show('api');
    await click('mailer');
    await expectText(log(), /^The mailer is ready$/);
    await click('runtime');
    await expect.poll(() => say(api, 'ERROR no stock\nWARN low stock\nINFO new stock')).toBe('api');
    await page.keyboard.press('/');
    await page.keyboard.type('STOCK');
    await expectText(log(), /^ERROR no stock\nWARN low stock\nINFO new stock$/);
    await expectText(page.locator('mark'), /^stock\nstock\nstock$/);
    await page.getByRole('combobox', { name: 'Level' }).selectOption('Warnings and errors');
    await expectText(log(), /^ERROR no stock\nWARN low stock$/);
    await click('Copy');
    await expect.poll(clipboard).toBe('ERROR no stock\nWARN low stock');

    await page.getByRole('log').press('Tab');
    await expectText(page.locator(':focus'), /^Show all$/);
    for (const key of ['Shift+Tab', 'Enter', 'Tab', 'Enter']) await page.keyboard.press(key);
    await expectText(page.locator('.line[aria-current] .text'), 'WARN low stock');
    await expectText(page.locator('[role=log]:focus'), 'INFO new stock');
  });
});

describe('the connection', () => {
  test('comes back by itself, and no line is lost or repeated', async () => {
    await show('web');
    await page.getByRole('searchbox').fill('the cut');
    await expect.poll(() => say(web, 'before the cut')).toBe('new web');
    await expectText(log(), 'before the cut');
    proxy.refusing = true;
    proxy.cut();
    await expectText(page.getByRole('alert'), /The connection was lost|odo does not answer/);
    expect(await button('Push').isDisabled()).toBe(true);
    await say(web, 'during the cut');
    await watch.waitFor('during the cut');

    proxy.refusing = false;
    await expectText(page.getByRole('alert'), /^$/);
    await say(web, 'after the cut');
    await expectText(log(), /^before the cut\nduring the cut\nafter the cut$/);
    await click('Restart');
    await expectText(activity(), 'The restart succeeded.');
  });

  test('says when the session has ended, and keeps the log', async () => {
    expect((await watch.stop()).code).toBe(0);
    await expectText(page.getByRole('alert'), 'The session has ended.');
    await expectText(log(), 'after the cut');
    expect(await button('Push').isDisabled()).toBe(true);
  });
});
