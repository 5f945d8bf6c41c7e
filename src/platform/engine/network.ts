import * as fs from 'node:fs';
import { hasCode } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import type { Service } from '../../kube/kinds.js';
import { matchesLabels } from '../../kube/object.js';
import type { PodRecord, Store } from '../hosted/store.js';
import { chooseAddress, subnetIn } from './addresses.js';
import type { EngineCli } from './cli.js';
import { labelArguments, networkName } from './names.js';

/** The label of a Docker network that was created with `--subnet`. */
const NAMED_SUBNET = 'odo.dev/subnet';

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

  /** Creates the network if it is missing, and gives the pod its address and its hosts file. */
  async join(pod: PodRecord): Promise<void> {
    await this.locked(async () => {
      const subnet = await this.ensure();
      const taken = new Set(this.store.pods().map(({ address }) => address));
      pod.address = subnet && chooseAddress(subnet, pod.key, taken);
      this.store.putPod(pod);
      fs.writeFileSync(this.hostsFile(pod), this.hostsOf(pod, this.serviceLines()));
      fs.chmodSync(this.hostsFile(pod), 0o644);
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

  /** Returns the network's subnet, if the engine lets odo choose addresses in it. */
  private async ensure(attemptsLeft = 3): Promise<string | undefined> {
    // Docker before 25 would create a second network with the same name, so check first.
    const found = await this.cli.attempt(['network', 'inspect', this.name]);
    const description = found.code === 0 ? found.stdout : await this.create();
    const subnet = subnetIn(description);
    if (this.cli.name === 'podman' || !subnet || description.includes(`"${NAMED_SUBNET}"`)) return subnet;
    if (attemptsLeft === 0) return undefined;

    // Docker takes an address only in a subnet that was named. It knows which are free, so its own choice is named.
    const members = await this.cli.call('list containers', ['ps', '--all', '--quiet', `--filter=network=${this.name}`]);
    if (members.trim() || (await this.cli.attempt(['network', 'rm', this.name])).code !== 0) return undefined;
    const named = await this.cli.attempt(this.creation(`--subnet=${subnet}`, `--label=${NAMED_SUBNET}=${subnet}`));
    if (named.code === 0) return subnet;
    // Another network may have taken the subnet meanwhile.
    return this.ensure(attemptsLeft - 1);
  }

  /** Returns the new network's description. */
  private async create(): Promise<string> {
    await this.cli.call('create a network', this.creation());
    return this.cli.call('inspect the network', ['network', 'inspect', this.name]);
  }

  private creation(...options: string[]): string[] {
    return ['network', 'create', ...labelArguments(this.store), ...options, this.name];
  }

  private locked(work: () => Promise<void>): Promise<void> {
    return this.store.whileLocked('network', work);
  }

  private serviceLines(): string[] {
    const pods = this.store.pods().filter((pod) => pod.started && pod.address);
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
