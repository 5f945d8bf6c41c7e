// Plain JavaScript, so that the benchmark can use it without a compiler.
import { randomInt } from 'node:crypto';
import * as fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';

const CLAIMS = join(tmpdir(), `odo-test-ports-${userInfo().uid}`);
const CLAIM_LIFETIME_MS = 30 * 60_000;

/**
 * A loopback port that is free and that no other test, in any process, is given. It lies below the range that
 * the system hands out, so an outgoing connection cannot take it meanwhile.
 */
export async function freePort() {
  fs.mkdirSync(CLAIMS, { recursive: true });
  for (;;) {
    const port = randomInt(10_000, 20_000);
    if (claim(port) && (await canListen(port))) return port;
  }
}

function claim(port) {
  const path = join(CLAIMS, String(port));
  const earlier = fs.statSync(path, { throwIfNoEntry: false });
  if (earlier && Date.now() - earlier.mtimeMs > CLAIM_LIFETIME_MS) fs.rmSync(path, { force: true });
  try {
    fs.writeFileSync(path, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if (error.code === 'EEXIST') return false;
    throw error;
  }
}

function canListen(port) {
  return new Promise((resolve) => {
    const server = net.createServer().once('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
}

/** The body of a 2xx answer, over a connection of its own. Anything else rejects. */
export function httpGet(url, { timeout = 10_000, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const signal = AbortSignal.timeout(timeout);
    const request = http.get(url, { agent: false, signal, ...options }, (response) => {
      bodyOf(response, url).then(resolve, reject);
    });
    request.on('error', reject);
  });
}

export async function bodyOf(response, what) {
  const body = Buffer.concat(await response.toArray()).toString();
  if (response.statusCode >= 300) throw new Error(`${what} answered ${response.statusCode}: ${body}`);
  return body;
}
