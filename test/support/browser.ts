import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
];

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const found = process.env.TEST_CHROMIUM ?? candidates.find((path) => fs.existsSync(path));
  if (!found) throw new Error('There is no chromium on PATH. Install it, or name the program in TEST_CHROMIUM.');
  return found;
}

/** Starts a Chromium that resolves no name. `detours` maps a `host:port` to the one that it connects to instead. */
export function launchBrowser(detours: Record<string, string> = {}) {
  const rules = [...Object.entries(detours).map(([from, to]) => `MAP ${from} ${to}`), 'MAP * ~NOTFOUND'];
  const args = [...OFFLINE, `--host-resolver-rules=${rules.join(', ')}, EXCLUDE 127.0.0.1`];
  return chromium.launch({ executablePath: findChromium(), args });
}
