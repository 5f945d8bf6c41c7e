// This runs on `local`, where so many lines cost least. It is in the cluster's suite because it needs Chromium.
import { beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { useSandbox } from '../../support/index.js';
import { button, click, clipboard, expectNone, expectText, log, logCount, openSharedPage, page } from './browsing.js';
import { app, dashboardOf } from './shop.js';

const box = useSandbox({ platform: 'local' });
let dev;

beforeAll(async () => {
  await box.writeApp();
  box.write({ 'server.js': app('sample', box.port) });
  dev = box.start('dev --ui --random-ports');
  const { port, token } = await dashboardOf(box, dev);
  const browser = await launchBrowser();
  box.defer(() => browser.close());
  await openSharedPage(browser, `http://127.0.0.1:${port}/#token=${token}`);
  // After this, odo adds no line of its own.
  await log().getByText('is listening').waitFor();
  await dev.waitFor('Watching');
});

test('a session of one component opens on its log', async () => {
  await expectText(page.locator('.component-title'), /^sample\s+Serving/);
  await expectNone(page.getByRole('navigation'));
});

describe('a log of more than 100,000 lines', () => {
  // No more than odo's backlog at a time, so that a slow page misses none.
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
    for (let to = STEP; to <= TOTAL; to += STEP) {
      await box.get(`/count?from=${to - STEP + 1}&to=${to}`);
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
    await box.get(`/count?from=${TOTAL + 1}&to=${TOTAL + 500}`);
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

test('the page notices when odo is killed', async () => {
  await dev.destroy();
  await expectText(page.getByRole('alert'), 'odo does not answer.');
});
