import { childOf, isRecord } from '../../base/data.js';
import { type Position, UserError } from '../../base/errors.js';
import type { Devfile } from '../../devfile/model.js';
import { choicesHint } from '../../devfile/rules/names.js';
import { mergeByName } from '../../kube/merge.js';
import { metaToTemplate, missingVolumes, toEndpoint } from './containers.js';
import { type CheEndpoint, conform, EDITOR_DEVFILE, META_SPEC, type MetaSpec, type TemplateSpec } from './formats.js';

/** The fetched definition of an editor or plug-in. */
export interface CheDefinition {
  /** Its name in messages. */
  label: string;
  content: Record<string, unknown>;
  override?: Record<string, unknown>;
  /** The position of the entry that refers to it. */
  position?: Position;
}

/** Something that becomes a DevWorkspaceTemplate. */
export interface Contribution {
  name: string;
  spec: TemplateSpec;
}

/** An override calls the container components `containers`, also when the editor is a devfile. */
function overrideContainers(devfile: Devfile, patches: unknown, { label, position }: CheDefinition): Devfile {
  const result = structuredClone(devfile);
  const components = (result.components ?? []).filter(({ container }) => container);
  for (const { name, ...patch } of [patches].flat().filter(isRecord)) {
    const targets = components.filter((component) => name === undefined || component.name === name);
    if (targets.length === 0) {
      const names = components.map((component) => component.name);
      const hint = choicesHint(String(name), names, 'container');
      throw new UserError(`There is no container "${String(name)}" in ${label} to override.`, { position, hint });
    }
    for (const target of targets) {
      // Only one container can own a port, so endpoints that are given for every container go to the first.
      const { endpoints: _endpoints, ...shared } = patch;
      target.container = mergeByName(
        target.container,
        target === targets[0] ? patch : shared,
      ) as typeof target.container;
    }
  }
  return result;
}

function fromDevfile(definition: CheDefinition): Contribution {
  const { label, content, position, override: { containers, ...override } = {} } = definition;
  const patched = conform<Devfile>(EDITOR_DEVFILE, mergeByName(content, override), label, position);
  const devfile = conform<Devfile>(
    EDITOR_DEVFILE,
    overrideContainers(patched, containers, definition),
    label,
    position,
  );
  const { schemaVersion: _version, metadata, ...spec } = devfile;
  const all = spec.components!.flatMap(({ container }) => container ?? []);
  for (const container of all) {
    container.endpoints &&= container.endpoints.map((endpoint) =>
      'public' in endpoint ? toEndpoint(endpoint as CheEndpoint) : endpoint,
    );
  }
  if (containers) spec.components!.push(...missingVolumes(all, spec.components!));
  return { name: metadata?.name ?? 'editor', spec };
}

/** Takes a devfile, a `meta.yaml`, or the `spec` of one. */
export function toContribution(definition: CheDefinition): Contribution {
  const { label, content, override = {}, position } = definition;
  if ('components' in content || 'schemaVersion' in content) return fromDevfile(definition);
  const spec = conform<MetaSpec>(META_SPEC, mergeByName(content.spec ?? content, override), label, position);
  const name = childOf(content, 'name') ?? spec.containers[0]?.name;
  return { name: typeof name === 'string' ? name : 'editor', spec: metaToTemplate(spec) };
}
