import { messageOf } from '../base/errors.js';
import { trace } from '../base/trace.js';
import { readServices } from '../inspect/needed-services.js';
import type { ConnectedComponent } from '../load/connect.js';
import { listUrls, urlAddress } from '../objects/urls.js';
import type { Containers } from '../loop/containers.js';
import type { Endpoint, Service } from './contract.js';
import type { Entry, Roster } from './roster.js';

export interface Surroundings {
  services?: Service[];
  urls?: Endpoint[];
}

interface Known extends Surroundings {
  readAt: number;
  /** The connection that it was read for. A new one follows each apply. */
  containers?: Containers;
}

export const REFRESH_MS = 5000;

async function readUrls({ component, platform }: ConnectedComponent): Promise<Endpoint[]> {
  // Elsewhere a URL is a second port of this machine for the same endpoint.
  if (!platform.can.routeByHost) return [];
  return (await listUrls(component, platform)).flatMap((item): Endpoint[] => {
    const url = urlAddress(item);
    if (!url || item.state !== 'Pushed') return [];
    return [
      { name: item.name, kind: 'url', address: item.spec.host ?? '', url: url.startsWith('http') ? url : undefined },
    ];
  });
}

/** What only the platform knows about the components. It is read only while a client asks for the overview. */
export class SurroundingsCache {
  private readonly known = new Map<Entry, Known>();
  private readonly reading = new Map<Entry, Promise<void>>();

  constructor(private readonly roster: Roster) {}

  of(entry: Entry): Surroundings {
    return this.known.get(entry) ?? {};
  }

  /** Reads again what is old. It never fails. */
  async refresh(): Promise<void> {
    for (const entry of this.roster.entries.filter((each) => !this.reading.has(each) && this.isOld(each))) {
      this.reading.set(
        entry,
        this.read(entry).finally(() => this.reading.delete(entry)),
      );
    }
    await Promise.all(this.reading.values());
  }

  private isOld(entry: Entry): boolean {
    const known = this.known.get(entry);
    const { session, phase } = entry;
    if (!session?.hasApplied || phase === 'stopped') return false;
    return !known || known.containers !== session.containers || performance.now() - known.readAt >= REFRESH_MS;
  }

  private async read(entry: Entry): Promise<void> {
    const { target, containers } = entry.session!;
    const before = this.known.get(entry);
    const keepOld = (error: unknown): undefined => void trace(`the overview is incomplete: ${messageOf(error)}`);
    const hasUrls = before?.urls && before.containers === containers;
    const [services = before?.services, urls = before?.urls] = await Promise.all([
      readServices(target.platform, target.component).catch(keepOld),
      containers && !hasUrls ? readUrls(target).catch(keepOld) : undefined,
    ]);
    this.known.set(entry, { services, urls, containers, readAt: performance.now() });
    this.roster.changes.notify();
  }
}
