import { endpointsOf } from '../../devfile/query.js';
import type { ConnectedComponent } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { servedProtocol } from '../../objects/served-protocol.js';
import type { ExecAction } from '../actions.js';
import type { Containers } from '../containers.js';
import { readDevStates } from './dev-state.js';
import { endpointUrl, LOCALHOST } from './ports.js';

/** Prints a command's `previewUrl`: at a forwarded or published port if there is one, else as the container sees it. */
export async function announcePreview(
  context: Context,
  { component, platform }: ConnectedComponent,
  containers: Containers,
  { id, exec }: Pick<ExecAction, 'id' | 'exec'>,
): Promise<void> {
  const endpoints = endpointsOf(component.devfile);
  const port = exec.previewUrl?.port ?? endpoints.find(({ container }) => container === exec.component)?.targetPort;
  if (port === undefined) return;
  const declared = endpoints.find(({ targetPort }) => targetPort === port);
  const { pod } = containers.ref(exec.component);
  const protocol = (await servedProtocol(declared?.protocol, () => platform.connect(pod, port))) ?? declared?.protocol;
  const endpoint = { name: id, targetPort: port, protocol, path: exec.previewUrl?.path };
  const forwarded = readDevStates(component.folder)
    .flatMap((state) => (state.platform === platform.name && state.forwardedPorts) || [])
    .find(({ containerPort }) => containerPort === port);
  const localPort = forwarded?.localPort ?? (await platform.publishedPort(pod, port));
  const host = forwarded && forwarded.localAddress !== '127.0.0.1' ? forwarded.localAddress : LOCALHOST;
  const url = endpointUrl(endpoint, host, localPort ?? port);
  const where = localPort ? '' : ' in the container; `odo watch` forwards it';
  context.emit({ type: 'info', text: `Preview of "${id}": ${url}${where}` });
}
