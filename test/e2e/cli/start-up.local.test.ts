import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, useSandbox } from '../../support/index.js';

const box = useSandbox();
// The launcher and Node's own loader both read a chunk through this function.
const PROBE = `const fs = require('fs');
const read = fs.readFileSync;
fs.readFileSync = (path, ...rest) => {
  if (String(path).endsWith('.cjs')) console.error('chunk', path);
  return read(path, ...rest);
};`;
const IN_KUBERNETES_CLIENT = '].cluster.server is missing';

async function loadsClient(words: string) {
  box.write({ '../probe.cjs': PROBE });
  const { stderr } = await box.spawn([process.execPath, '-r', '../probe.cjs', CLI, ...words.split(' ')]).exited;
  const chunks = [...stderr.matchAll(/^chunk (.*)$/gm)].map(([, path]) => readFileSync(path, 'utf8'));
  return chunks.some((chunk) => chunk.includes(IN_KUBERNETES_CLIENT));
}

test('only a command that needs a cluster loads the Kubernetes client', async () => {
  await box.writeApp();
  expect(await loadsClient('project get')).toBe(true);
  for (const words of ['--help', 'push --help', 'version --client', 'preference view', 'validate', 'config view']) {
    expect(await loadsClient(words), words).toBe(false);
  }
});
