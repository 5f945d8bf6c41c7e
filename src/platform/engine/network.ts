import * as fs from 'node:fs';
import { hasCode } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import type { Service } from '../../kube/kinds.js';
import { matchesLabels } from '../../kube/object.js';
import type { PodRecord, Store } from '../hosted/store.js';
import type { EngineCli } from './cli.js';
import { labelArguments, networkName } from './names.js';

/**
 * The network that a namespace's pods share. Not every engine has DNS, and none can add a name to a running container,
 * so odo writes Service names to a file that each pod mounts as `/etc/hosts`.
 */
export class Network {
  readonly name: string;

  constructor(
    private readonly cli: EngineCli,
    private readonly store: Store,
  ) {
    this.name = networkName(store);
  }

  hostsFile(pod: PodRecord): string {
    return this.store.podPath(pod.key, 'hosts');
  }

  async join(pod: PodRecord): Promise<void> {
    await this.locked(async () => {
      fs.writeFileSync(this.hostsFile(pod), this.hostsOf(pod, this.serviceLines()));
      fs.chmodSync(this.hostsFile(pod), 0o644);
      // Docker before 25 would create a second network with the same name, so check first.
      if ((await this.cli.attempt(['network', 'inspect', this.name])).code === 0) return;
      await this.cli.call('create a network', ['network', 'create', ...labelArguments(this.store), this.name]);
    });
  }

  /** Rewrites every pod's hosts file. */
  async updateNames(): Promise<void> {
    await this.locked(() => {
      const services = this.serviceLines();
      for (const pod of this.store.pods()) overwrite(this.hostsFile(pod), this.hostsOf(pod, services));
      return Promise.resolve();
    });
  }

  async removeIfUnused(): Promise<void> {
    await this.locked(async () => {
      if (this.store.pods().length === 0) await this.cli.attempt(['network', 'rm', this.name]);
    });
  }

  private locked(work: () => Promise<void>): Promise<void> {
    return this.store.whileLocked('network', work);
  }

  private serviceLines(): string[] {
    const pods = this.store.pods().filter((pod) => pod.address);
    return this.store.list<Service>('Service').flatMap(({ metadata: { name }, spec }) => {
      const selector = spec?.selector ?? {};
      const pod = Object.keys(selector).length > 0 && pods.find(({ labels }) => matchesLabels(labels, selector));
      const qualified = `${name}.${this.store.namespace}`;
      return pod ? `${pod.address} ${name} ${qualified} ${qualified}.svc ${qualified}.svc.cluster.local` : [];
    });
  }

  private hostsOf(pod: PodRecord, services: string[]): string {
    const own = `${pod.address ?? '127.0.0.1'} ${hostnameOf(pod)}`;
    return ['127.0.0.1 localhost', '::1 localhost ip6-localhost ip6-loopback', own, ...services, ''].join('\n');
  }
}

export function hostnameOf(pod: PodRecord): string {
  return pod.name.slice(-63).replace(/^[-.]+/, '');
}

/**
 * Writes in place, because a bind mount keeps showing the old file after a rename. The content is padded instead of
 * truncating the file, so that readers never see it empty.
 */
function overwrite(path: string, content: string): void {
  const earlier = readIfPresent(path)?.toString();
  const padded = content.padEnd(earlier?.length ?? 0, '\n');
  try {
    if (padded !== earlier) fs.writeFileSync(path, padded, { flag: 'r+' });
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) throw error;
  }
}
