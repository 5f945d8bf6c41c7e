import { expect, test, vi } from 'vitest';
import { createSandbox, testRegistry } from '../../support/index.js';
import { removeImagesAfterwards } from '../deploy/fixtures.js';
import { Reader, readPage } from './page.js';

/** Other tests may hold the page's ports. These are the lines on which odo says which it took instead. */
const LINK = /-> \d+ +http:\/\/localhost:(\d+)/g;
const DEBUGGER = /ports - (\d+):5858/g;
const PORTS = { 20001: [LINK, 0], 20002: [LINK, 1], 5858: [DEBUGGER, 0] } as const;

test('the tutorial works as it is written, and leaves nothing', { timeout: 600_000 }, async () => {
  const box = await createSandbox();
  removeImagesAfterwards(box);
  const reader = new Reader(box, box.dir, async (text, { running }) => {
    const [, stated] = /localhost:(\d+)/.exec(text) ?? [];
    if (stated) {
      const [pattern, index] = PORTS[stated];
      const look = () => {
        const ports = [...new Set([...running!.text.matchAll(pattern)].map(([, port]) => port))];
        return ports[index] ?? expect.unreachable(running!.text);
      };
      return text.replace(stated, await vi.waitFor(look, { timeout: 180_000 }));
    }
    return text
      .replace('registry.example.com/team', `${testRegistry()}/${box.namespace}`)
      .replace('FROM node:22', `FROM node-gnu-root\nLABEL test=${box.namespace}`);
  });
  await reader.follow(readPage('tutorial.md'));
  await expect.poll(() => box.leftovers()).toEqual([]);
});
