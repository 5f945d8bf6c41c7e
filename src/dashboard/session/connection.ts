import { JSONRPCClient } from 'json-rpc-2.0';
import type { Methods } from '../../api/contract.js';

const API_PATH = '/api/v1';
const SESSION_ENDED = 1001;
// The server answers a long poll within 20 seconds, so silence for longer means that the connection is dead.
const SILENCE_LIMIT_MS = 30_000;
const PROBE_LIMIT_MS = 5000;

/** One WebSocket to the control API. */
export class Connection {
  /** Whether the session has ended, or only the connection. */
  readonly closed: Promise<'ended' | 'lost'>;
  private readonly socket: WebSocket;
  private readonly rpc = new JSONRPCClient((request) => this.socket.send(JSON.stringify(request)));
  private silence?: number;
  private settle!: (how: 'ended' | 'lost') => void;

  constructor(token: string, onOpen: (connection: Connection) => void) {
    this.closed = new Promise((resolve) => (this.settle = resolve));
    this.socket = new WebSocket(`ws://${location.host}${API_PATH}/rpc`, ['odo', `odo.token.${token}`]);
    this.socket.onopen = () => onOpen(this);
    this.socket.onclose = ({ code }) => this.close(code === SESSION_ENDED ? 'ended' : 'lost');
    this.socket.onmessage = ({ data }: MessageEvent<string>) => {
      this.expectMessage();
      // It ignores notifications, which have no id.
      this.rpc.receive(JSON.parse(data) as Parameters<JSONRPCClient['receive']>[0]);
    };
    this.expectMessage();
  }

  async call<Name extends keyof Methods>(
    method: Name,
    params: Parameters<Methods[Name]>[0],
  ): Promise<ReturnType<Methods[Name]>> {
    return (await this.rpc.request(method, params)) as ReturnType<Methods[Name]>;
  }

  close(how: 'ended' | 'lost' = 'lost'): void {
    clearTimeout(this.silence);
    this.settle(how);
    this.socket.close();
    this.rpc.rejectAllPendingRequests('The connection to odo was lost.');
  }

  private expectMessage(): void {
    clearTimeout(this.silence);
    this.silence = setTimeout(() => this.close(), SILENCE_LIMIT_MS);
  }
}

/** A browser does not say why a WebSocket's handshake failed, so this asks over REST. */
export async function isRefused(token: string): Promise<boolean> {
  const request = { headers: { Authorization: `Bearer ${token}` }, signal: AbortSignal.timeout(PROBE_LIMIT_MS) };
  const response = await fetch(`${API_PATH}/instance`, request).catch(() => undefined);
  return response?.status === 401;
}
