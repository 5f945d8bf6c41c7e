import { toDnsLabel } from '../../base/names.js';
import { type Container, type DevfileComponent, type Endpoint, type EnvVar, PROTOCOLS } from '../model.js';
import { positionOf } from '../places.js';
import { type Conversion, converted } from './conversion.js';
import { type Component1, type Endpoint1, RESOURCE_KEYS } from './format.js';

const AUTHENTICATION_ATTRIBUTES = ['unsecuredPaths', 'cookiesAuthEnabled'];
const SERVER_VARIABLE = /\$[({]?(CHE_(?:WORKSPACE|API|MACHINE)\w*)/g;

/** Renames Che's variable for the projects' folder to devfile 2's, and warns about those that the Che server set. */
export function convertVariables(text: string, owner: object, key: string, conversion: Conversion): string {
  for (const name of new Set([...text.matchAll(SERVER_VARIABLE)].map((match) => match[1]))) {
    conversion.drop(
      owner,
      key,
      `The variable ${name}`,
      "odo does not set it: give it a value in the container's `env`.",
    );
  }
  return text.replace(/(\$[({]?)CHE_PROJECTS_ROOT\b/g, '$1PROJECTS_ROOT');
}

export function convertEndpoint(endpoint: Endpoint1, conversion: Conversion): Endpoint {
  const given = endpoint.attributes ?? {};
  const { public: isPublic, secure, discoverable, protocol, path, ...others } = given;
  const name = conversion.endpointNames.take(endpoint.name);
  const isOn = (value: string | undefined): boolean => /^(true|yes|on)$/i.test(value ?? '');
  const warn = (key: string, message: string, hint: string): void =>
    conversion.findings.warn(positionOf(endpoint, 'attributes', key), message, hint);
  const wasPublic = isOn(isPublic ?? 'true');
  if (isOn(secure) && wasPublic) {
    const message = `Che put endpoint "${endpoint.name}" behind a login, which odo cannot do, so it is not published.`;
    warn('secure', message, 'To publish it with no login, set its `exposure` to `public` in the converted devfile.');
  }
  const knownProtocol = PROTOCOLS.find((known) => known === protocol?.toLowerCase());
  if (protocol && !knownProtocol) conversion.drop(given, 'protocol', `The protocol "${protocol}"`, 'It becomes tcp.');
  for (const key of AUTHENTICATION_ATTRIBUTES.filter((each) => each in others)) {
    conversion.drop(given, key, `The endpoint attribute \`${key}\``);
    delete others[key];
  }
  const hostName = toDnsLabel(endpoint.name);
  const discovery = { discoverable: true, ...(hostName !== name && { discoverableAs: hostName }) };
  const attributes = { ...(isOn(discoverable) && discovery), ...others };
  return converted<Endpoint>(
    {
      name,
      targetPort: endpoint.port,
      exposure: wasPublic && !isOn(secure) ? 'public' : 'internal',
      protocol: protocol ? (knownProtocol ?? 'tcp') : undefined,
      path,
      attributes: Object.keys(attributes).length > 0 ? attributes : undefined,
    },
    endpoint,
  );
}

/** Che let several containers have an endpoint on the same port. Here only the first container keeps it. */
function convertEndpoints(endpoints: Endpoint1[], conversion: Conversion): Endpoint[] {
  return endpoints.flatMap((endpoint) => {
    const owner = conversion.components.find(({ container }) =>
      container?.endpoints?.some(({ targetPort }) => targetPort === endpoint.port),
    );
    if (!owner) return convertEndpoint(endpoint, conversion);
    const hint = `It is left out, because the endpoint of "${owner.name}" already exposes that port of the pod.`;
    conversion.drop(endpoint, 'port', `A second container's endpoint on port ${endpoint.port}`, hint);
    return [];
  });
}

/** Volumes with the same name are the same volume, in all components. */
export function volumeNamed(name: string, original: object, conversion: Conversion): DevfileComponent {
  const volume = conversion.volumes.get(name) ?? {
    name: conversion.componentNames.take(name),
    volume: conversion.persistVolumes ? {} : { ephemeral: true },
  };
  conversion.volumes.set(name, converted(volume, original));
  return volume;
}

function convertEnv(component: Component1, mountSources: boolean, conversion: Conversion): EnvVar[] {
  const own = (component.env ?? []).flatMap((variable) => {
    if (['PROJECTS_ROOT', 'PROJECT_SOURCE', 'CHE_PROJECTS_ROOT'].includes(variable.name)) {
      conversion.drop(
        variable,
        'name',
        `Setting ${variable.name}`,
        'odo sets it. Use `sourceMapping` to move the sources.',
      );
      return [];
    }
    const value = convertVariables(variable.value, variable, 'value', conversion);
    return converted({ name: variable.name, value: mountSources ? value : variable.value }, variable);
  });
  // Images and scripts that were written for Che read the old name.
  if (mountSources) return [{ name: 'CHE_PROJECTS_ROOT', value: '$(PROJECTS_ROOT)' }, ...own];
  const isNamed = JSON.stringify(component).includes('CHE_PROJECTS_ROOT');
  return isNamed ? [{ name: 'CHE_PROJECTS_ROOT', value: '/projects' }, ...own] : own;
}

/** The caller must have reserved `name` in `conversion.componentNames`. */
export function addContainer(name: string, component: Component1, conversion: Conversion): DevfileComponent {
  // Che kept the sources in a volume of this name.
  const projects = component.volumes?.find((volume) => volume.name === 'projects');
  const mountSources = !!component.mountSources || !!projects;
  const volumeMounts = (component.volumes ?? [])
    .filter((volume) => volume !== projects)
    .map((volume) => ({ name: volumeNamed(volume.name, volume, conversion).name, path: volume.containerPath }));
  const container: Container = {
    image: component.image ?? '',
    command: component.command,
    args: component.args,
    ...Object.fromEntries(RESOURCE_KEYS.map((key) => [key, component[key]])),
    mountSources,
    sourceMapping: projects?.containerPath,
    env: convertEnv(component, mountSources, conversion),
    volumeMounts,
    endpoints: convertEndpoints(component.endpoints ?? [], conversion),
  };
  const result = converted({ name, container: converted(container, component) }, component);
  conversion.components.push(result);
  return result;
}
