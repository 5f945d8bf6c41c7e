import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { RequestError } from './errors.js';

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Why a request may not be served, if it may not. Host and Origin keep out web pages, also under a rebound name. */
export function refusalOf({ headers, socket }: IncomingMessage, token: string): RequestError | undefined {
  const hosts = ['127.0.0.1', 'localhost'].map((name) => `${name}:${socket.localPort}`);
  if (!hosts.includes(headers.host?.toLowerCase() ?? '')) {
    return new RequestError('forbidden', `The Host header must be ${hosts.join(' or ')}.`);
  }
  if (headers.origin !== undefined && !hosts.some((host) => headers.origin === `http://${host}`)) {
    return new RequestError('forbidden', 'Requests from web pages are not served.');
  }
  if (isToken(/^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '', token)) return undefined;
  return new RequestError('unauthorized', 'The token is missing or wrong.', {
    hint: `Send "Authorization: Bearer TOKEN", with the content of .odo/api-token.${socket.localPort}.`,
  });
}
