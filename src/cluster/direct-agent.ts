import { Agent, type AgentOptions, type RequestOptions } from 'node:https';
import type { TLSSocket } from 'node:tls';
import type { ReadLimiter } from './read-limiter.js';

/** Short enough that the server has not closed the connection meanwhile. */
const AHEAD_LIFETIME_MS = 5000;

/** The HTTPS connections to one server, with no proxy. The read limiter estimates the latency from each. */
export class DirectAgent extends Agent {
  private ahead?: TLSSocket;

  constructor(
    options: AgentOptions,
    private readonly readLimiter: ReadLimiter,
  ) {
    super(options);
  }

  /** Opens the connection that the next request will need. If that fails, the request tries again and tells why. */
  connectAhead(host: string, port: number): void {
    const socket = (this.ahead ??= this.connect({ ...this.options, host, port }));
    socket.on('error', () => undefined);
    setTimeout(() => this.ahead === socket && socket.destroy(), AHEAD_LIFETIME_MS).unref();
  }

  override createConnection(options: RequestOptions): TLSSocket {
    const { ahead } = this;
    this.ahead = undefined;
    return ahead?.writable ? ahead : this.connect(options);
  }

  override destroy(): void {
    this.ahead?.destroy();
    super.destroy();
  }

  private connect(options: RequestOptions): TLSSocket {
    const socket = super.createConnection(options) as TLSSocket;
    this.readLimiter.measure(socket);
    return socket.setNoDelay(true);
  }
}
