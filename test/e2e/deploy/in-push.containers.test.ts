import { expect, test } from 'vitest';
import { configMap, createSite, documents } from './fixtures.js';

test('a push builds the image of its container when that changes, and runs apply commands', async () => {
  const box = await createSite();
  await box.ok(`preference set ImageRegistry ${box.repository}`);
  const base = (word) => `FROM node-busybox\nLABEL test=${box.namespace}\nENV WORD=${word}\n`;
  box.write({ 'Dockerfile.dev': base('one') });
  const farewell = { image: 'busybox', command: ['sh', '-c', 'echo "goodbye $((1 + 1))"'], mountSources: false };
  await box.writeApp({
    image: 'tools',
    components: [
      { name: 'tools', image: { imageName: 'tools', dockerfile: { uri: 'Dockerfile.dev' } } },
      { name: 'settings', kubernetes: { inlined: documents(configMap('{{.COMPONENT_NAME}}-settings')) } },
      { name: 'farewell', container: farewell },
    ],
    commands: [
      { id: 'settings', apply: { component: 'settings', group: { kind: 'build', isDefault: true } } },
      { id: 'farewell', apply: { component: 'farewell' } },
    ],
    rest: { events: { postStop: ['farewell'] } },
  });
  expect((await box.ok('push')).output).toMatch(/Building .*sample-tools:latest with Podman/);
  await expect.poll(() => box.get('/env/WORD')).toBe('one');
  expect((await box.leftovers()).join()).toContain('sample-settings');
  expect((await box.ok('push')).output).not.toContain('with Podman');

  box.write({ 'Dockerfile.dev': base('two') });
  await box.ok('push');
  await expect.poll(() => box.get('/env/WORD')).toBe('two');

  expect((await box.ok('delete --force --show-log')).output).toContain('goodbye 2');
  await expect.poll(() => box.leftovers()).toEqual([]);
});
