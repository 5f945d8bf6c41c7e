// One session and one page serve all the tests, which run in order.
import axe from 'axe-core';
import type { Locator, Page } from 'playwright-core';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { createSandbox, httpGet, startProxy, useSandbox } from '../../support/index.js';
import { app, CRASH, dashboardOf, watchShop, writeShop } from './shop.js';

const api = useSandbox({ name: 'api' });
let web, worker, watch, token, origin, proxy, browser;
let page: Page;
/** Policy violations, uncaught errors, dialogs and requests to other hosts. */
const mishaps: string[] = [];

async function openPage(fragment: string) {
  const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
  context.setDefaultTimeout(60_000);
  context.on('request', (request) => request.url().startsWith(`${origin}/`) || mishaps.push(request.url()));
  context.on('weberror', (error) => mishaps.push(String(error.error())));
  context.on('dialog', (dialog) => mishaps.push(dialog.message()));
  await context.exposeFunction('noteMishap', (text) => mishaps.push(text));
  await context.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) => window['noteMishap'](event.violatedDirective)),
  );
  const opened = await context.newPage();
  await opened.goto(`${origin}/${fragment}`);
  return opened;
}

beforeAll(async () => {
  ({ web, worker } = await writeShop(api));
  const session = await watchShop(api);
  ({ watch, token } = session);
  origin = `http://localhost:${session.port}`;
  proxy = await startProxy({ port: session.port });
  browser = await launchBrowser({ [`localhost:${session.port}`]: `127.0.0.1:${proxy.port}` });
  api.defer(() => Promise.all([browser.close(), proxy.close()]));
  page = await openPage(`#token=${token}`);
  await page.getByRole('heading', { name: 'All 3 serving' }).waitFor({ timeout: 150_000 });
});

afterEach(() => expect(mishaps.splice(0)).toEqual([]));

function expectText(locator: Locator, wanted: string | RegExp) {
  return expect.poll(async () => (await locator.allInnerTexts()).join('\n')).toMatch(wanted);
}

const expectNone = (locator: Locator) => expect.poll(() => locator.allInnerTexts()).toEqual([]);
const card = (name) => page.getByRole('article', { name });
const button = (name) => page.getByRole('button', { name, exact: typeof name === 'string' });
const click = (name) => button(name).click();
const log = () => page.locator('.lines .text');
const logCount = () => page.locator('.log-count');
const status = () => page.locator('.component-title');
const problems = () => page.getByRole('region', { name: 'Problems' });
const activity = () => page.getByRole('status', { name: 'Activity' });
const say = (component, text) => component.get(`/say?text=${encodeURIComponent(text)}`);
const clipboard = () => page.evaluate(() => navigator.clipboard.readText());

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
    const other = await openPage(fragment);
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

    await page.getByTitle('Show with the lines around it').last().click();
    await expectText(page.locator('.line[aria-current] .text'), 'WARN low stock');
    await expectText(log(), 'INFO new stock');
  });

  describe('with more than 100,000 lines', () => {
    // No more than odo's backlog at a time, so that a slow page misses none. In all they stay below the 10 MiB at
    // which the kubelet rotates a log.
    const STEP = 8000;
    const TOTAL = 13 * STEP;
    const order = (n) => log().filter({ hasText: `/orders/${n} ` });
    const viewport = () => page.getByRole('log');
    const elementCount = () => page.locator('*').count();
    const isInView = async (n) => {
      const [outer, inner] = [await viewport().boundingBox(), await order(n).boundingBox()];
      return inner.y >= outer.y - 1 && inner.y + inner.height <= outer.y + outer.height + 1;
    };

    test('follows, keeps 100,000 and draws few', async () => {
      await show('worker');
      for (let to = STEP; to <= TOTAL; to += STEP) {
        await worker.get(`/count?from=${to - STEP + 1}&to=${to}`);
        await order(to).waitFor();
        expect(await elementCount()).toBeLessThan(1000);
      }
      await expect.poll(() => isInView(TOTAL)).toBe(true);
      await expectText(logCount(), /^100,000 lines \(4,\d+ older dropped\)/);
      await viewport().press('Home');
      await expectText(log().first(), `/orders/${TOTAL - 99_999} `);
      expect(await elementCount()).toBeLessThan(1000);
      await viewport().press('End');
      await expect.poll(() => isInView(TOTAL)).toBe(true);
    });

    test('stays still while paused, as lines come and go', async () => {
      await click('Pause');
      const before = await order(TOTAL).boundingBox();
      await worker.get(`/count?from=${TOTAL + 1}&to=${TOTAL + 500}`);
      await button('Follow (500 new)').waitFor();
      expect((await order(TOTAL).boundingBox()).y).toBeCloseTo(before.y, 0);
      await click(/^Follow/);
      await expect.poll(() => isInView(TOTAL + 500)).toBe(true);
    });

    test('copies a selection that reaches over lines that are not drawn', async () => {
      const end = TOTAL + 499;
      await order(end).click();
      await viewport().hover();
      await page.mouse.wheel(0, -50_000);
      await button(/^Follow/).waitFor();
      await order(end - 1).waitFor({ state: 'detached' });
      const { x, y } = await viewport().boundingBox();
      const { x: left } = await log().first().boundingBox();
      await page.keyboard.down('Shift');
      await page.mouse.click(Math.max(x, left) + 1, y + 100);
      await page.keyboard.up('Shift');
      await page.keyboard.press('ControlOrMeta+c');

      await expect.poll(clipboard).toContain(`GET /orders/${end} 200`);
      const numbers = [...(await clipboard()).matchAll(/^GET \/orders\/(\d+) /gm)].map(([, n]) => Number(n));
      expect(numbers.length).toBeGreaterThan(1000);
      expect(numbers).toEqual(numbers.map((_, index) => end - numbers.length + 1 + index));
    });

    test('selects and copies all', async () => {
      await viewport().press('ControlOrMeta+a');
      await page.keyboard.press('ControlOrMeta+c');
      const copiedLines = () => page.evaluate(async () => (await navigator.clipboard.readText()).split('\n').length);
      await expect.poll(copiedLines).toBe(100_000);
    });

    test('finds an old line, and scrolls a long one sideways without wrapping', async () => {
      await page.getByRole('searchbox').fill('/orders/5000 ');
      await expectText(logCount(), /^1 of 100,000 lines/);
      const wrapped = await order(5000).boundingBox();
      await click('Wrap');
      await expect.poll(async () => (await order(5000).boundingBox()).height).toBeLessThan(wrapped.height / 2);
      expect(await viewport().evaluate((element) => element.scrollWidth > element.clientWidth)).toBe(true);
    });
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

test('a session of one component opens on its log, and the page notices when odo is killed', async () => {
  const box = await createSandbox({ platform: 'local' });
  await box.writeApp();
  const dev = box.start('dev --ui --random-ports');
  const { port, token } = await dashboardOf(box, dev);
  origin = `http://127.0.0.1:${port}`;
  await page.context().close();
  page = await openPage(`#token=${token}`);
  await expectText(log(), 'listening: hello');
  await expectNone(page.getByRole('navigation'));
  await dev.destroy();
  await expectText(page.getByRole('alert'), 'odo does not answer.');
});
