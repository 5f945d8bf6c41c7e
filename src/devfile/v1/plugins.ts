/** Devfile 2 has no editor or plug-in components, so Che's are converted to `.che/` files stored as attributes. */
import { toYaml } from '../../base/yaml.js';
import { CHE_EDITOR_FILE, CHE_PLUGINS_FILE } from '../editor-files.js';
import { positionOf } from '../places.js';
import { type Conversion, converted } from './conversion.js';
import { type Component1, RESOURCE_KEYS } from './format.js';

function unlessEmpty<T extends object>(value: T): T | undefined {
  const kept = converted(value, value);
  return Object.keys(kept).length > 0 ? kept : undefined;
}

function containerSettings(component: Component1): object | undefined {
  return unlessEmpty({
    ...Object.fromEntries(RESOURCE_KEYS.map((key) => [key, component[key]])),
    mountSources: component.mountSources,
    env: component.env,
    volumeMounts: component.volumes?.map(({ name, containerPath }) => ({ name, path: containerPath })),
    endpoints: component.endpoints?.map(({ name, port, attributes: { public: isPublic, ...attributes } = {} }) => ({
      name,
      targetPort: port,
      public: isPublic !== 'false',
      attributes: unlessEmpty(attributes),
    })),
  });
}

function entryOf(component: Component1, conversion: Conversion): object {
  const { type, id, reference, registryUrl, preferences } = component;
  if (!id && !reference) conversion.lacks(component, `A ${type} component`, '`id` or `reference`');
  if (id && reference) {
    conversion.findings.error(
      positionOf(component, 'reference'),
      `A ${type} has both \`id\` and \`reference\`.`,
      'Keep one.',
    );
  }
  if (type === 'cheEditor' && preferences) conversion.drop(component, 'preferences', "An editor's `preferences`");
  const settings = containerSettings(component);
  const override = type === 'cheEditor' ? { containers: settings && [settings] } : { preferences, sidecar: settings };
  return { id, reference, registryUrl, override: unlessEmpty(override) };
}

export function addEditorAndPlugins(components: Component1[], conversion: Conversion): void {
  const [editor, second] = components.filter(({ type }) => type === 'cheEditor');
  const plugins = components.filter(({ type }) => type === 'chePlugin').map((plugin) => entryOf(plugin, conversion));
  if (second) conversion.findings.error(positionOf(second), 'A devfile can have only one cheEditor.', 'Keep one.');
  if (editor) conversion.attributes[CHE_EDITOR_FILE] = toYaml(entryOf(editor, conversion));
  if (plugins.length > 0) conversion.attributes[CHE_PLUGINS_FILE] = toYaml(plugins);
}
