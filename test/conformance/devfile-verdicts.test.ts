import { describe, expect, it } from 'vitest';
import { problemsOf } from '../unit/devfile/support.js';
import { corpusPath, verdicts } from './corpus.js';

// The reference parser refuses these, and we accept them on purpose. docs/devfile.md lists the rules.
const TOLERATED = {
  'invalid/api-composite-command-mixed-case-id.yaml': /not a valid name/,
};

describe("the reference parser's verdicts", () => {
  it('covers the whole corpus', () => {
    expect(verdicts.length).toBeGreaterThan(200);
  });

  it.each(verdicts)('$path is $verdict', async ({ path, verdict, reason }) => {
    const problems = await problemsOf(corpusPath(path));
    const errors = problems.filter(({ severity }) => severity === 'error');
    for (const { position, hint } of problems) {
      expect(position.line).toBeGreaterThan(0);
      expect(hint).toBeTruthy();
    }
    if (path in TOLERATED) {
      expect(problems).toMatchObject([{ severity: 'warning', message: expect.stringMatching(TOLERATED[path]) }]);
    } else if (verdict === 'valid') {
      expect(errors).toEqual([]);
      const warnings = problems.filter(({ message }) => !message.includes('is given twice'));
      expect(warnings).toHaveLength(reason.includes('warning') ? 1 : 0);
    } else {
      expect(errors).not.toEqual([]);
    }
  });
});
