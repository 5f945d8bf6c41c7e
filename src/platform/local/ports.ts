import { UserError } from '../../base/errors.js';
import type { PodContainer, PodEnvVar } from '../../kube/pod-spec.js';
import { reserveChosenPort } from '../hosted/chosen-port.js';
import { reservePort, reserveSparePort } from '../hosted/host-ports.js';
import type { ContainerLaunch } from '../hosted/runtime.js';
import type { Store } from '../hosted/store.js';
import { isDebugEndpoint } from '../../base/names.js';

/**
 * Assigns the container's ports, and returns its environment. A port that is in use, or has a `hostPort`, is moved if a
 * variable can pass the new number to the app: `PORT` for the first port, or any `…PORT` that holds its number.
 */
export async function assignPorts(
  store: Store,
  launch: ContainerLaunch,
  container: PodContainer,
): Promise<PodEnvVar[]> {
  const { pod } = launch;
  const ports = (container.ports ?? []).filter(({ protocol = 'TCP' }) => protocol === 'TCP');
  const main = ports.find((port) => !isDebugEndpoint(port));
  const env = [...(container.env ?? [])];
  for (const port of ports) {
    const { containerPort } = port;
    if (pod.ports.some((assigned) => assigned.containerPort === containerPort)) continue;
    const chosen = port.hostPort && (await reserveChosenPort(store, pod, port.hostPort));
    if (chosen ? chosen === containerPort : await reservePort(store, pod, containerPort)) {
      pod.ports.push({ containerPort, hostPort: containerPort });
      continue;
    }
    const names = env.filter(({ name, value }) => name.endsWith('PORT') && value === `${containerPort}`).map(nameOf);
    if (port === main && !env.some(({ name }) => name === 'PORT')) {
      names.push('PORT');
      env.unshift({ name: 'PORT' });
    }
    if (names.length === 0 && chosen) throw cannotMove(container, containerPort, chosen);
    if (names.length === 0 && isDebugEndpoint(port)) continue;
    if (names.length === 0) throw portTaken(container, containerPort);

    const hostPort = chosen || (await reserveSparePort(store, pod, containerPort));
    pod.ports.push({ containerPort, hostPort });
    for (const [index, { name }] of env.entries())
      if (names.includes(name)) env[index] = { name, value: `${hostPort}` };
    if (chosen || isDebugEndpoint(port)) continue;
    launch.warn(`Port ${containerPort} of this machine is taken, so the app is given ${hostPort} in $${names[0]}.`);
  }
  return env;
}

const nameOf = ({ name }: PodEnvVar): string => name;

const variableHint = (port: number): string =>
  `have the app read it from a variable whose name ends in PORT, set to ${port} in the devfile.`;

function cannotMove(container: PodContainer, port: number, hostPort: number): UserError {
  return new UserError(`Container "${container.name}" has no variable that moves its port ${port} to ${hostPort}.`, {
    hint: `Leave out --exposed-port, or ${variableHint(port)}`,
  });
}

function portTaken(container: PodContainer, port: number): UserError {
  return new UserError(`Container "${container.name}" needs port ${port}, which is taken on this machine.`, {
    hint: `Stop the program that uses it, or ${variableHint(port)}`,
  });
}
