import type { Duplex } from 'node:stream';
import { ConnectionError, messageOf } from '../../base/errors.js';
import { warn, type Context } from '../../base/context.js';
import type { ForwardedPort } from '../../base/events.js';
import type { Containers } from '../containers.js';
import { forward, type Forward } from './forward.js';
import { endpointUrl, listenAddress, LOCALHOST, usesLocalhost, type PortOptions, type WantedPort } from './ports.js';

/** odo 3's range. */
const [FIRST_PORT, LAST_PORT] = [20001, 30001];

const keyOf = ({ container, targetPort }: WantedPort): string => `${container}:${targetPort}`;

/** Keeps a component's endpoints on the same local ports, whatever becomes of its pod. */
export class Forwarder {
  private readonly open = new Map<string, Forward & { description: ForwardedPort }>();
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
    return [...this.open.values()].map(({ description }) => description);
  }

  /** Returns the ports that are new. */
  async update(wanted: WantedPort[]): Promise<ForwardedPort[]> {
    for (const [key, open] of this.open) {
      if (wanted.some((port) => keyOf(port) === key)) continue;
      open.close();
      this.open.delete(key);
    }
    const added: ForwardedPort[] = [];
    for (const port of wanted.filter((each) => !this.open.has(keyOf(each)))) {
      if (port.protocol === 'udp') this.tell(`Endpoint "${port.name}" is not forwarded: only TCP can be.`);
      else added.push(await this.add(port, wanted));
    }
    return added;
  }

  close(): void {
    for (const open of this.open.values()) open.close();
    this.open.clear();
  }

  private async add(port: WantedPort, all: WantedPort[]): Promise<ForwardedPort> {
    const { address } = this;
    const isLocalhost = usesLocalhost(this.options);
    const opened = await forward({
      address,
      alsoIpv6: isLocalhost,
      ports: this.candidates(port, all),
      connect: () => this.connect(port),
    });
    const description: ForwardedPort = {
      container: port.container,
      endpoint: port.name,
      localAddress: address,
      localPort: opened.port,
      containerPort: port.targetPort,
      protocol: port.protocol ?? 'http',
      exposure: port.exposure ?? 'public',
      isDebug: port.isDebug,
      url: port.isDebug ? '' : endpointUrl(port, isLocalhost ? LOCALHOST : address, opened.port),
    };
    this.open.set(keyOf(port), { ...opened, description });
    return description;
  }

  private *candidates({ localPort }: WantedPort, all: WantedPort[]): Generator<number> {
    if (localPort ?? this.options.randomPorts) {
      yield localPort ?? 0;
      return;
    }
    for (let port = FIRST_PORT; port <= LAST_PORT; port++) {
      if (!all.some((other) => other.localPort === port)) yield port;
    }
  }

  private async connect({ name, container, targetPort }: WantedPort): Promise<Duplex> {
    const containers = this.containers();
    if (!containers) throw new ConnectionError('The component is not running.');
    try {
      return await containers.platform.connect(containers.ref(container).pod, targetPort);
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
