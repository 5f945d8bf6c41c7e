import {
  MAX_ENDPOINT_NAME_LENGTH,
  type Devfile,
  type DevfileCommand,
  type DevfileComponent,
} from '../../devfile/model.js';
import { UniqueNames } from '../../devfile/unique-names.js';
import { asWritten } from '../../devfile/written.js';
import { mergeByName } from '../../kube/merge.js';
import type { TemplateSpec } from './formats.js';

/** A part of the devfile that a DevWorkspace cannot hold. */
export interface Omission {
  path: string[];
  message: string;
}

function isOurs({ helm, image, custom, kubernetes, openshift }: DevfileComponent): boolean {
  // A kustomization is the only manifest that has no text here.
  const manifest = kubernetes ?? openshift;
  if (manifest && manifest.inlined === undefined) return true;
  return !!(helm ?? image?.s2i) || (!!custom && !('componentClass' in custom));
}

function isUnsupported(command: DevfileCommand, components: DevfileComponent[]): boolean {
  if (command.apply) return !components.some(({ name }) => name === command.apply!.component);
  return !!(command.vscodeTask ?? command.vscodeLaunch) || (!!command.custom && !('commandClass' in command.custom));
}

function leaveOutUnsupported(spec: TemplateSpec): Omission[] {
  const omissions: Omission[] = [];
  const omit = (section: string, what: string, name: string): false => {
    omissions.push({ path: [section, name], message: `A DevWorkspace cannot hold the ${what} "${name}".` });
    return false;
  };
  spec.components &&= spec.components.filter((each) => !isOurs(each) || omit('components', 'component', each.name));
  const components = spec.components ?? [];
  spec.commands &&= spec.commands.filter(
    (each) => !isUnsupported(each, components) || omit('commands', 'command', each.id),
  );
  for (const { name, image } of components) {
    if (image?.envFrom ?? image?.dockerfile?.envFrom) omit('components', 'push credentials of', name);
    delete image?.envFrom;
    delete image?.dockerfile?.envFrom;
  }
  return omissions;
}

/** The custom resource accepts only names that are valid in the latest schema, so others are changed. */
function renamer(current: string[], maxLength: number): (name: string) => string | undefined {
  const names = new UniqueNames(maxLength);
  const isValid = (name: string): boolean => name.length <= maxLength && !name.includes(' ');
  const kept = current.filter(isValid);
  for (const name of kept) names.take(name);
  const renamed = new Map(current.map((name) => [name, isValid(name) ? name : names.take(name)]));
  return (name) => renamed.get(name);
}

function fitNames({ components = [], commands = [], events = {} }: TemplateSpec): void {
  const endpoints = components.flatMap(
    (each) => (each.container ?? each.kubernetes ?? each.openshift)?.endpoints ?? [],
  );
  const endpointName = renamer(
    endpoints.map(({ name }) => name),
    MAX_ENDPOINT_NAME_LENGTH,
  );
  for (const endpoint of endpoints) endpoint.name = endpointName(endpoint.name)!;

  const commandId = renamer(
    commands.map(({ id }) => id),
    63,
  );
  const remaining = (ids: string[]): string[] => ids.flatMap((id) => commandId(id) ?? []);
  for (const command of commands) {
    command.id = commandId(command.id)!;
    if (command.composite?.commands) command.composite.commands = remaining(command.composite.commands);
  }
  for (const [event, ids] of Object.entries(events)) Object.assign(events, { [event]: remaining(ids) });
}

/** The `spec.template` of a DevWorkspace. */
export function workspaceTemplate(devfile: Devfile): { template: TemplateSpec; omissions: Omission[] } {
  const { schemaVersion: _version, metadata, ...template } = asWritten(devfile);
  if (metadata?.attributes)
    template.attributes = mergeByName(template.attributes, metadata.attributes) as typeof metadata;
  const starter = template.starterProjects?.[0]?.name;
  if (starter) template.attributes = { 'controller.devfile.io/use-starter-project': starter, ...template.attributes };
  const omissions = leaveOutUnsupported(template);
  fitNames(template);
  return { template, omissions };
}
