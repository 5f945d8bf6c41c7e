import { expect, test } from 'vitest';
import { Findings } from '../../../src/devfile/findings.js';

test('a non-standard use is recorded even when no more warnings are kept', () => {
  const findings = new Findings('devfile.yaml');
  for (let count = 0; count < 2000; count++) findings.warn(undefined, 'other');
  findings.tolerate(undefined, 'not standard');
  expect(findings.problems).toHaveLength(1000);
  expect(findings.nonStandardUses.map(({ message }) => message)).toEqual(['not standard']);
});
