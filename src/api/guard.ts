import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { RequestError } from './errors.js';

/** A browser's WebSocket cannot set Authorization, so it offers the token as a subprotocol that begins with this. */
export const TOKEN_PROTOCOL = 'odo.token.';

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

function givenToken({ headers }: IncomingMessage): string {
  const protocols = headers['sec-websocket-protocol']?.split(/\s*,\s*/);
  const offered = protocols?.find((protocol) => protocol.startsWith(TOKEN_PROTOCOL))?.slice(TOKEN_PROTOCOL.length);
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? offered ?? '';
}

/** Keeps out other web pages, also under a rebound name. */
export function checkOrigin({ headers, socket }: IncomingMessage): void {
  const hosts = ['127.0.0.1', 'localhost'].map((name) => `${name}:${socket.localPort}`);
  if (!hosts.includes(headers.host?.toLowerCase() ?? '')) {
    throw new RequestError('forbidden', `The Host header must be ${hosts.join(' or ')}.`);
  }
  if (headers.origin !== undefined && !hosts.some((host) => headers.origin === `http://${host}`)) {
    throw new RequestError('forbidden', 'Requests from web pages are not served.');
  }
}

export function checkToken(request: IncomingMessage, token: string): void {
  if (isToken(givenToken(request), token)) return;
  throw new RequestError('unauthorized', 'The token is missing or wrong.', {
    hint: `Send "Authorization: Bearer TOKEN", with the content of .odo/api-token.${request.socket.localPort}.`,
  });
}
