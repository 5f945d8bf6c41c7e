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

    box.write({ 'README.md': '# Notes' });
    expect((await box.ok('push')).output).not.toMatch(/(Running|Starting) "/);
  },
);

test('the general Maven commands run the new jar after a change of version', { timeout: 360_000 }, async () => {
  const box = await createSandbox();
  await box.ok(['create', 'java-maven', box.name]);
  const starter = box.component('starter');
  await starter.ok('create java-maven --starter');
  const source = 'src/main/java/app/Main.java';
  const manifest = '<archive><manifest><mainClass>app.Main</mainClass></manifest></archive>';
  const pom = starter
    .read('pom.xml')
    .replace(/<exec.mainClass>.*/, '')
    .replace(
      '</project>',
      `<build><plugins><plugin><artifactId>maven-jar-plugin</artifactId><configuration>${manifest}</configuration></plugin></plugins></build>$&`,
    );
  // The first jar is the larger one.
  box.write({ 'pom.xml': pom, [source]: starter.read(source).replace('Hello', 'A much longer greeting') });
  await box.ok('push');
  await expect.poll(() => box.get()).toContain('A much longer greeting');

  box.write({ 'pom.xml': pom.replace('1.0.0', '2.0.0'), [source]: starter.read(source) });
  await box.ok('push');
  await expect.poll(() => box.get()).toContain('Hello from Java!');
});
