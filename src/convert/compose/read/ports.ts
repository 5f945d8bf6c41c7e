import { lastOfEach } from './merge.js';
import type { Fields } from './fields.js';
import { asText, fail, type Text, written } from './nodes.js';

export interface Port {
  target: number;
  protocol: string;
  /** The port or range on the host. Empty if Compose picks one, and absent for `expose`. */
  published?: string;
  hostAddress?: string;
  /** The value that has the container's port. */
  from: Text;
}

const SHORT_FORM = /^(?:(?:(?<address>.*):)?(?<published>[^:]*):)?(?<target>[^:/]*)(?:\/(?<protocol>.*))?$/s;

function invalid(text: Text): never {
  return fail(text, `"${written(text)}" is not a port.`, 'Write 80, "8080:80" or "127.0.0.1:8080:80/udp".');
}

function rangeOf(range: string, text: Text, lowest = 1): number[] {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? invalid(text);
  const [from, to] = [Number(first), Number(last)];
  if (from < lowest || to < from || to > 65535) invalid(text);
  return Array.from({ length: to - from + 1 }, (_, offset) => from + offset);
}

function protocolOf(protocol: string | undefined, text: Text): string {
  const name = protocol?.toLowerCase() || 'tcp';
  return ['tcp', 'udp', 'sctp'].includes(name) ? name : invalid(text);
}

function shortPorts(text: Text): Port[] {
  const { address, published = '', target = '', protocol } = SHORT_FORM.exec(text.value)?.groups ?? {};
  const targets = rangeOf(target, text);
  const hostPorts = published ? rangeOf(published, text, 0) : [];
  if (hostPorts.length > 0 && targets.length > 1 && hostPorts.length !== targets.length) {
    fail(text, 'The two ranges of ports differ in length.', 'Give each port of the container one on the host.');
  }
  return targets.map((port, index) => ({
    target: port,
    protocol: protocolOf(protocol, text),
    published: targets.length > 1 && published ? String(hostPorts[index]) : published,
    hostAddress: address?.replace(/^\[|\]$/g, '') || undefined,
    from: text,
  }));
}

function longPort(fields: Fields): Port {
  const from = fields.required('target');
  const [target = 0] = /^\d+$/.test(from.value) ? rangeOf(from.value, from) : invalid(from);
  fields.skip('name', 'mode', 'app_protocol');
  const protocol = fields.text('protocol');
  return {
    target,
    protocol: protocolOf(protocol?.value, protocol ?? from),
    published: fields.text('published')?.value ?? '',
    hostAddress: fields.text('host_ip')?.value,
    from,
  };
}

/** Those of `ports`, and then those of `expose`. */
export function readPorts(service: Fields): Port[] {
  const published = service
    .items('ports')
    .flatMap((item) =>
      item.kind === 'mapping' ? longPort(service.within('ports', item)) : shortPorts(asText(item, 'A port')),
    );
  const exposed = service.texts('expose').flatMap(shortPorts);
  const keyOf = (port: Port): string =>
    [port.hostAddress ?? '0.0.0.0', port.published, port.target, port.protocol].join();
  return lastOfEach([...published, ...exposed.map((port) => ({ ...port, published: undefined }))], keyOf);
}
