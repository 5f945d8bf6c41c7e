import { messageOf } from '../../base/errors.js';
import { trace } from '../../base/trace.js';
import type { Api } from '../../cluster/api.js';
import { openSocket, type ClusterSocket } from '../../cluster/socket.js';

/** A browser opens this many connections to a host at once. */
const MOST_SPARES = 6;
const OPENED_PER_CONNECTION = 2;
const UNUSED_LIFETIME_MS = 10 * 60_000;
const PAUSE_AFTER_FAILURE_MS = 60_000;

/**
 * Port-forward streams to one pod that are opened ahead of need. They speak SPDY, in which the port is named later, so
 * the application sees no connection until one is used. Each is used once: SPDY could carry several connections, but
 * the kubelet has no flow control, so one that is not being read would stall the others.
 */
export class SpareTunnels {
  private readonly ready = new Set<ClusterSocket>();
  private opening = 0;
  private failedAt = -Infinity;

  constructor(
    private readonly api: Api,
    private readonly podPath: string,
  ) {}

  /** Returns a spare if one is ready, and opens more for the connections to come. */
  take(): ClusterSocket | undefined {
    const [spare] = this.ready;
    if (spare) this.ready.delete(spare);
    if (performance.now() - this.failedAt >= PAUSE_AFTER_FAILURE_MS) {
      const wanted = Math.min(OPENED_PER_CONNECTION, MOST_SPARES - this.ready.size - this.opening);
      for (let count = 0; count < wanted; count++) void this.open();
    }
    return spare;
  }

  private async open(): Promise<void> {
    this.opening++;
    try {
      const request = { path: `${this.podPath}/portforward`, query: {}, protocols: ['SPDY/3.1+portforward.k8s.io'] };
      this.keep(await openSocket(this.api, request));
    } catch (error) {
      // Servers before Kubernetes 1.31 refuse the protocol. A connection that finds no spare reports its own failure.
      trace(`no spare tunnel: ${messageOf(error)}`);
      this.failedAt = performance.now();
    } finally {
      this.opening--;
    }
  }

  private keep(socket: ClusterSocket): void {
    this.ready.add(socket);
    setTimeout(() => this.ready.has(socket) && socket.close(), UNUSED_LIFETIME_MS).unref();
    socket.start({ onMessage: () => undefined, onEnd: () => this.ready.delete(socket) });
  }
}
