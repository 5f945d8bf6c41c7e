import { expect, test } from 'vitest';
import { runProgram } from '../../../src/base/program.js';
import { readRecipe } from '../../../src/devfile/v1/recipe.js';
import { toTemplate } from '../../../src/render/deploy/placeholders.js';
import { evaluatePath } from '../../../src/services/render/json-path.js';
import { processTemplate } from '../../../src/services/render/template.js';

const LARGE = 'x'.repeat(100_000);
const template = {
  kind: 'Template',
  parameters: [{ name: 'P', value: LARGE }],
  objects: [{ metadata: {}, text: '${P}'.repeat(50_000) }],
};

test.for([
  [
    "a manifest's placeholders",
    () => {
      const marked = toTemplate('{{.P}}\n'.repeat(50_000), () => LARGE);
      marked.fill(marked.text);
    },
  ],
  ["a service's Template", () => processTemplate(template, {}, {})],
  ["a devfile 1.0's Template", () => readRecipe(JSON.stringify(template), 'recipe')],
  ['a JSONPath', () => evaluatePath({ a: LARGE }, '{.a}'.repeat(50_000))],
])('the expansion of %s has a limit', ([, expand]) => {
  expect(expand).toThrow('to more than 10 MiB');
});

test('a program that answers without end is stopped', async () => {
  const endless = 'const write = () => process.stdout.write("x".repeat(1e6), write); write()';
  await expect(runProgram([process.execPath, '-e', endless])).rejects.toThrow('printed more than 64 MiB');
});
