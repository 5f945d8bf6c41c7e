import { once } from 'node:events';
import { Agent, type AgentOptions } from 'node:https';
import type { Duplex } from 'node:stream';
import { connect, type ConnectionOptions, type SecureContext, type TLSSocket } from 'node:tls';
import type { KnownCertificates } from './known-certificates.js';

export interface Trust {
  /** With the client's certificate and the authority. Made only when a certificate is not recognised. */
  full(): SecureContext;
  /** With the client's certificate alone. */
  bare: SecureContext;
  known?: KnownCertificates;
}

/** Makes direct TLS connections, and hands none over before the server has been identified. */
export class SecureAgent extends Agent {
  /** Only ever that of a connection whose server was identified. */
  private session?: Buffer;
  private context?: SecureContext;

  constructor(
    options: AgentOptions,
    private readonly trust: Trust,
    private readonly hooks: { closed: AbortSignal; onDial: (socket: TLSSocket) => void },
  ) {
    super(options);
  }

  override createConnection(options: object, done?: (error: Error | null, socket: Duplex) => void): undefined {
    this.establish(options).then(
      (socket) => done?.(null, socket),
      (error: Error) => {
        this.session = undefined;
        done?.(error, undefined as never);
      },
    );
  }

  private async establish(options: ConnectionOptions): Promise<TLSSocket> {
    const { known, bare } = this.trust;
    if (!this.context && known && !known.isEmpty) {
      const socket = await this.handshake({ ...options, secureContext: bare, rejectUnauthorized: false });
      // The handshake has proved that the server holds the key of this certificate, or the secret of our session.
      if (socket.isSessionReused() || known.has(socket.getPeerX509Certificate())) {
        // A session keeps its verdict, so one that was made without the authority is of no use with it.
        return socket.on('session', (session) => !this.context && (this.session = session));
      }
      socket.destroy();
    }
    if (!this.context) this.session = undefined;
    this.context ??= this.trust.full();
    const socket = await this.handshake({ ...options, secureContext: this.context });
    const certificate = known && socket.authorized && !socket.isSessionReused() && socket.getPeerX509Certificate();
    if (certificate) known.add(certificate);
    return socket.on('session', (session) => (this.session = session));
  }

  private async handshake(options: ConnectionOptions): Promise<TLSSocket> {
    const socket = connect({ ...options, session: this.session }).setNoDelay(true);
    const giveUp = (): void => void socket.destroy(new Error('the TLS handshake did not finish'));
    socket.on('timeout', giveUp);
    this.hooks.onDial(socket);
    try {
      await once(socket, 'secureConnect', { signal: this.hooks.closed });
      return socket.off('timeout', giveUp);
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }
}
