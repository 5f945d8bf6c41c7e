import { isRecord } from '../../base/data.js';
import type { KubeObject } from '../../kube/object.js';
import { toDnsLabel } from '../../base/names.js';
import { UniqueNames } from '../../devfile/unique-names.js';
import type { Contribution } from './editor.js';
import type { TemplateSpec } from './formats.js';

const API_VERSION = 'workspace.devfile.io/v1alpha2';
const ANNOTATIONS_ATTRIBUTE = 'dw.metadata.annotations';

export interface Workspace {
  name: string;
  template: TemplateSpec;
  editor?: Contribution;
  others: Contribution[];
}

function annotationsOf({ attributes }: TemplateSpec): { annotations?: Record<string, string> } {
  const given = attributes?.[ANNOTATIONS_ATTRIBUTE];
  if (!isRecord(given)) return {};
  const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  return { annotations: Object.fromEntries(Object.entries(given).map(([key, value]) => [key, asText(value)])) };
}

/** The templates, then the DevWorkspace that uses them. */
export function renderWorkspace({ name, template, editor, others }: Workspace): KubeObject[] {
  const names = new UniqueNames();
  const parts = [...(editor ? [editor] : []), ...others].map((part) => {
    const role = names.take(part === editor ? 'editor' : part.name);
    const metadata = { name: toDnsLabel(`${part === editor ? part.name : role}-${name}`), ...annotationsOf(part.spec) };
    return { role, object: { apiVersion: API_VERSION, kind: 'DevWorkspaceTemplate', metadata, spec: part.spec } };
  });
  const contributions = parts.map(({ role, object }) => ({ name: role, kubernetes: { name: object.metadata.name } }));
  const workspace = {
    apiVersion: API_VERSION,
    kind: 'DevWorkspace',
    metadata: { name: toDnsLabel(name), ...annotationsOf(template) },
    spec: { started: true, routingClass: 'che', template, ...(parts.length > 0 && { contributions }) },
  };
  return [...parts.map(({ object }) => object), workspace];
}
