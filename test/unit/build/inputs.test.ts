import { expect, test } from 'vitest';
import { readCommonOptions, toBuildWords } from '../../../src/build/arguments.js';

test('build arguments are read in each spelling', () => {
  const args = ['--build-arg', 'A=1', '--build-arg B=x y', '--no-cache', 'C==', '--build-arg=D', '--build-arg=UNSET'];
  const words = toBuildWords([...args, '--target', 'final', '--secret', 'id=key', '--tls-verify=false']);
  expect(readCommonOptions(words, { D: 'inherited' })).toEqual({
    buildArgs: Object.entries({ A: '1', B: 'x y', C: '=', D: 'inherited' }).map(([name, value]) => ({ name, value })),
    labels: [],
    target: 'final',
    noCache: true,
    verifyTls: false,
    others: ['--secret'],
  });
});
