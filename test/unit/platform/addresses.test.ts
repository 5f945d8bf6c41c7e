import { expect, test } from 'vitest';
import { addressArguments, chooseAddress, subnetIn } from '../../../src/platform/engine/addresses.js';

test.each([
  ['{"IPAM": {"Config": [{"Subnet": "fd00::/64"}, {"Subnet": "172.18.0.0/16"}]}}', '172.18.0.0/16'],
  ['{"subnets": [{"subnet": "10.89.0.0/24"}]}', '10.89.0.0/24'],
  ['{"IPAM": {"Config": null}}', undefined],
])('the subnet in %s', (description, subnet) => {
  expect(subnetIn(description)).toBe(subnet);
});

test("addresses come from the subnet's upper half, less its broadcast address, until there is none", () => {
  const taken = new Set();
  for (let address; (address = chooseAddress('192.168.16.16/29', 'deployment.web', taken));) taken.add(address);
  expect([...taken].sort()).toEqual(['192.168.16.20', '192.168.16.21', '192.168.16.22']);
});

test('a MAC address follows from the IP address', () => {
  expect(addressArguments('10.89.0.200')).toEqual(['--ip=10.89.0.200', '--mac-address=02:42:0a:59:00:c8']);
});
