import { UserError } from '../base/errors.js';
import { checkDnsLabel } from '../base/names.js';
import { parseQuantity } from '../base/quantity.js';
import { didYouMean } from '../base/suggest.js';
import type { YamlEditor } from '../base/yaml-edit.js';
import type { Component } from '../component/component.js';
import { parsePorts } from '../component/ports.js';
import { updateSettings } from '../component/settings.js';
import { editDevfile } from '../devfile/edit.js';
import { containersOf, endpointsOf, runContainer } from '../devfile/query.js';
import type { Context } from '../base/context.js';
import { SETTING_KEYS, type ConfigKey } from './setting-keys.js';

type Bound = 'memoryRequest' | 'memoryLimit' | 'cpuRequest' | 'cpuLimit';

/** Raises an older devfile to schema 2.1.0, for a field that needs it. */
export function requireSchema21(context: Context, { devfile }: Component, editor: YamlEditor): void {
  if (!devfile.schemaVersion.startsWith('2.0')) return;
  editor.set(['schemaVersion'], '2.1.0');
  context.emit({
    type: 'info',
    text: `This needs schemaVersion 2.1.0, so it is raised from ${devfile.schemaVersion}.`,
  });
}

function checkQuantity(name: string, text: string | undefined): void {
  if (text === undefined || (parseQuantity(text) ?? -1) >= 0) return;
  const examples = name.endsWith('CPU') ? '500m or 2' : '512Mi or 1G';
  throw new UserError(`${name} must be a quantity such as ${examples}, not "${text}".`);
}

/** `alsoIfPresent` is updated but never added: Kubernetes defaults a missing request to the limit. */
function boundKey(name: string, bound: Bound, alsoIfPresent?: Bound): ConfigKey {
  return {
    name,
    get: ({ devfile }) => containersOf(devfile).find(({ container }) => container[bound])?.container[bound],
    set(context, component, text) {
      checkQuantity(name, text);
      editDevfile(component, (editor) => {
        if (text !== undefined && bound !== 'memoryLimit') requireSchema21(context, component, editor);
        for (const { name: containerName, container } of containersOf(component.devfile)) {
          const fields = alsoIfPresent && container[alsoIfPresent] ? [bound, alsoIfPresent] : [bound];
          for (const field of fields.filter((field) => container[field] !== text)) {
            editor.set(['components', containerName, 'container', field], text);
          }
        }
      });
    },
  };
}

function metadataKey(name: string, field: string): ConfigKey {
  return {
    name,
    get: ({ devfile }) => devfile.metadata?.[field] as string | undefined,
    set: (_context, component, text) => editDevfile(component, (editor) => editor.set(['metadata', field], text)),
  };
}

const devfileName = metadataKey('Name', 'name');

const nameKey: ConfigKey = {
  ...devfileName,
  set(context, component, text) {
    devfileName.set(context, component, text === undefined ? text : checkDnsLabel(text, 'component name'));
    if (text !== undefined && component.settings.Name) SETTING_KEYS.name.set(context, component, text);
  },
};

/** `NAME=PORT` gives an endpoint another port. Its URLs follow, because they refer to it by name. */
function moveEndpoint({ devfile }: Component, name: string, text: string, editor: YamlEditor): void {
  const endpoints = endpointsOf(devfile);
  const names = endpoints.map((each) => each.name);
  const endpoint = endpoints.find((each) => each.name === name);
  if (!endpoint) {
    throw new UserError(`The devfile has no endpoint "${name}".`, {
      hint: didYouMean(name, names) ?? `Its endpoints are: ${names.join(', ') || 'none'}.`,
    });
  }
  const [port] = /^\d+$/.test(text) ? parsePorts([text]) : [];
  if (!port) throw new UserError(`"${text}" is not a port.`, { hint: `Write one such as ${name}=8080.` });
  for (const each of endpoints) {
    if (each.container !== endpoint.container || each.targetPort !== endpoint.targetPort) continue;
    editor.set(['components', each.container, 'container', 'endpoints', each.name, 'targetPort'], port.number);
  }
}

function addPorts(component: Component, text: string, editor: YamlEditor): void {
  const items = text.split(',').map((item) => item.split('='));
  for (const [name = '', ...port] of items) if (port.length > 0) moveEndpoint(component, name, port.join('='), editor);
  const added = items.filter(({ length }) => length === 1).flat();
  if (added.length === 0) return;
  const container = runContainer(component.devfile)?.name;
  if (!container) throw new UserError('The devfile has no container to open a port in.');
  const open = new Set(
    endpointsOf(component.devfile).map((it) => `${it.targetPort}/${it.protocol === 'udp' ? 'udp' : 'tcp'}`),
  );
  for (const { number: targetPort, protocol } of parsePorts(added)) {
    if (open.has(`${targetPort}/${protocol}`)) continue;
    const endpoint = { name: `port-${targetPort}-${protocol}`, targetPort, protocol };
    editor.append(['components', container, 'container', 'endpoints'], endpoint);
  }
}

const portsKey: ConfigKey = {
  name: 'Ports',
  removalQuestion: "Remove all the devfile's endpoints, and their URLs?",
  get: ({ devfile }) =>
    endpointsOf(devfile)
      .map(({ targetPort }) => targetPort)
      .join(',') || undefined,
  set(_context, component, text) {
    if (text !== undefined) return editDevfile(component, (editor) => addPorts(component, text, editor));
    editDevfile(component, (editor) => {
      for (const { name, container } of containersOf(component.devfile)) {
        if (container.endpoints) editor.remove(['components', name, 'container', 'endpoints']);
      }
    });
    if (component.settings.Url) updateSettings(component.folder, { Url: undefined });
  },
};

function refusedKey(name: string, message: string, hint: string): ConfigKey {
  const refuse = (): never => {
    throw new UserError(`${name} ${message}`, { hint });
  };
  return { name, get: refuse, set: refuse };
}

function sourceKey(name: string): ConfigKey {
  const hint = 'A devfile component is pushed from its folder; a repository goes under `projects` in the devfile.';
  return refusedKey(name, 'applies to S2I components only.', hint);
}

/** Every key of `odo config`, as a devfile component has it. */
export const CONFIG_KEYS: ConfigKey[] = [
  nameKey,
  SETTING_KEYS.application,
  SETTING_KEYS.project,
  metadataKey('Type', 'projectType'),
  portsKey,
  SETTING_KEYS.debugPort,
  boundKey('Memory', 'memoryLimit', 'memoryRequest'),
  boundKey('MinMemory', 'memoryRequest'),
  boundKey('MaxMemory', 'memoryLimit'),
  boundKey('CPU', 'cpuLimit', 'cpuRequest'),
  boundKey('MinCPU', 'cpuRequest'),
  boundKey('MaxCPU', 'cpuLimit'),
  SETTING_KEYS.ignore,
  sourceKey('SourceType'),
  sourceKey('SourceLocation'),
  sourceKey('Ref'),
  refusedKey('Storage', 'is a list.', 'Change it with `odo storage create` and `odo storage delete`.'),
  refusedKey('Url', 'is a list.', 'Change it with `odo url create` and `odo url delete`.'),
];
