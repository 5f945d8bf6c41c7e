import { UserError } from '../../base/errors.js';
import { parseQuantity } from '../../base/quantity.js';
import type { YamlEditor } from '../../base/yaml-edit.js';
import type { Component } from '../../component/component.js';
import type { Port } from '../../component/ports.js';
import { editDevfile } from '../../devfile/edit.js';
import type { Container, Devfile } from '../../devfile/model.js';
import { applicationEndpoints, type ContainerComponent, endpointsOf, runContainer } from '../../devfile/query.js';
import type { ResourceBounds } from './resources.js';

export interface Customisation {
  /** These replace the run container's ports in order. Any others are added. */
  ports: Port[];
  env: Record<string, string>;
  bounds?: ResourceBounds;
}

/** Returns the application's new first port, if that was replaced. */
function setPorts(editor: YamlEditor, devfile: Devfile, target: ContainerComponent, ports: Port[]): number | undefined {
  const path = ['components', target.name, 'container', 'endpoints'];
  const endpoints = applicationEndpoints(target);
  const replaceable = endpoints.filter(({ targetPort }) => !ports.some(({ number }) => number === targetPort));
  const present = endpointsOf(devfile).map(({ targetPort }) => targetPort);
  let main: number | undefined;
  for (const { number, protocol } of ports.filter((port) => !present.includes(port.number))) {
    const replaced = protocol === 'tcp' ? replaceable.shift() : undefined;
    const endpoint = { name: `port-${number}-${protocol}`, targetPort: number };
    if (replaced) editor.set([...path, replaced.name, 'targetPort'], number);
    else editor.append(path, protocol === 'udp' ? { ...endpoint, protocol } : endpoint);
    if (replaced && replaced === endpoints[0]) main = number;
  }
  return main;
}

/** If a flag would put a request above its limit, both are set to the flag's value. */
function boundsToSet(container: Container, given: ResourceBounds): [string, string][] {
  const bounds = { ...given };
  for (const [least, most] of [
    ['memoryRequest', 'memoryLimit'],
    ['cpuRequest', 'cpuLimit'],
  ] as const) {
    const [request, limit] = [least, most].map((key) => parseQuantity(given[key] ?? container[key] ?? ''));
    if (request && limit && request > limit) bounds[least] = bounds[most] = given[least] ?? given[most];
  }
  return Object.entries(bounds).filter((entry): entry is [string, string] => entry[1] !== undefined);
}

/** Writes the flags of `create` into the container that runs the application. */
export function customise(component: Component, { ports, env, bounds = {} }: Customisation): void {
  if (ports.length === 0 && Object.keys(env).length === 0 && !Object.values(bounds).some(Boolean)) return;
  const target = runContainer(component.devfile);
  if (!target)
    throw new UserError('The devfile has no container.', { hint: 'Leave out the flags that would change it.' });
  const path = ['components', target.name, 'container'];
  editDevfile(component, (editor) => {
    const main = setPorts(editor, component.devfile, target, ports);
    // Most frameworks, and the built-in starters, listen where PORT says.
    for (const [name, value] of Object.entries({ ...(main && { PORT: String(main) }), ...env })) {
      if (target.container.env?.some((old) => old.name === name)) editor.set([...path, 'env', name, 'value'], value);
      else editor.append([...path, 'env'], { name, value });
    }
    for (const [key, value] of boundsToSet(target.container, bounds)) editor.set([...path, key], value);
  });
}
