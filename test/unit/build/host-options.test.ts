import { expect, test } from 'vitest';
import { optionRequests } from '../../../src/build/host-options.js';

test.each([
  [['--build-arg', 'A=b', 'C=d', '--target dev', '--no-cache', '--pull=always', '--network=none'], []],
  [['--build-arg', 'A=${PROJECT_SOURCE}/$UNSET', '--build-arg=UNSET'], []],
  [
    ['-v', '/a:/b', '-v/a:/b', '--volume=/a:/b'],
    ['-v /a:/b', '-v/a:/b', '--volume=/a:/b'],
  ],
  [
    ['--network host', '--secret', 'id=a,src=b', '--new-option'],
    ['--network host', '--secret id=a,src=b', '--new-option'],
  ],
  // A switch takes no value, and what looks like an option is never passed over as one.
  [['--no-cache', '/'], ['/']],
  [
    ['--label', '--ssh=default'],
    ['--label', '--ssh=default'],
  ],
  [['$UNSET--output=/a'], ['--output=/a']],
  [['--build-arg', 'TOKEN'], ['TOKEN']],
  [['--build-arg', '${UNSET}TOKEN'], ['TOKEN']],
  [['A=$TOKEN'], ['TOKEN']],
  [['$TOKEN'], ['${TOKEN}', 'TOKEN']],
])('%j asks for %j', (args, subjects) => {
  expect(optionRequests(args, { TOKEN: 'secret' }).map(({ subject }) => subject)).toEqual(subjects);
});
