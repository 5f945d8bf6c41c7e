import { setMaxListeners } from 'node:events';
import { Agent, type ClientRequest } from 'node:http';
import { Agent as HttpsAgent, type AgentOptions, type RequestOptions } from 'node:https';
import { isIP } from 'node:net';
import {
  checkServerIdentity,
  createSecureContext,
  TLSSocket,
  type ConnectionOptions,
  type SecureContext,
} from 'node:tls';
import { messageOf, UserError } from '../base/errors.js';
import { isLoopback } from '../base/http.js';
import { certificatesIn, systemAuthorities } from '../base/system-trust.js';
import { readPem, type Credentials } from './credentials.js';
import type { ClusterEntry } from './kubeconfig-entries.js';
import { ReadLimiter } from './read-limiter.js';
import { bareHostname, proxyAgent, proxyFor } from './proxy.js';

// Load balancers silently drop idle connections, some after 30 seconds.
const POOL = { keepAlive: true, keepAliveMsecs: 10_000, timeout: 20_000, noDelay: true, maxFreeSockets: 10 };

/** Passes each new connection to the read limiter, which uses it to estimate latency. */
class MeasuringAgent extends HttpsAgent {
  constructor(
    options: AgentOptions,
    private readonly readLimiter: ReadLimiter,
  ) {
    super(options);
  }

  override createConnection(options: RequestOptions): TLSSocket {
    const socket = super.createConnection(options) as TLSSocket;
    this.readLimiter.measure(socket);
    return socket.setNoDelay(true);
  }
}

/** The connections to one server, made with one client certificate. */
export class Transport {
  readonly url: URL;
  /** The server's address for messages, including its proxy but no password. */
  readonly place: string;
  readonly readLimiter = new ReadLimiter();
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

  /** Whether a secret may be sent: the connection uses HTTPS, or never leaves this machine. */
  get isPrivate(): boolean {
    return this.url.protocol === 'https:' || (isLoopback(this.url) && (!this.proxy || isLoopback(this.proxy)));
  }

  optionsFor(credentials: Credentials): Promise<RequestOptions> {
    if (!this.pool || this.pool.cert !== credentials.cert) {
      this.dropIdleConnections();
      this.pool = { cert: credentials.cert, options: this.makePool(credentials) };
    }
    return this.pool.options;
  }

  /** When one connection is found dead, the idle ones in the pool are probably dead too. */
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
    const { tlsServerName, skipTLSVerify } = this.cluster;
    const name = tlsServerName || bareHostname(this.url);
    const tls: ConnectionOptions = {
      ...(skipTLSVerify && { rejectUnauthorized: false }),
      ...(!isIP(name) && { servername: name }),
      // The name to verify may differ from the address that is dialled, and a proxy tunnel hides that address from TLS.
      checkServerIdentity: (_host, certificate) => checkServerIdentity(name, certificate),
    };
    const secure = this.url.protocol === 'https:';
    if (this.proxy) {
      // kubectl checks an HTTPS proxy against the cluster's authority, if one is named.
      const trust = this.proxy.protocol === 'https:' && {
        secureContext: this.secureContext({}, this.authorities(true)),
      };
      const agent = await proxyAgent(this.proxy, { ...POOL, ...trust, signal: this.closed });
      return { ...(secure && { ...tls, secureContext: this.serverContext(credentials) }), agent };
    }
    if (!secure) return { agent: new Agent(POOL) };
    const secureContext = this.serverContext(credentials);
    return { agent: new MeasuringAgent({ ...POOL, ...tls, secureContext }, this.readLimiter) };
  }

  /** The authority that the kubeconfig names, or else those of the system. */
  private authorities(withSystem = this.cluster.alsoTrustsSystem): string[] {
    const { caData, caFile } = this.cluster;
    const pem = readPem(caData, caFile, 'certificate authority');
    if (!pem) return systemAuthorities();
    const named = certificatesIn(pem);
    if (named.length > 0) return withSystem ? [...named, ...systemAuthorities()] : named;
    throw new UserError(`The certificate authority for ${this.url.origin} holds no certificate.`, {
      hint: caData ? 'Its data must be a PEM file, encoded in base64.' : `${caFile} must be in PEM format.`,
    });
  }

  private serverContext(credentials: Credentials): SecureContext {
    // An empty list avoids loading the system's authorities when verification is off.
    return this.secureContext(credentials, this.cluster.skipTLSVerify ? [] : this.authorities());
  }

  private secureContext({ cert, key }: Credentials, ca: string[]): SecureContext {
    try {
      // As in kubectl, a trusted certificate ends the chain even if it is not a root.
      return createSecureContext({ ca, cert, key, allowPartialTrustChain: true });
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

/** Calls `fail` if a proxy refuses the tunnel, or if connecting or waiting for the response headers times out. */
export function superviseRequest(request: ClientRequest, limits: Deadlines, fail: (error: Error) => void): void {
  let timer: NodeJS.Timeout | undefined;
  const allow = (limitMs: number, what: string): void => {
    clearTimeout(timer);
    const own = setTimeout(() => {
      // If this process was blocked, the response may already have arrived, so process pending I/O before failing.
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
    if (socket instanceof TLSSocket && !socket.getFinished()) socket.once('secureConnect', connected);
    else if (socket.connecting) socket.once('connect', connected);
    else connected();
  });
  // The proxy's refusal would otherwise be taken for the server's.
  request.once('proxyConnect', ({ statusCode }: { statusCode: number }) => {
    if (statusCode === 407) fail(new Error('the proxy requires a user name and password (407)'));
    else if (statusCode !== 200) fail(new Error(`the proxy refused the tunnel (${statusCode})`));
  });
  for (const event of ['response', 'upgrade', 'close']) {
    // Listening for `upgrade` has no effect on a request that did not ask for one.
    request.prependOnceListener(event, stop);
  }
}
