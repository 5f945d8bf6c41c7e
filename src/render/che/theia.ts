/** Che-Theia's plug-ins: VS Code extensions, which run in the editor's container or in one that has their tools. */
import { childOf, isList, isRecord, valueAt } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { parseQuantity } from '../../base/quantity.js';
import type { Container, DevfileComponent } from '../../devfile/model.js';
import { UniqueNames } from '../../devfile/unique-names.js';
import { mergeByName } from '../../kube/merge.js';
import { missingVolumes, toContainer } from './containers.js';
import type { Contribution, CheDefinition } from './editor.js';
import { conform, type TemplateSpec, THEIA_PLUGIN, type TheiaPlugin } from './formats.js';

export const SIDECAR_POLICY = 'che-theia.eclipse.org/sidecar-policy';
const EXTENSIONS = 'che-theia.eclipse.org/vscode-extensions';
const PREFERENCES = 'che-theia.eclipse.org/vscode-preferences';
const ENDPOINT_PROGRAM = 'PLUGIN_REMOTE_ENDPOINT_EXECUTABLE';
const PLUGINS_MOUNT = { name: 'plugins', path: '/plugins' };

/** Downloads each component's extensions before the workspace starts. */
const INSTALLER: Contribution = {
  name: 'che-theia-vsix-installer',
  spec: {
    components: [
      {
        name: 'vsix-installer',
        attributes: {
          'app.kubernetes.io/part-of': 'che-theia.eclipse.org',
          'app.kubernetes.io/component': 'vsix-installer',
        },
        container: { image: 'quay.io/eclipse/che-theia-vsix-installer:next', volumeMounts: [PLUGINS_MOUNT] },
      },
    ],
    commands: [{ id: 'copy-vsix', apply: { component: 'vsix-installer' } }],
    events: { preStart: ['copy-vsix'] },
  },
};

export function theiaComponent({ components = [] }: TemplateSpec): DevfileComponent | undefined {
  return components.find(
    ({ name, container, attributes }) =>
      container && (name === 'theia-ide' || attributes?.['app.kubernetes.io/component'] === 'che-theia'),
  );
}

/** Whether it is a service of its own, such as Che's terminal server, rather than an extension of the editor. */
export function isService({ content }: CheDefinition): boolean {
  const spec = content.spec ?? content;
  return 'components' in content || (isList(childOf(spec, 'containers')) && !childOf(spec, 'extensions'));
}

/** Takes a `che-theia-plugin.yaml` or a `meta.yaml`. */
export function toTheiaPlugin({ label, content, override = {}, position }: CheDefinition): TheiaPlugin {
  const { spec } = content;
  const container = valueAt(spec, ['containers', 0]);
  const sidecar = isRecord(container) ? { endpoints: childOf(spec, 'endpoints'), ...container } : undefined;
  const modern = spec ? { extensions: childOf(spec, 'extensions'), sidecar } : content;
  const plugin = conform<TheiaPlugin>(THEIA_PLUGIN, mergeByName(modern, override), label, position);
  const extensions = [plugin.extensions, plugin.extension, plugin.sidecar?.extensions].flat().filter((url) => !!url);
  if (extensions.length === 0) {
    throw new UserError(`There are no extensions in ${label}.`, {
      position,
      hint: 'List its .vsix URLs under `extensions`.',
    });
  }
  // Sidecar settings without an image do not create a sidecar.
  const hasSidecar = modern.sidecar !== undefined || plugin.sidecar?.image !== undefined;
  return { ...plugin, extensions: extensions as string[], sidecar: hasSidecar ? plugin.sidecar : undefined };
}

function install(component: DevfileComponent, plugins: TheiaPlugin[]): void {
  if (plugins.length === 0) return;
  const { [EXTENSIONS]: installed, [PREFERENCES]: own } = component.attributes ?? {};
  const extensions = [...(isList(installed) ? installed : []), ...plugins.flatMap((plugin) => plugin.extensions ?? [])];
  const preferences = Object.assign({}, ...plugins.map((plugin) => plugin.preferences), own) as object;
  component.attributes = {
    ...component.attributes,
    [EXTENSIONS]: [...new Set(extensions)],
    ...(Object.keys(preferences).length > 0 && { [PREFERENCES]: preferences }),
  };
}

/** Makes a container host extensions. Its own settings win over those of the extensions' sidecars. */
function host(component: DevfileComponent, plugins: TheiaPlugin[]): void {
  const container = component.container!;
  const hosting: Partial<Container> = {
    env: [
      { name: ENDPOINT_PROGRAM, value: '/remote-endpoint/plugin-remote-endpoint' },
      { name: 'THEIA_PLUGINS', value: `local-dir:///plugins/sidecars/${component.name}` },
    ],
    volumeMounts: [{ name: 'remote-endpoint', path: '/remote-endpoint' }, PLUGINS_MOUNT],
  };
  const parts = [container, ...plugins.map(({ sidecar }) => toContainer(sidecar!)), hosting];
  for (const key of ['env', 'volumeMounts', 'endpoints'] as const) {
    const all = parts.flatMap((part): { name: string }[] => part[key] ?? []);
    const distinct = all.filter((item) => childOf(all, item.name) === item);
    if (distinct.length > 0) Object.assign(container, { [key]: distinct });
  }
  component.attributes = { ...component.attributes, 'app.kubernetes.io/name': component.name };
  install(component, plugins);
}

function useDevContainer(component: DevfileComponent, plugins: TheiaPlugin[]): void {
  host(component, plugins);
  const container = component.container!;
  // The extension host takes the place of whatever kept the container idle.
  const start = ['sh', '-c', `\${${ENDPOINT_PROGRAM}}`];
  if (container.command) Object.assign(container, { command: start, args: undefined });
  else container.args = start;
}

/** Extensions of one image share a sidecar, which gets the highest of their limits. */
function sidecarFor(plugins: TheiaPlugin[], names: UniqueNames): DevfileComponent {
  const sidecars = plugins.map(({ sidecar }) => sidecar!);
  const container = toContainer(sidecars[0]!) as Container;
  for (const key of ['memoryLimit', 'memoryRequest', 'cpuLimit', 'cpuRequest'] as const) {
    const given = sidecars.flatMap((sidecar) => sidecar[key] ?? []);
    container[key] = given.sort((a, b) => (parseQuantity(b) ?? 0) - (parseQuantity(a) ?? 0))[0];
  }
  const component = { name: names.take(sidecars.find(({ name }) => name)?.name ?? 'sidecar'), container };
  host(component, plugins);
  return component;
}

/** Changes the workspace and the editor in place, and returns what else the plug-ins need. */
export function addPlugins(workspace: TemplateSpec, editor: TemplateSpec, plugins: TheiaPlugin[]): Contribution[] {
  if (plugins.length === 0) return [];
  const components = (workspace.components ??= []);
  const devContainer = components.find(({ container }) => container && container.mountSources !== false);
  const hosted = plugins.filter(({ sidecar }) => sidecar);
  const shared = devContainer && workspace.attributes?.[SIDECAR_POLICY] !== 'mergeImage' ? hosted : [];
  const separate = hosted.filter((plugin) => !shared.includes(plugin) && plugin.sidecar!.image);
  const inEditor = plugins.filter((plugin) => !shared.includes(plugin) && !separate.includes(plugin));

  install(theiaComponent(editor)!, inEditor);
  if (shared.length > 0) useDevContainer(devContainer!, shared);
  const names = new UniqueNames();
  for (const { name } of [...components, ...editor.components!]) names.take(name);
  for (const image of new Set(separate.map(({ sidecar }) => sidecar!.image))) {
    const ofImage = separate.filter(({ sidecar }) => sidecar!.image === image);
    components.push(sidecarFor(ofImage, names));
  }
  const containers = [...components, ...INSTALLER.spec.components!].flatMap(({ container }) => container ?? []);
  components.push(...missingVolumes(containers, [...components, ...editor.components!]));
  return [INSTALLER];
}
