import { get as getHttp } from 'node:http';
import { get as getHttps } from 'node:https';

const PROBE_TIMEOUT_MS = 3000;

/** Whether anything answers HTTP there, with any status. */
export function answersHttp(address: string, signal: AbortSignal): Promise<boolean> {
  const url = address.replace(/^ws/, 'http');
  if (!/^https?:/.test(url) || !URL.canParse(url)) return Promise.resolve(false);
  return new Promise((resolve) => {
    // The certificate is often odo's own, self-signed one; nothing is sent, and nothing of the answer is used.
    const options = { agent: false, rejectUnauthorized: false, timeout: PROBE_TIMEOUT_MS, signal };
    const request = (url.startsWith('https:') ? getHttps : getHttp)(url, options, () => {
      resolve(true);
      request.destroy();
    });
    request.on('timeout', () => request.destroy()).on('error', () => resolve(false));
  });
}
