import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Clients } from '../../../src/api/client.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function socket() {
  const got = [];
  const send = (text) => got.push(JSON.parse(text).params);
  return { OPEN: 1, readyState: 1, bufferedAmount: 0, got, send, ping: vi.fn(), close: vi.fn() };
}

function identified(clients: Clients, through = socket()) {
  return Object.assign(clients.welcome(through), { identified: true });
}

test.each([
  ['what was sent but never confirmed', undefined, [2, 3]],
  ['what follows the number that it gives', 2, [3]],
])('a client that comes back gets %s', (_, after, expected) => {
  const [clients, first, second] = [new Clients(), socket(), socket()];
  const client = identified(clients, first);
  client.notify('m', {});
  client.confirm(Buffer.from(first.ping.mock.lastCall[0]));
  client.notify('m', {});
  clients.leave(client, first);
  client.notify('m', {});
  clients.resume(clients.find(client.id), second, after);
  vi.runAllTimers();
  expect(second.got.map(({ sequence }) => sequence)).toEqual(expected);
});

test('only the newest notifications are kept for an absent client', () => {
  const [clients, first, second] = [new Clients(), socket(), socket()];
  const client = identified(clients, first);
  clients.leave(client, first);
  for (let count = 0; count < 2500; count++) client.notify('m', {});
  clients.resume(client, second);
  vi.runAllTimers();
  expect(second.got.slice(0, 2)).toEqual([{ from: 1, to: 500 }, { sequence: 501 }]);
  expect(second.got).toHaveLength(2001);
});

test('a second connection takes the id over', () => {
  const [clients, first, second] = [new Clients(), socket(), socket()];
  const client = identified(clients, first);
  clients.resume(client, second);
  clients.leave(client, first);
  client.notify('m', {});
  expect([first.close.mock.lastCall[0], first.got.length, second.got.length]).toEqual([4000, 0, 1]);
});

test('absent clients are forgotten, by number and by time', () => {
  const clients = new Clients();
  const all = Array.from({ length: 17 }, () => identified(clients));
  for (const client of all) clients.leave(client, client.socket);
  expect(all.map(({ forgotten }) => forgotten.aborted)).toEqual([true, ...Array(16).fill(false)]);
  vi.advanceTimersByTime(10 * 60_000);
  expect(() => clients.find(all[16].id)).toThrow('away too long');
});
