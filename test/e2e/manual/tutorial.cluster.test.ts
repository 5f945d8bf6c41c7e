import { expect, test, vi } from 'vitest';
import { createSandbox, testRegistry } from '../../support/index.js';
import { removeImagesAfterwards } from '../deploy/fixtures.js';
import { Reader, readPage } from './page.js';

/** Other tests may hold the page's ports. For each, which of odo's `Forwarding` lines has the one that it took instead. */
const LINES = { 20001: 0, 20002: 1, 5858: 0 };

test('the tutorial works as it is written, and leaves nothing', { timeout: 600_000 }, async () => {
  const box = await createSandbox();
  removeImagesAfterwards(box);
  const reader = new Reader(box, box.dir, async (text, { running }) => {
    const [, stated] = /localhost:(\d+)/.exec(text) ?? [];
    if (stated) {
      const look = () =>
        [...running!.text.matchAll(/Forwarding from 127.0.0.1:(\d+)/g)][LINES[stated]]?.[1] ??
        expect.unreachable(running!.text);
      return text.replace(stated, await vi.waitFor(look, { timeout: 180_000 }));
    }
    return text
      .replace('registry.example.com/team', `${testRegistry()}/${box.namespace}`)
      .replace('FROM node:22', `FROM node-gnu-root\nLABEL test=${box.namespace}`);
  });
  await reader.follow(readPage('tutorial.md'));
  await expect.poll(() => box.leftovers()).toEqual([]);
});
