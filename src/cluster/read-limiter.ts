import type { EventEmitter } from 'node:events';

const MAX_CONCURRENT_READS = 2;
const LONGEST_WAIT_MS = 60;
const LOW_LATENCY_CONNECT_MS = 5;
const LOW_LATENCY_HANDSHAKE_MS = 20;

/**
 * Limits a burst of reads to two connections when latency is low, because a TLS handshake then costs as much as several
 * requests. When latency is high, queueing costs more, so every read gets its own connection immediately.
 */
export class ReadLimiter {
  private running = 0;
  private highLatency = false;
  private readonly waiting: (() => void)[] = [];
  private timer?: NodeJS.Timeout;

  async run<T>(read: () => Promise<T>): Promise<T> {
    if (this.highLatency || this.running < MAX_CONCURRENT_READS) this.running++;
    else await this.turn();
    try {
      return await read();
    } finally {
      this.running--;
      this.admit(MAX_CONCURRENT_READS - this.running);
    }
  }

  /** Estimates latency from a new socket. A tunnel on this machine connects at once, so the handshake counts too. */
  measure(socket: EventEmitter): void {
    this.expect(socket, 'connect', LOW_LATENCY_CONNECT_MS);
    socket.once('connect', () => this.expect(socket, 'secureConnect', LOW_LATENCY_HANDSHAKE_MS));
  }

  private expect(socket: EventEmitter, event: string, withinMs: number): void {
    let hasHappened = false;
    socket.once(event, () => (hasHappened = true));
    const judge = (): void => {
      this.highLatency ||= !hasHappened;
      if (this.highLatency) this.admit(Infinity);
    };
    // The extra event loop turn processes what has arrived while this process was busy.
    setTimeout(() => setImmediate(judge), withinMs).unref();
  }

  private turn(): Promise<void> {
    this.timer ??= setTimeout(() => this.admit(Infinity), LONGEST_WAIT_MS);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private admit(count: number): void {
    for (const start of this.waiting.splice(0, count)) {
      this.running++;
      start();
    }
    if (this.waiting.length > 0) return;
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
