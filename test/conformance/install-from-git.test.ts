import { pathToFileURL } from 'node:url';
import { test } from 'vitest';
import { createSandbox } from '../support/index.js';
import { copyCheckout, expectInstallToWork } from '../support/package.js';

// Not part of `npm test`, because it needs git, and npm installs all development dependencies to build the bundle.
test('the package runs when installed from a git URL', async () => {
  const box = await createSandbox({ platform: 'local' });
  const cwd = copyCheckout(box);
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [['init'], ['add', '--all'], [...author, 'commit', '--message', 'All']]) {
    await box.spawn(['git', ...args], { cwd }).succeeded();
  }
  await expectInstallToWork(box, `git+${pathToFileURL(cwd)}`);
});
