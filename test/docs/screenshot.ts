// `npm run screenshot`: makes docs/dashboard.png from a session on the test cluster.
import { join } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { app, CRASH, watchShop, writeShop } from '../e2e/dashboard/shop.js';
import { launchBrowser } from '../support/browser.js';
import { ROOT } from '../support/index.js';
import { Sandbox } from '../support/sandbox.js';

test("the README's screenshot", async () => {
  const api = Object.assign(new Sandbox({ name: 'api' }), { namespace: 'shop' });
  onTestFinished(() => api.close());
  await api.open();
  const { web, worker } = await writeShop(api);
  const { port, token } = await watchShop(api);
  const browser = await launchBrowser();
  api.defer(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
  page.setDefaultTimeout(120_000);
  await page.goto(`http://127.0.0.1:${port}/#token=${token}`);
  await page.getByRole('heading', { name: 'All 3 serving' }).waitFor();

  for (const [component, appPort, saves] of [
    [api, 8080, 9],
    [web, 3000, 6],
    [worker, 9000, 3],
  ] as const) {
    const served = page.getByRole('article', { name: component.name }).locator('.chart [data-outcome=served]');
    for (let save = 1; save <= saves; save++) {
      const before = await served.count();
      component.write({ 'server.js': `${app(component.name, appPort)}// ${save}\n` });
      await served.nth(before).waitFor();
    }
  }
  worker.write({ 'server.js': CRASH });
  await page.getByText('TypeError').waitFor();

  const { y, height } = await page.locator('.overview').boundingBox();
  await page.screenshot({
    path: join(ROOT, 'docs/dashboard.png'),
    clip: { x: 0, y: 0, width: 1100, height: y + height },
  });
});
