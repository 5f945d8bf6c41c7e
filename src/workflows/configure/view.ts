import { ODO_API_VERSION } from '../../base/api-version.js';
import { unlessEmpty } from '../../base/data.js';
import { toYaml } from '../../base/yaml.js';
import type { Component } from '../../component/component.js';
import { containersOf, type ContainerComponent } from '../../devfile/query.js';
import { ENV_FILES_ATTRIBUTE, ENV_FROM_ATTRIBUTE } from '../../render/container.js';
import type { Context } from '../../base/context.js';
import { loadComponent, type ComponentQuery } from '../../load/component.js';
import { s2iSettings } from '../../edit/s2i-editor.js';
import { CONFIG_KEYS } from '../../edit/devfile-keys.js';
import { attributeList } from '../../edit/environment.js';

export interface ConfigView {
  document: object;
  forPeople: string | { columns: string[]; rows: (string | number | boolean | undefined)[][] };
}

/** Those that have a value, and are not in odo 2's shape under another name. */
const PLAIN_KEYS = ['Application', 'Project', 'DebugPort', 'Memory', 'MinMemory', 'MinCPU', 'MaxCPU', 'Ignore', 'Type'];

function containerConfig(component: ContainerComponent): object {
  const { env, endpoints } = component.container;
  return {
    ContainerName: component.name,
    EnvironmentVariables: unlessEmpty(env?.map(({ name, value }) => ({ Name: name, Value: value }))),
    EnvironmentFiles: unlessEmpty(attributeList(component, ENV_FILES_ATTRIBUTE)),
    EnvironmentFrom: unlessEmpty(attributeList(component, ENV_FROM_ATTRIBUTE)),
    Ports: unlessEmpty(
      endpoints?.map(({ name, targetPort, protocol = 'http' }) => ({
        Name: name,
        ExposedPort: targetPort,
        Protocol: protocol,
      })),
    ),
  };
}

function specOf(component: Component): object {
  const keys = CONFIG_KEYS.filter(({ name }) => PLAIN_KEYS.includes(name));
  return {
    ComponentName: component.devfile.metadata?.name,
    ...Object.fromEntries(keys.map((key) => [key.name, key.get(component)])),
    Configs: unlessEmpty(containersOf(component.devfile).map(containerConfig)),
  };
}

export async function viewConfig(context: Context, query: ComponentQuery): Promise<ConfigView> {
  const s2i = s2iSettings(query)?.view();
  if (s2i) return { document: s2i.document, forPeople: s2i.table };
  const spec = specOf(await loadComponent(context, query));
  const header = { kind: 'DevfileConfiguration', apiVersion: ODO_API_VERSION, metadata: { creationTimestamp: null } };
  return { document: { ...header, spec }, forPeople: toYaml(spec) };
}
