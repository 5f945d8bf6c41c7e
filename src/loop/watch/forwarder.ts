import type { Duplex } from 'node:stream';
import { Backoff } from '../../base/backoff.js';
import { ConnectionError, messageOf } from '../../base/errors.js';
import { warn, type Context } from '../../base/context.js';
import type { ForwardedPort } from '../../base/events.js';
import { preferredPortOf } from '../../devfile/local-port.js';
import { servedProtocol } from '../../objects/served-protocol.js';
import type { ConnectOptions } from '../../platform/platform.js';
import type { Containers } from '../containers.js';
import { forward, type Forward } from './forward.js';
import { endpointUrl, listenAddress, LOCALHOST, usesLocalhost, type PortOptions, type WantedPort } from './ports.js';

/** odo 3's range. */
const [FIRST_PORT, LAST_PORT] = [20001, 30001];

const [FIRST_PROBE_MS, LONGEST_PROBE_MS] = [250, 3000];

interface OpenPort extends Forward {
  wanted: WantedPort;
  /** The protocol that the app has answered with. */
  served?: WantedPort['protocol'];
  /** The link that was last announced. */
  announced?: string;
  nextProbe?: NodeJS.Timeout;
}

const keyOf = ({ container, targetPort }: WantedPort): string => `${container}:${targetPort}`;

/** Keeps a component's endpoints on the same local ports, whatever becomes of its pod. */
export class Forwarder {
  private readonly open = new Map<string, OpenPort>();
  private readonly told = new Set<string>();
  private readonly address: string;

  constructor(
    private readonly context: Context,
    private readonly options: PortOptions,
    private readonly containers: () => Containers | undefined,
  ) {
    this.address = listenAddress(options);
  }

  get ports(): ForwardedPort[] {
    return [...this.open.values()].map((open) => this.describe(open));
  }

  async update(wanted: WantedPort[]): Promise<void> {
    for (const [key, open] of this.open) {
      const port = wanted.find((each) => keyOf(each) === key);
      if (port?.protocol !== open.wanted.protocol) open.served = undefined;
      if (port) open.wanted = port;
      else this.remove(key);
    }
    for (const port of wanted.filter((each) => !this.open.has(keyOf(each)))) {
      if (port.protocol === 'udp') this.tell(`Endpoint "${port.name}" is not forwarded: only TCP can be.`);
      else await this.add(port, wanted);
    }
  }

  /** Reports the ports that are new, or whose link has changed. */
  async announce(): Promise<void> {
    await Promise.all([...this.open.values()].map((open) => this.probe(open)));
    for (const open of this.open.values()) this.report(open);
  }

  close(): void {
    for (const key of this.open.keys()) this.remove(key);
  }

  private remove(key: string): void {
    clearTimeout(this.open.get(key)?.nextProbe);
    this.open.get(key)?.close();
    this.open.delete(key);
  }

  private async add(port: WantedPort, all: WantedPort[]): Promise<void> {
    const opened = await forward({
      address: this.address,
      alsoIpv6: usesLocalhost(this.options),
      ports: this.candidates(port, all),
      connect: () => this.connect(port, { expectMore: !port.isDebug }),
    });
    this.open.set(keyOf(port), { ...opened, wanted: port });
  }

  /** Tells whether the app answered. If not, it is asked again, and its link corrected then. */
  private async probe(open: OpenPort, backoff = new Backoff(FIRST_PROBE_MS, LONGEST_PROBE_MS)): Promise<boolean> {
    const { wanted } = open;
    const served = await servedProtocol(wanted.protocol ?? 'http', () => this.connect(wanted));
    if (open.wanted !== wanted || this.open.get(keyOf(wanted)) !== open) return false;
    clearTimeout(open.nextProbe);
    const again = (): void => void this.probe(open, backoff).then((answered) => answered && this.report(open));
    if (served) open.served = served;
    else open.nextProbe = setTimeout(again, backoff.next());
    return !!served;
  }

  private report(open: OpenPort): void {
    const port = this.describe(open);
    if (port.url !== open.announced) this.context.emit({ type: 'forwarding', port });
    open.announced = port.url;
  }

  private describe({ wanted, port, served = wanted.protocol }: OpenPort): ForwardedPort {
    const host = usesLocalhost(this.options) ? LOCALHOST : this.address;
    return {
      container: wanted.container,
      endpoint: wanted.name,
      localAddress: this.address,
      localPort: port,
      containerPort: wanted.targetPort,
      protocol: wanted.protocol ?? 'http',
      exposure: wanted.exposure ?? 'public',
      isDebug: wanted.isDebug,
      url: wanted.isDebug ? '' : endpointUrl({ ...wanted, protocol: served }, host, port),
    };
  }

  private *candidates(wanted: WantedPort, all: WantedPort[]): Generator<number> {
    const { localPort } = wanted;
    if (localPort ?? this.options.randomPorts) {
      yield localPort ?? 0;
      return;
    }
    const preferred = preferredPortOf(wanted);
    if (preferred && !all.some((other) => other.localPort === preferred)) yield preferred;
    for (let port = FIRST_PORT; port <= LAST_PORT; port++) {
      if (!all.some((other) => other.localPort === port)) yield port;
    }
  }

  private async connect({ name, container, targetPort }: WantedPort, options?: ConnectOptions): Promise<Duplex> {
    const containers = this.containers();
    if (!containers) throw new ConnectionError('The component is not running.');
    try {
      return await containers.platform.connect(containers.ref(container).pod, targetPort, options);
    } catch (error) {
      // A refused connection is normal during a restart, so only other errors are reported.
      if (!(error instanceof ConnectionError)) this.tell(`Endpoint "${name}" cannot be reached. ${messageOf(error)}`);
      throw error;
    }
  }

  private tell(message: string): void {
    if (!this.told.has(message)) warn(this.context, message);
    this.told.add(message);
  }
}
