import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'vitest';
import { freePort } from './network.js';
import { ROOT } from './project.js';
import type { Sandbox } from './sandbox.js';

/** A copy of the sources. Packing builds `dist/` anew, which must not happen under the other tests' feet. */
export function copyCheckout(box: Sandbox) {
  const copy = join(box.root, 'checkout');
  const leftOut = ['.git', '.cache', 'node_modules', 'dist'].map((name) => join(ROOT, name));
  fs.cpSync(ROOT, copy, { recursive: true, filter: (path) => !leftOut.includes(path) });
  return copy;
}

// Asking npm starts it, which is slow. `npm test` has already put its settings in the environment.
const setting = (name: string) =>
  (process.env[`npm_config_${name}`] ??= execFileSync('npm', ['config', 'get', name], { cwd: ROOT }).toString().trim());

/** Runs npm offline: what it needs is in the cache that `npm ci` has filled. */
export function npm(box: Sandbox, args: string[], cwd: string) {
  // The tools that `npm test` puts on the path would hide that the package lacks them.
  const PATH = process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter);
  const env = { PATH, npm_config_cache: setting('cache'), npm_config_registry: setting('registry') };
  const quiet = ['--offline', '--no-audit', '--no-fund', '--no-update-notifier'];
  return box.spawn(['npm', ...args, ...quiet], { cwd, env, stdin: '' }).succeeded();
}

export const npmGlobal = (box: Sandbox, ...args: string[]) =>
  npm(box, [...args, '--global', '--prefix', join(box.root, 'prefix')], box.root);

/** Installs the package as a user would, removes its sources, and has the installed `odo` serve a request. */
export async function expectInstallToWork(box: Sandbox, source: string) {
  const prefix = join(box.root, 'prefix');
  await npmGlobal(box, 'install', source);
  fs.rmSync(join(box.root, 'checkout'), { recursive: true, force: true });
  const odo = (...args) => box.spawn([join(prefix, 'bin/odo'), ...args], { stdin: '' }).succeeded();
  await odo('create', 'nodejs', box.name, '--starter', '--port', String(await freePort()));
  await odo('push');
  await expect.poll(() => box.get(), { timeout: 60_000 }).toContain('Hello from Node.js!');
}
