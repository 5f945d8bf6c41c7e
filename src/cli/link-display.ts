import type { Display, Ui } from '../ui/ui.js';
import type { BindingList, BindingView } from '../services/links/views.js';
import type { LinkChange } from '../services/links/linking.js';
import * as json from '../json/index.js';

const bullets = (items: string[]): string[] => items.map((item) => ` - ${item}`);

export function showLinkChange(ui: Ui, change: LinkChange, verb: 'link' | 'unlink'): void {
  const { name, kind, target, component, asFiles, keys, applied } = change;
  if (ui.json) return ui.result(json.link(change));
  const deed = verb === 'link' ? `Linked component ${component} to` : `Unlinked component ${component} from`;
  ui.done(`${deed} ${kind} ${target}${applied ? '' : '; `odo push` applies that'}`);
  const what = asFiles ? `Files in $SERVICE_BINDING_ROOT/${name}` : 'Environment variables';
  const heading = `${what} ${verb === 'link' ? 'added' : 'removed'}:`;
  ui.result(json.link(change), () => (keys.length > 0 ? [heading, ...bullets(keys)] : undefined));
}

function boundServices({ services }: BindingView): string[] {
  return services.map(({ name, kind, apiVersion, namespace }) => {
    const group = apiVersion.includes('/') ? `.${apiVersion.split('/')[0]}` : '';
    return `${name} (${kind}${group})${namespace ? ` (namespace: ${namespace})` : ''}`;
  });
}

export function bindingDetails(binding: BindingView): Display {
  const { name, asFiles, detectResources, namingStrategy, active } = binding;
  return [
    `Service Binding Name: ${name}`,
    'Services:',
    bullets(boundServices(binding)),
    `Bind as files: ${asFiles}`,
    `Detect binding resources: ${detectResources}`,
    namingStrategy && `Naming strategy: ${namingStrategy}`,
    `Available binding information:${active ? '' : ' unknown until it is pushed'}`,
    bullets(active?.provides ?? []),
  ];
}

export function bindingTable({ all, inDevfile }: BindingList): Display {
  const rows = all.map((binding) => {
    const { name, workload, active } = binding;
    return [
      inDevfile.includes(name) ? `* ${name}` : name,
      `${workload.name} (${workload.kind ?? workload.resource})`,
      boundServices(binding).join(', '),
      active?.mode ?? 'None',
    ];
  });
  return { columns: ['NAME', 'APPLICATION', 'SERVICES', 'RUNNING IN'], rows, empty: 'There are no bindings.' };
}
