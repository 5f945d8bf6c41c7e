import { describe, expect, test } from 'vitest';
import { server } from '../../support/app.js';
import { useSandbox } from '../../support/index.js';
import { Reader, readPage, sectionsOf } from './page.js';

const sections = sectionsOf(readPage('ci.md'));

describe('the page about CI', () => {
  const box = useSandbox({ env: { CI: 'true', JOB_ID: '7' } });
  const follow = (heading) => new Reader(box).follow(sections[heading]);

  test('a job pushes a fresh clone, tests it, and leaves nothing', async () => {
    const scripts = { start: 'node server.js', test: 'echo passed' };
    box.write({ 'package.json': JSON.stringify({ scripts }), 'server.js': server('hello', 3000) });
    await box.ok('create');
    box.remove('.odo');
    await follow('Push, test, clean up');
    expect(box.read('report.txt')).toMatch(/^v\d+/);
    await expect.poll(() => box.leftovers()).toEqual([]);
  });

  test('checks need no cluster', async () => {
    box.remove('.odo');
    const { KUBECONFIG } = box.env;
    box.env.KUBECONFIG = box.path('absent');
    await follow('Checking without a cluster').finally(() => (box.env.KUBECONFIG = KUBECONFIG));
  });

  test('a failure can be read', async () => {
    box.write({ 'server.js': 'console.error("Error: no database"); process.exit(1);' });
    await follow('Reading a failure');
  });
});
