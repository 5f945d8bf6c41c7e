import { randomBytes } from 'node:crypto';
import type { WebSocket } from 'ws';
import { RequestError } from './errors.js';

const KEPT_NOTIFICATIONS = 2_000;
const KEPT_CHARACTERS = 2 * 1024 * 1024;
const MAX_UNSENT_BYTES = 256 * 1024;
const ABSENCE_LIMIT_MS = 10 * 60_000;
const MAX_ABSENT_CLIENTS = 16;
const TAKEN_OVER = 4000;

export function notification(method: string, params: object): string {
  return JSON.stringify({ jsonrpc: '2.0', method, params });
}

/** One editor or script, across its connections. Notifying it never waits: what it cannot take is kept, up to a limit. */
export class Client {
  readonly id = randomBytes(24).toString('base64url');
  /** Whether it knows its id, and so may come back. */
  identified = false;
  /** Whether it receives every event of the session. */
  subscribed = false;
  socket?: WebSocket;
  private readonly forgetting = new AbortController();
  private readonly kept: string[] = [];
  private keptCharacters = 0;
  /** Sequence numbers: of the newest notification, the last that was sent, and the last known to have arrived. */
  private newest = 0;
  private sent = 0;
  private confirmed = 0;
  private asking = false;

  /** Fires when it has gone for good. */
  get forgotten(): AbortSignal {
    return this.forgetting.signal;
  }

  notify(method: string, params: object): void {
    const text = notification(method, { sequence: ++this.newest, ...params });
    this.kept.push(text);
    this.keptCharacters += text.length;
    this.flush();
    while (this.kept.length > KEPT_NOTIFICATIONS || this.keptCharacters > KEPT_CHARACTERS) {
      this.keptCharacters -= this.kept.shift()?.length ?? 0;
    }
  }

  /** Goes on after the given notification, else after the last that is known to have arrived. */
  attach(socket: WebSocket, after = this.confirmed): void {
    if (this.socket !== socket) this.socket?.close(TAKEN_OVER, 'Another connection has taken this id.');
    this.socket = socket;
    this.sent = this.confirmed = Math.min(after, this.newest);
    this.asking = false;
    // The answer to the request that brought it back goes first.
    setImmediate(() => this.flush());
  }

  /** A pong shows that all that was sent before its ping has arrived. Writing to a socket shows nothing. */
  confirm(pong: Buffer): void {
    const sequence = Number(pong.toString());
    if (sequence > this.confirmed && sequence <= this.sent) this.confirmed = sequence;
    this.asking = false;
    this.flush();
  }

  forget(): void {
    this.forgetting.abort();
  }

  private flush(): void {
    const { socket } = this;
    if (!socket || socket.readyState !== socket.OPEN) return;
    const beforeOldest = this.newest - this.kept.length;
    while (this.sent < this.newest && socket.bufferedAmount < MAX_UNSENT_BYTES) {
      if (this.sent < beforeOldest) {
        socket.send(notification('notifications/dropped', { from: this.sent + 1, to: beforeOldest }));
        this.sent = beforeOldest;
      } else {
        socket.send(this.kept[this.sent++ - beforeOldest]!);
      }
    }
    if (this.asking || this.confirmed === this.newest) return;
    this.asking = true;
    socket.ping(String(this.sent));
  }
}

/** The clients that are connected, and those that may come back. */
export class Clients {
  private readonly byId = new Map<string, Client>();
  private readonly absent = new Map<Client, NodeJS.Timeout>();

  all(): Client[] {
    return [...this.byId.values()];
  }

  find(id: string): Client {
    const client = this.byId.get(id);
    if (client) return client;
    throw new RequestError('unknown', 'No client has this id, or it has been away too long.', {
      hint: 'Get a new one with websocketIdService/getId.',
    });
  }

  welcome(socket: WebSocket): Client {
    const client = new Client();
    this.byId.set(client.id, client);
    client.attach(socket);
    return client;
  }

  resume(client: Client, socket: WebSocket, after?: number): void {
    clearTimeout(this.absent.get(client));
    this.absent.delete(client);
    client.attach(socket, after);
  }

  leave(client: Client, socket: WebSocket): void {
    if (client.socket !== socket) return;
    client.socket = undefined;
    if (!client.identified) return this.forget(client);
    this.absent.set(client, setTimeout(() => this.forget(client), ABSENCE_LIMIT_MS).unref());
    const [longestAway] = this.absent.keys();
    if (longestAway && this.absent.size > MAX_ABSENT_CLIENTS) this.forget(longestAway);
  }

  private forget(client: Client): void {
    clearTimeout(this.absent.get(client));
    this.absent.delete(client);
    this.byId.delete(client.id);
    client.forget();
  }
}
