import { ODO_API_VERSION } from '../base/api-version.js';
import type { Display, Ui } from '../ui/ui.js';
import type { BindingList, BindingView } from '../workflows/link/bindings.js';
import type { LinkChange } from '../workflows/link/link.js';

const bullets = (items: string[]): string[] => items.map((item) => ` - ${item}`);

export function showLinkChange(ui: Ui, change: LinkChange, verb: 'link' | 'unlink'): void {
  const { name, kind, target, component, asFiles, keys, applied, port } = change;
  if (ui.json) {
    const spec = { component, target, targetKind: kind, port, bindAsFiles: asFiles };
    const status = { applied, [asFiles ? 'files' : 'variables']: keys };
    return ui.result({ kind: 'Link', apiVersion: ODO_API_VERSION, metadata: { name }, spec, status }, () => undefined);
  }
  const deed = verb === 'link' ? `Linked component ${component} to` : `Unlinked component ${component} from`;
  ui.done(`${deed} ${kind} ${target}${applied ? '' : '; `odo push` applies that'}`);
  const what = asFiles ? `Files in $SERVICE_BINDING_ROOT/${name}` : 'Environment variables';
  const heading = `${what} ${verb === 'link' ? 'added' : 'removed'}:`;
  ui.result(keys, () => (keys.length > 0 ? [heading, ...bullets(keys)] : undefined));
}

function boundServices({ spec }: BindingView): string[] {
  return spec.services.map(({ name, kind, apiVersion, namespace }) => {
    const group = apiVersion.includes('/') ? `.${apiVersion.split('/')[0]}` : '';
    return `${name} (${kind}${group})${namespace ? ` (namespace: ${namespace})` : ''}`;
  });
}

export function bindingDetails(binding: BindingView): Display {
  const { name, spec, status } = binding;
  const values = [...(status?.bindingFiles ?? []), ...(status?.bindingEnvVars ?? [])];
  return [
    `Service Binding Name: ${name}`,
    'Services:',
    bullets(boundServices(binding)),
    `Bind as files: ${spec.bindAsFiles}`,
    `Detect binding resources: ${spec.detectBindingResources}`,
    spec.namingStrategy && `Naming strategy: ${spec.namingStrategy}`,
    `Available binding information:${status ? '' : ' unknown until it is pushed'}`,
    bullets(values),
  ];
}

export function bindingTable({ bindings = [], bindingsInDevfile = [] }: BindingList): Display {
  const rows = bindings.map((binding) => {
    const { name, spec, status } = binding;
    const modes = [status?.runningIn?.dev && 'Dev', status?.runningIn?.deploy && 'Deploy'].filter(Boolean);
    return [
      bindingsInDevfile.includes(name) ? `* ${name}` : name,
      `${spec.application.name} (${spec.application.kind ?? spec.application.resource})`,
      boundServices(binding).join(', '),
      modes.join(', ') || 'None',
    ];
  });
  return { columns: ['NAME', 'APPLICATION', 'SERVICES', 'RUNNING IN'], rows, empty: 'There are no bindings.' };
}
