import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseExample } from '../support/command-line.js';
import { publicData } from './corpus.js';

const manual = readFileSync(publicData('TEST_ODO2_MANUAL'), 'utf8');
const reference = manual.slice(manual.search(/^2\.14\.\s/m), manual.search(/^2\.15\.\s/m));

const forms = reference
  .split('\n')
  .map((line) => line.trim())
  .filter((line) => /^(odo [a-z]|source <\(odo)/.test(line) && !line.endsWith('.'))
  // Placeholders become words, and the manual's one misprint is mended.
  .map((line) => line.replace(/<[\w ]+>/g, 'placeholder').replace('300 Mi', '300Mi'));

test('the reference was found', () => {
  expect(forms.length).toBeGreaterThan(100);
});

test.each([...new Set(forms)])('%s', async (form) => {
  expect(form.replace('component ', '')).toContain((await parseExample(form)).replace(/ components?$/, ''));
});
