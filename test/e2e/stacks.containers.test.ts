import { expect, test } from 'vitest';
import { createSandbox } from '../support/index.js';

// The images are the stand-ins of test/cluster/images.d/stacks.sh, found under the paths that the stacks name.
const STACKS = [
  { type: 'nodejs', language: 'Node.js', source: 'server.js' },
  { type: 'python', language: 'Python', source: 'app.py' },
  { type: 'go', language: 'Go', source: 'main.go' },
  { type: 'java-maven', language: 'Java', source: 'src/main/java/app/Main.java' },
];

test.each(STACKS)(
  'the $type starter serves a request, and then an edit',
  { timeout: 360_000 },
  async ({ type, language, source }) => {
    const box = await createSandbox();
    await box.ok(['create', type, box.name, '--starter']);
    await box.ok('push');
    await expect.poll(() => box.get()).toContain(`Hello from ${language}!`);

    box.write({ [source]: box.read(source).replace('Hello from', 'Edited in') });
    await box.ok('push');
    await expect.poll(() => box.get()).toContain(`Edited in ${language}!`);
  },
);
