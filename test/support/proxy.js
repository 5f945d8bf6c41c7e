// Plain JavaScript, so that the benchmark can use it without a compiler.
import { once } from 'node:events';
import net from 'node:net';

/** The way from a home to a remote cluster. */
export const HOME_LINK = { delayMs: 50, upMbitPerSecond: 20, downMbitPerSecond: 100 };
export const DIRECT_LINK = { delayMs: 0, upMbitPerSecond: Infinity, downMbitPerSecond: Infinity };

/** The most that is delivered at once on a limited link: one TLS record. */
const PIECE_BYTES = 16 * 1024;
/** A sender is held back while the link needs more than this for what it has taken already. */
const BACKLOG_MS = 20;

/** One direction of the link, which all connections share. What enters it leaves it in the same order. */
class Wire {
  #freeAt = 0;
  #inFlight = [];

  /** @param settings gives the present `{ delayMs, mbitPerSecond }` */
  constructor(settings) {
    this.settings = settings;
  }

  get backlogMs() {
    return this.#freeAt - performance.now();
  }

  /** Calls `deliver` with each piece of the chunk as it arrives at the other end. */
  send(chunk, deliver) {
    const { mbitPerSecond } = this.settings();
    const pieceBytes = mbitPerSecond === Infinity ? chunk.length : PIECE_BYTES;
    for (let start = 0; start < chunk.length; start += pieceBytes) {
      const piece = chunk.subarray(start, start + pieceBytes);
      this.#freeAt = Math.max(this.#freeAt, performance.now()) + (piece.length * 8) / (mbitPerSecond * 1000);
      this.signal(() => deliver(piece));
    }
  }

  /** Calls `arrive` when something of no size, sent now, reaches the other end. */
  signal(arrive) {
    const at = Math.max(this.#freeAt, performance.now()) + this.settings().delayMs / 2;
    if (this.#inFlight.push({ at, arrive }) === 1) this.#deliverDue();
  }

  #deliverDue() {
    while (this.#inFlight.length > 0) {
      const waitMs = this.#inFlight[0].at - performance.now();
      if (waitMs > 0) return void setTimeout(() => this.#deliverDue(), waitMs).unref();
      this.#inFlight.shift().arrive();
    }
  }
}

/**
 * A TCP proxy on loopback that can be made slow, or to misbehave. `delayMs` is added to each round trip, and a new
 * connection costs one. All connections share the bandwidth. The link's three settings may be changed at any time.
 */
export async function startProxy({ host = '127.0.0.1', port, ...link }) {
  const pairs = new Set();
  const up = new Wire(() => ({ delayMs: proxy.delayMs, mbitPerSecond: proxy.upMbitPerSecond }));
  const down = new Wire(() => ({ delayMs: proxy.delayMs, mbitPerSecond: proxy.downMbitPerSecond }));
  let bytesUntilCut = Infinity;

  const server = net.createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    if (proxy.refusing) return client.resetAndDestroy();
    const pair = { client, upstream: net.connect({ host, port, allowHalfOpen: true, noDelay: true }), silent: false };
    proxy.connections++;
    pairs.add(pair);
    client.on('close', () => pairs.delete(pair));
    const resumes = [
      relay(pair, client, pair.upstream, up, takeFromClient),
      relay(pair, pair.upstream, client, down, takeFromTarget),
    ];
    // TCP's handshake.
    up.signal(() => down.signal(() => resumes.forEach((resume) => resume())));
  });

  function takeFromClient(chunk) {
    const passed = chunk.subarray(0, Math.min(bytesUntilCut, chunk.length));
    proxy.bytesSent += passed.length;
    bytesUntilCut -= passed.length;
    if (bytesUntilCut === 0) {
      bytesUntilCut = Infinity;
      proxy.silence();
      setImmediate(proxy.cut);
    }
    return passed;
  }

  function takeFromTarget(chunk) {
    proxy.bytesReceived += chunk.length;
    return chunk;
  }

  /** Starts paused, and returns the function that starts it. */
  function relay(pair, from, to, wire, take) {
    const unlessSilent = (action) => (piece) => pair.silent || action(piece);
    const resume = () => to.writableNeedDrain || from.resume();
    const deliver = unlessSilent((piece) => to.destroyed || to.write(take(piece)) || from.pause());
    from.pause().on('data', (chunk) => {
      if (pair.silent) return;
      wire.send(chunk, deliver);
      if (wire.backlogMs <= BACKLOG_MS) return;
      from.pause();
      setTimeout(resume, wire.backlogMs - BACKLOG_MS).unref();
    });
    to.on('drain', resume);
    from.on('end', () => wire.signal(unlessSilent(() => to.end())));
    from.on('error', () => wire.signal(unlessSilent(() => to.destroy())));
    return resume;
  }

  const proxy = {
    port: 0,
    ...DIRECT_LINK,
    ...link,
    /** While true, new connections are reset. */
    refusing: false,
    connections: 0,
    /** From clients to the target, counted as they arrive. */
    bytesSent: 0,
    /** From the target to clients. */
    bytesReceived: 0,
    /** Drops every open connection. */
    cut() {
      for (const { client, upstream } of pairs) {
        client.destroy();
        upstream.destroy();
      }
    },
    /** Drops every open connection once clients have sent this many more bytes. */
    cutAfter(bytes) {
      bytesUntilCut = bytes;
    },
    /** The open connections stay open and carry nothing more. New ones work. */
    silence() {
      for (const pair of pairs) pair.silent = true;
    },
    /** The bytes that clients send while `work` runs. */
    async bytesSentBy(work) {
      const before = proxy.bytesSent;
      await work();
      return proxy.bytesSent - before;
    },
    async close() {
      proxy.cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.port = server.address().port;
  return proxy;
}
