import { UserError } from '../base/errors.js';

export interface Port {
  number: number;
  protocol: 'tcp' | 'udp';
}

/** `8080`, `8080/tcp` or `9100/UDP`. */
export function readPort(text: string): Port | undefined {
  const [, digits, protocol = 'tcp'] = /^(\d+)(?:\/(tcp|udp))?$/.exec(text.trim().toLowerCase()) ?? [];
  const number = Number(digits);
  return number >= 1 && number <= 65535 ? { number, protocol: protocol as Port['protocol'] } : undefined;
}

export function formatPort({ number, protocol }: Port): string {
  return `${number}/${protocol.toUpperCase()}`;
}

/** Parses the ports and removes duplicates. */
export function parsePorts(texts: string[]): Port[] {
  const ports = texts.map((text) => {
    const port = readPort(text);
    if (port) return port;
    throw new UserError(`"${text}" is not a port.`, { hint: 'Write a number up to 65535, such as 8080 or 9100/udp.' });
  });
  return [...new Map(ports.map((port) => [formatPort(port), port])).values()];
}
