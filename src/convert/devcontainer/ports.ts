import { type DataPath, isList } from '../../base/data.js';
import { type Endpoint, MAX_ENDPOINT_NAME_LENGTH } from '../../devfile/model.js';
import { UniqueNames } from '../../devfile/unique-names.js';
import type { DevContainerFile } from './read.js';
import type { Stated } from './run-args.js';

/** `3000`, `localhost:3000` and, as Docker publishes them, `8080:3000` and `127.0.0.1:8080:3000/udp`. */
const OWN_PORT = /^(?:localhost:|[\d.:]*:)?(\d+)(?:\/(tcp|udp))?$/;

const isPort = (port: number): boolean => port >= 1 && port <= 65535;

function statedPorts({ settings }: DevContainerFile): Stated[] {
  const { forwardPorts = [], appPort = [], portsAttributes = {} } = settings;
  const stated = (port: string | number, ...path: DataPath): Stated => ({ text: String(port), path });
  // A port that has only attributes is forwarded as soon as something listens on it.
  const expected = Object.keys(portsAttributes).filter(
    (key) => /^\d+$/.test(key) && portsAttributes[key]?.onAutoForward !== 'ignore',
  );
  return [
    ...forwardPorts.map((port, index) => stated(port, 'forwardPorts', index)),
    ...(isList(appPort) ? appPort.map((port, index) => stated(port, 'appPort', index)) : [stated(appPort, 'appPort')]),
    ...expected.map((port) => stated(port, 'portsAttributes', port)),
  ];
}

/** If the file names one port, that is the application's. */
export function onlyPort(file: DevContainerFile): number | undefined {
  const ports = new Set(statedPorts(file).map(({ text }) => Number(OWN_PORT.exec(text)?.[1])));
  const [port] = ports;
  return ports.size === 1 && isPort(port!) ? port : undefined;
}

/**
 * The container's endpoints with the file's ports added.
 * @param published the ports of `runArgs`
 */
export function withPorts(file: DevContainerFile, present: Endpoint[], published: Stated[]): Endpoint[] {
  const endpoints = [...present];
  const names = new UniqueNames(MAX_ENDPOINT_NAME_LENGTH).reserve(present.map(({ name }) => name));
  for (const { text, path } of [...statedPorts(file), ...published]) {
    const [, digits, transport] = OWN_PORT.exec(text) ?? [];
    const targetPort = Number(digits);
    if (!isPort(targetPort)) {
      const hint = /^[\w-]+:\d+$/.test(text)
        ? "A watch forwards the endpoints of that service's own component."
        : undefined;
      file.findings.warn(file.locate(...path), `"${text}" is left out: it is not one port of this container.`, hint);
    } else if (!endpoints.some((each) => each.targetPort === targetPort)) {
      const isSecure = file.settings.portsAttributes?.[targetPort]?.protocol === 'https';
      const protocol = transport === 'udp' ? 'udp' : isSecure ? 'https' : undefined;
      endpoints.push({
        name: names.take(endpoints.length === 0 ? 'http' : `port-${targetPort}`),
        targetPort,
        protocol,
      });
    }
  }
  return endpoints;
}
