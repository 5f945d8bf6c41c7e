/** Many stacks say `protocol: https`, meaning their URL on a cluster, and serve plain HTTP. Only the app can tell. */
import type { Duplex } from 'node:stream';

const ANSWER_TIMEOUT_MS = 2000;

function claimsTls(protocol: string | undefined): protocol is 'https' | 'wss' {
  return protocol === 'https' || protocol === 'wss';
}

/** Ends with `undefined` when the connection fails, closes or stays silent. */
async function ask<T>(
  connect: () => Promise<Duplex>,
  talk: (stream: Duplex, answer: (value?: T) => void) => void,
): Promise<T | undefined> {
  const stream = await connect().catch(() => undefined);
  if (!stream) return undefined;
  let timer: NodeJS.Timeout | undefined;
  return new Promise<T | undefined>((resolve) => {
    const giveUp = (): void => resolve(undefined);
    timer = setTimeout(giveUp, ANSWER_TIMEOUT_MS);
    stream.on('error', giveUp).on('end', giveUp).on('close', giveUp);
    talk(stream, resolve);
  }).finally(() => {
    clearTimeout(timer);
    stream.destroy();
  });
}

function plainStatus(connect: () => Promise<Duplex>): Promise<string | undefined> {
  return ask<string>(connect, (stream, answer) => {
    stream.once('data', (data: Buffer) => answer(/^HTTP\/1\.\d (\d+)/.exec(data.toString('latin1', 0, 16))?.[1]));
    stream.write('HEAD / HTTP/1.1\r\nHost: localhost\r\nUser-Agent: odo\r\nConnection: close\r\n\r\n');
  });
}

async function speaksTls(connect: () => Promise<Duplex>): Promise<boolean | undefined> {
  const tls = await import('node:tls');
  return ask<boolean>(connect, (socket, answer) => {
    // Nothing is sent over the connection, so the certificate does not matter.
    tls
      .connect({ socket, servername: 'localhost', rejectUnauthorized: false }, () => answer(true))
      .on('error', ({ code = '' }: NodeJS.ErrnoException) => answer(code.includes('ALERT') || undefined));
  });
}

/** The protocol that opens the port: the declared one, or its plain form. `undefined` while nothing answers. */
export async function servedProtocol<T extends string | undefined>(
  declared: T,
  connect: () => Promise<Duplex>,
): Promise<T | 'http' | 'ws' | undefined> {
  if (!claimsTls(declared)) return declared;
  const plain = declared === 'https' ? 'http' : 'ws';
  // HTTP goes first, because a handshake makes a plain server log an error. Some TLS servers answer it with 400.
  const status = await plainStatus(connect);
  if (status && status !== '400') return plain;
  if (await speaksTls(connect)) return declared;
  return status ? plain : undefined;
}
