/** Serves the dashboard's files. They hold nothing of the session, so they need no token. */
import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { RequestError } from './errors.js';

const FILES = new Map([
  ['/', ['index.html', 'text/html']],
  ['/dashboard.js', ['dashboard.js', 'text/javascript']],
  ['/dashboard.css', ['dashboard.css', 'text/css']],
  ['/icon.svg', ['icon.svg', 'image/svg+xml']],
]);

function headersFor(host: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    // Before version 15.4, Safari's 'self' leaves out WebSockets.
    `connect-src 'self' ws://${host}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ];
  return {
    'Content-Security-Policy': policy.join('; '),
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
    'X-Frame-Options': 'DENY',
    // The next session on this port may be another release's.
    'Cache-Control': 'no-store',
  };
}

export function isPagePath(path: string): boolean {
  return FILES.has(path);
}

/** Call it only for a request whose Host has been checked. */
export async function servePage(path: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.setHeader('Allow', 'GET, HEAD');
    throw new RequestError('wrong-method', `${path} takes GET and HEAD.`);
  }
  const [name = '', type] = FILES.get(path) ?? [];
  const content = await readFile(join(__dirname, 'dashboard', name));
  response.writeHead(200, { ...headersFor(request.headers.host ?? ''), 'Content-Type': `${type}; charset=utf-8` });
  response.end(content);
}
