/** An engine gives out addresses in the order in which containers start, so odo chooses one that a restart keeps. */
import { shortHash } from '../../base/names.js';

/** The first IPv4 subnet in the output of either engine's `network inspect`. */
export function subnetIn(description: string): string | undefined {
  return /"subnet": *"(\d+\.\d+\.\d+\.\d+\/\d+)"/i.exec(description)?.[1];
}

/**
 * A free address in the subnet's upper half, since the engine gives out the lower half first. The search starts at the
 * same place for every pod of a workload, so that a client which has cached the address reaches the next pod too.
 */
export function chooseAddress(subnet: string, key: string, taken: ReadonlySet<string | undefined>): string | undefined {
  const [base = '', bits] = subnet.split('/');
  const half = 2 ** (31 - Number(bits));
  const first = Buffer.from(bytesOf(base)).readUInt32BE() + half;
  // The last address is the broadcast address.
  const count = half - 1;
  const start = parseInt(shortHash(key), 16);
  for (let step = 0; step < count; step++) {
    const number = first + ((start + step) % count);
    const address = [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
    if (!taken.has(address)) return address;
  }
  return undefined;
}

/** The MAC address is fixed with it, because the other pods would keep sending to the old one until their caches expire. */
export function addressArguments(address: string | undefined): string[] {
  if (!address) return [];
  const bytes = bytesOf(address).map((byte) => byte.toString(16).padStart(2, '0'));
  return [`--ip=${address}`, `--mac-address=02:42:${bytes.join(':')}`];
}

const bytesOf = (address: string): number[] => address.split('.').map(Number);
