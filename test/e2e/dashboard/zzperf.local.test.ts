import { test } from 'vitest';
import { app } from './shop.js';
import { launchBrowser } from '../../support/browser.js';
import { createSandbox } from '../../support/index.js';
import { loadavg } from 'node:os';
test('perf', async () => {
  const box = await createSandbox({ name: 'a-component-with-a-rather-long-name' });
  await box.writeApp();
  box.write({ 'server.js': app('x', box.port) });
  const watch = box.start('watch --ui --random-ports');
  const [, port] = await watch.waitFor(/Dashboard at http:\/\/127\.0\.0\.1:(\d+)/);
  for (const s of ['stdout']) watch.child[s].removeAllListeners('data').resume();
  const browser = await launchBrowser();
  box.defer(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.on('pageerror', (e) => console.log(e));
  const cdp = await page.context().newCDPSession(page);
  await cdp.send('Performance.enable', { timeDomain: 'threadTicks' });
  const m = async () =>
    Object.fromEntries((await cdp.send('Performance.getMetrics')).metrics.map((x) => [x.name, x.value]));
  const out = [];
  const heap = async (l) => {
    await cdp.send('HeapProfiler.collectGarbage');
    const x = await m();
    out.push(
      `${l}: heap ${(x.JSHeapUsedSize / 1e6).toFixed(1)} MB, nodes ${x.Nodes}, ${await page.locator('.log-count').innerText()}`,
    );
  };
  const frames = async (l, work) => {
    await page.evaluate(() => {
      window.F = [];
      window.on = true;
      let t;
      const f = (n) => {
        t && F.push(n - t);
        t = n;
        on && requestAnimationFrame(f);
      };
      requestAnimationFrame(f);
    });
    const a = await m();
    await work();
    const b = await m();
    const F = (
      await page.evaluate(() => {
        on = false;
        return F;
      })
    ).sort((a, b) => a - b);
    const q = (p) => F[Math.floor(p * (F.length - 1))].toFixed(1);
    out.push(
      `${l}: ${F.length} frames, median ${q(0.5)} p95 ${q(0.95)} max ${q(1)}; cpu/frame ${((1000 * (b.TaskDuration - a.TaskDuration)) / F.length).toFixed(1)} ms (script ${((1000 * (b.ScriptDuration - a.ScriptDuration)) / F.length).toFixed(1)}, layout ${((1000 * (b.LayoutDuration - a.LayoutDuration)) / F.length).toFixed(1)}, style ${((1000 * (b.RecalcStyleDuration - a.RecalcStyleDuration)) / F.length).toFixed(1)}) load ${loadavg()[0]}`,
    );
  };
  await page.goto(`http://127.0.0.1:${port}/#token=${box.read(`.odo/api-token.${port}`)}`);
  await page.getByText('is listening').waitFor();
  await heap('start');
  let n = 0;
  const seen = (t) =>
    page.waitForFunction((t) => document.querySelector('.lines').textContent.includes(t), t, { polling: 50 });
  const flood = async (count) => {
    for (const end = n + count; n < end;) {
      await box.get(`/count?from=${n + 1}&to=${(n += 5000)}`);
      await seen(`/orders/${n} `);
    }
  };
  let t = Date.now();
  await frames('flood 100k', () => flood(100000));
  out.push(`took ${Date.now() - t}`);
  await heap('100k');
  const stream = async () => {
    for (let i = 0; i < 100; i++) {
      await box.get(`/count?from=${n + 1}&to=${(n += 50)}`);
      await new Promise((r) => setTimeout(r, 50));
    }
  };
  await frames('follow 1000/s', stream);
  const scroll = (px) =>
    page.evaluate(async (px) => {
      const v = document.querySelector('.viewport');
      for (let i = 0; i < 200; i++) {
        v.scrollTop -= px;
        await new Promise(requestAnimationFrame);
      }
    }, px);
  await frames('scroll 100px/frame', () => scroll(100));
  await frames('drag 10000px/frame', () => scroll(10000));
  await frames('search', () => page.getByRole('searchbox').pressSequentially('orders/7777', { delay: 100 }));
  await page.getByRole('searchbox').fill('');
  await flood(200000);
  await heap('300k');
  await page.getByRole('button', { name: 'Pause', exact: true }).click();
  await page.getByRole('button', { name: /^Follow/ }).click();
  await flood(200000);
  await heap('500k');
  for (let i = 0; i < 30; i++)
    await box.get(
      '/say?text=' +
        encodeURIComponent(Array.from({ length: 10 }, (_, k) => `w${i}-${k}\t` + '漢字🙂\t'.repeat(k * 3)).join('\n')),
    );
  await seen('w29-9');
  await page.waitForTimeout(300);
  out.push(
    'jumps ' +
      (await page.evaluate(async () => {
        const v = document.querySelector('.viewport');
        const bad = [];
        for (const d of [-90, 90])
          for (let i = 0; i < 100; i++) {
            const top = v.getBoundingClientRect().top;
            const row = [...document.querySelectorAll('.lines .line')].find(
              (r) => r.getBoundingClientRect().top > top + 150,
            );
            const y = row.getBoundingClientRect().top;
            v.scrollTop += d;
            await new Promise(requestAnimationFrame);
            await new Promise(requestAnimationFrame);
            const e = row.getBoundingClientRect().top - y + d;
            if (Math.abs(e) > 1) bad.push(e);
          }
        return JSON.stringify(bad);
      })),
  );
  await page.screenshot({ path: '/var/tmp/work/shots/odo-single-light.png' });
  console.log(out.join('\n'));
}, 400_000);
