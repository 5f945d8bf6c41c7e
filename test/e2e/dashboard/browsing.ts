// Drives the dashboard. The tests of a file share one page, and run in order.
import type { Browser, Locator, Page } from 'playwright-core';
import { afterEach, expect } from 'vitest';

/** The page that the functions below act on. */
export let page: Page;
/** Policy violations, uncaught errors, dialogs and requests to other hosts. Any of them fails its test. */
const mishaps: string[] = [];
afterEach(() => expect(mishaps.splice(0)).toEqual([]));

/** Opens a page with storage of its own. */
export async function openPage(browser: Browser, url: string) {
  const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
  context.setDefaultTimeout(60_000);
  context.on('request', (request) => new URL(request.url()).host === new URL(url).host || mishaps.push(request.url()));
  context.on('weberror', (error) => mishaps.push(String(error.error())));
  context.on('dialog', (dialog) => mishaps.push(dialog.message()) && dialog.dismiss());
  await context.exposeFunction('noteMishap', (text) => mishaps.push(text));
  await context.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) => window['noteMishap'](event.violatedDirective)),
  );
  const opened = await context.newPage();
  await opened.goto(url);
  return opened;
}

export async function openSharedPage(browser: Browser, url: string) {
  page = await openPage(browser, url);
}

export function expectText(locator: Locator, wanted: string | RegExp) {
  return expect.poll(async () => (await locator.allInnerTexts()).join('\n')).toMatch(wanted);
}

export const expectNone = (locator: Locator) => expect.poll(() => locator.allInnerTexts()).toEqual([]);
export const button = (name) => page.getByRole('button', { name, exact: typeof name === 'string' });
export const click = (name) => button(name).click();
export const log = () => page.locator('.lines .text');
export const logCount = () => page.locator('.log-count');
export const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
