import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import type { Sandbox } from '../../support/index.js';

const BED = process.env.TEST_CLUSTER_HOME ?? '/var/tmp/odo-test-cluster';
const WINE = join(import.meta.dirname, 'wine');
export const WINDOWS_NODE = [WINE, join(BED, 'windows/node.exe')];

/** Wine's drive Z: is this machine's root. */
export const windowsPath = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

/** From now on, the sandbox runs odo with Node's build for Windows. */
export function moveToWindows<Box extends Sandbox>(box: Box) {
  box.node = WINDOWS_NODE;
  Object.assign(box.env, {
    TEST_CLUSTER_HOME: BED,
    LC_ALL: 'C.UTF-8',
    // Wine sets USERPROFILE itself, to a folder that all tests share.
    CUSTOM_HOMEDIR: windowsPath(box.home),
    KUBECONFIG: windowsPath(box.kubeconfig),
  });
  return box;
}

/** Keeps Wine running for the tests of a file. */
export function useWine() {
  beforeAll(() => {
    if (!fs.existsSync(join(BED, 'windows/installed')))
      throw new Error('Run test/systems/install: Wine is not set up.');
    execFileSync(WINE, ['--start'], { stdio: 'ignore', env: { ...process.env, LC_ALL: 'C.UTF-8' } });
  });
  afterAll(() => void execFileSync(WINE, ['--stop'], { stdio: 'ignore' }));
}
