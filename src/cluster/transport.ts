import { setMaxListeners } from 'node:events';
import { Agent, type ClientRequest } from 'node:http';
import { Agent as SecureAgent, type RequestOptions } from 'node:https';
import { isIP } from 'node:net';
import { checkServerIdentity, createSecureContext, type ConnectionOptions, type SecureContext } from 'node:tls';
import { messageOf, UserError } from '../base/errors.js';
import { readPem, type Credentials } from './credentials.js';
import type { ClusterEntry } from './kubeconfig.js';
import { bareHostname, proxyAgent, proxyFor } from './proxy.js';

// Load balancers forget idle connections without a word, some after half a minute.
const POOL = { keepAlive: true, keepAliveMsecs: 10_000, timeout: 20_000, noDelay: true, maxFreeSockets: 10 };

/** The connections to one server, made with one client certificate. */
export class Transport {
  readonly url: URL;
  /** The server for messages, with its proxy and without any password. */
  readonly place: string;
  private readonly proxy: URL | undefined;
  private readonly closing = new AbortController();
  private pool?: { cert?: string; options: Promise<RequestOptions & { agent: Agent }> };

  constructor(private readonly cluster: ClusterEntry) {
    this.url = new URL(cluster.server);
    this.proxy = proxyFor(this.url, cluster.proxyUrl);
    this.place = this.proxy ? `${this.url.origin} (through the proxy ${this.proxy.host})` : this.url.origin;
    setMaxListeners(0, this.closing.signal);
  }

  /** Fires when the transport is closed. */
  get closed(): AbortSignal {
    return this.closing.signal;
  }

  optionsFor(credentials: Credentials): Promise<RequestOptions> {
    if (!this.pool || this.pool.cert !== credentials.cert) {
      this.dropIdleConnections();
      this.pool = { cert: credentials.cert, options: this.makePool(credentials) };
    }
    return this.pool.options;
  }

  /** When one connection turns out to be dead, its idle neighbours are likely dead too. */
  dropIdleConnections(): void {
    this.withAgent((agent) => {
      for (const socket of Object.values(agent.freeSockets).flat()) socket?.destroy();
    });
  }

  close(): void {
    this.closing.abort();
    this.withAgent((agent) => agent.destroy());
  }

  private withAgent(use: (agent: Agent) => void): void {
    this.pool?.options.then(
      ({ agent }) => use(agent),
      () => undefined,
    );
  }

  private async makePool(credentials: Credentials): Promise<RequestOptions & { agent: Agent }> {
    const tls = this.url.protocol === 'https:' ? this.tlsOptions(credentials) : undefined;
    if (!this.proxy) return { agent: tls ? new SecureAgent({ ...POOL, ...tls }) : new Agent(POOL) };
    const name = this.cluster.tlsServerName || bareHostname(this.url);
    return {
      ...tls,
      // A tunnel hides the server's address from TLS, which would then check the certificate against the proxy's.
      checkServerIdentity: (_host, certificate) => checkServerIdentity(name, certificate),
      agent: await proxyAgent(this.proxy, { ...POOL, signal: this.closed }),
    };
  }

  private tlsOptions(credentials: Credentials): Pick<ConnectionOptions, 'secureContext' | 'rejectUnauthorized'> {
    const { tlsServerName, skipTLSVerify } = this.cluster;
    const name = tlsServerName || bareHostname(this.url);
    return {
      secureContext: this.secureContext(credentials),
      ...(skipTLSVerify && { rejectUnauthorized: false }),
      ...(!isIP(name) && { servername: name }),
      ...(tlsServerName &&
        isIP(name) && { checkServerIdentity: (_: string, peer: never) => checkServerIdentity(name, peer) }),
    };
  }

  /** Made once: parsing the keys again for every connection costs more than the handshake. */
  private secureContext({ cert, key }: Credentials): SecureContext {
    const ca = readPem(this.cluster.caData, this.cluster.caFile, 'certificate authority');
    try {
      // An empty list spares loading the system's authorities where none will be consulted.
      return createSecureContext({ ca: ca ?? (this.cluster.skipTLSVerify ? [] : undefined), cert, key });
    } catch (error) {
      throw new UserError(`The client certificate or key for ${this.url.origin} cannot be used: ${messageOf(error)}`, {
        hint: 'Get a new kubeconfig, or log in with `odo login`.',
      });
    }
  }
}

export interface Deadlines {
  connectMs: number;
  answerMs: number;
}

/** Calls `fail` when a proxy refuses, or the connection is late, or after it the head of the answer. */
export function superviseRequest(request: ClientRequest, limits: Deadlines, fail: (error: Error) => void): void {
  let timer: NodeJS.Timeout | undefined;
  const allow = (limitMs: number, what: string): void => {
    clearTimeout(timer);
    const own = setTimeout(() => {
      // If this process was the one held up, what it waits for is already there to be read.
      setImmediate(() => timer === own && fail(new Error(`no ${what} within ${limitMs / 1000} s`)));
    }, limitMs).unref();
    timer = own;
  };
  const stop = (): void => {
    clearTimeout(timer);
    timer = undefined;
  };
  allow(limits.connectMs, 'connection');
  request.once('socket', (socket) => {
    const connected = (): void => timer && allow(limits.answerMs, 'answer');
    if (request.reusedSocket) connected();
    else if ('encrypted' in socket) socket.once('secureConnect', connected);
    else if (socket.connecting) socket.once('connect', connected);
    else connected();
  });
  // The proxy's refusal would otherwise be taken for the server's.
  request.once('proxyConnect', ({ statusCode }: { statusCode: number }) => {
    if (statusCode === 407) fail(new Error('the proxy wants a user and password (407)'));
    else if (statusCode !== 200) fail(new Error(`the proxy refused the tunnel (${statusCode})`));
  });
  for (const event of ['response', 'upgrade', 'close']) {
    // A listener for `upgrade` changes nothing on a request that asked for none.
    request.prependOnceListener(event, stop);
  }
}
