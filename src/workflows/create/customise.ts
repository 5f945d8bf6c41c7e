import { UserError } from '../../base/errors.js';
import type { Component } from '../../component/component.js';
import type { Port } from '../../component/ports.js';
import { editDevfile } from '../../devfile/edit.js';
import type { Devfile, Endpoint } from '../../devfile/model.js';
import {
  containersOf,
  type ContainerComponent,
  endpointsOf,
  leafCommands,
  selectCommand,
} from '../../devfile/query.js';

export interface Customisation {
  /** These take the places of the run container's ports, in order; any more are added. */
  ports: Port[];
  env: Record<string, string>;
}

export function runContainer(devfile: Devfile): ContainerComponent | undefined {
  const run = selectCommand(devfile, 'run');
  const name = run && leafCommands(devfile, run).findLast(({ exec }) => exec)?.exec?.component;
  const containers = containersOf(devfile);
  return containers.find((container) => container.name === name) ?? containers[0];
}

export function applicationEndpoints(component: ContainerComponent | undefined): Endpoint[] {
  return (component?.container.endpoints ?? []).filter(({ name }) => !/^debug(-|$)/.test(name));
}

/** Writes `--port` and `--env` into the container that runs the application. */
export function customise(component: Component, { ports, env }: Customisation): void {
  if (ports.length === 0 && Object.keys(env).length === 0) return;
  const target = runContainer(component.devfile);
  if (!target) throw new UserError('The devfile has no container.', { hint: 'Leave out --port and --env.' });
  const path = ['components', target.name, 'container'];
  const isWanted = ({ targetPort }: Endpoint): boolean => ports.some(({ number }) => number === targetPort);
  const endpoints = applicationEndpoints(target);
  const replaceable = endpoints.filter((endpoint) => !isWanted(endpoint));
  const present = endpointsOf(component.devfile).map(({ targetPort }) => targetPort);
  editDevfile(component, (editor) => {
    const variables = new Map<string, string>();
    for (const { number, protocol } of ports.filter((port) => !present.includes(port.number))) {
      const replaced = protocol === 'tcp' ? replaceable.shift() : undefined;
      if (replaced) {
        editor.set([...path, 'endpoints', replaced.name, 'targetPort'], number);
        // Most frameworks, and the built-in starters, listen where PORT says.
        if (replaced === endpoints[0]) variables.set('PORT', String(number));
      } else {
        const endpoint = { name: `port-${number}-${protocol}`, targetPort: number };
        editor.append([...path, 'endpoints'], protocol === 'udp' ? { ...endpoint, protocol } : endpoint);
      }
    }
    for (const [name, value] of new Map([...variables, ...Object.entries(env)])) {
      if (target.container.env?.some((old) => old.name === name)) editor.set([...path, 'env', name, 'value'], value);
      else editor.append([...path, 'env'], { name, value });
    }
  });
}
