import { isRecord } from '../base/data.js';
import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import type { Attributes, DevfileComponent } from '../devfile/model.js';
import { strategicMerge } from '../kube/merge.js';
import type { PodContainer, PodTemplate } from '../kube/pod-spec.js';

const FIXED_CONTAINER_FIELDS = ['name', 'image', 'command', 'args', 'ports', 'volumeMounts', 'env', '$patch'];
const FIXED_POD_FIELDS = ['containers', 'initContainers', 'volumes', '$patch'];

type Patch = Record<string, unknown>;

function readPatch(component: Component, attributes: Attributes | undefined, path: string[]): Patch | undefined {
  const attribute = path.at(-1) ?? '';
  const patch = attributes?.[attribute];
  if (patch === undefined || patch === null) return undefined;
  if (isRecord(patch)) return patch;
  throw new UserError(`The attribute ${attribute} must be a mapping of Kubernetes fields.`, {
    position: component.locate(path),
  });
}

function refuseFields(component: Component, patch: unknown, fixed: string[], path: string[]): void {
  const field = fixed.find((name) => isRecord(patch) && name in patch);
  if (!field) return;
  throw new UserError(`An override cannot set "${field}".`, {
    position: component.locate([...path, field]),
    hint: "Use the devfile's own container and volume components for it.",
  });
}

export function overrideContainer(
  container: PodContainer,
  source: DevfileComponent,
  component: Component,
): PodContainer {
  const path = ['components', source.name, 'attributes', 'container-overrides'];
  const patch = readPatch(component, source.attributes, path);
  refuseFields(component, patch, FIXED_CONTAINER_FIELDS, path);
  return patch ? strategicMerge(container, patch) : container;
}

/** Applies the containers' `pod-overrides` in order, then the devfile's top-level one, which therefore wins. */
export function overridePod(template: PodTemplate, sources: DevfileComponent[], component: Component): PodTemplate {
  const places = [
    ...sources.map(({ name, attributes }) => ({ attributes, at: ['components', name] })),
    { attributes: component.devfile.attributes, at: [] },
  ];
  let result = template;
  for (const { attributes, at } of places) {
    const path = [...at, 'attributes', 'pod-overrides'];
    const patch = readPatch(component, attributes, path);
    if (!patch) continue;
    const stray = Object.keys(patch).find((field) => !['metadata', 'spec'].includes(field) || !isRecord(patch[field]));
    if (stray) {
      throw new UserError(`pod-overrides may only have the mappings "metadata" and "spec", but it has "${stray}".`, {
        position: component.locate([...path, stray]),
        hint: 'Fields of the pod, such as serviceAccountName, go under "spec".',
      });
    }
    refuseFields(component, patch.spec, FIXED_POD_FIELDS, [...path, 'spec']);
    result = strategicMerge(result, patch);
  }
  return result;
}
