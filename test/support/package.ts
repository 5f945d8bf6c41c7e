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

/** Runs npm offline: what it needs is in the cache that `npm ci` has filled. */
export function npm(box: Sandbox, args: string[], cwd: string) {
  const setting = (name) => execFileSync('npm', ['config', 'get', name], { cwd: ROOT }).toString().trim();
  // The tools that `npm test` puts on the path would hide that the package lacks them.
  const PATH = process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter);
  const env = { PATH, npm_config_cache: setting('cache'), npm_config_registry: setting('registry') };
  const quiet = ['--offline', '--no-audit', '--no-fund', '--no-update-notifier'];
  return box.spawn(['npm', ...args, ...quiet], { cwd, env, stdin: '' }).succeeded();
}

/** Installs the package as a user would, removes its sources, and has the installed `odo` serve a request. */
export async function expectInstallToWork(box: Sandbox, source: string) {
  const prefix = join(box.root, 'prefix');
  await npm(box, ['install', '--global', '--prefix', prefix, source], box.root);
  fs.rmSync(join(box.root, 'checkout'), { recursive: true });
  const odo = (...args) => box.spawn([join(prefix, 'bin/odo'), ...args], { stdin: '' }).succeeded();
  await odo('create', 'nodejs', box.name, '--starter', '--port', String(await freePort()));
  await odo('push');
  await expect.poll(() => box.get(), { timeout: 60_000 }).toContain('Hello from Node.js!');
}
