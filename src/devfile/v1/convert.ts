import type { Findings } from '../findings.js';
import type { LocationReader } from '../location.js';
import type { Devfile, GroupKind, Project } from '../model.js';
import { positionOf, type DevfileSource } from '../places.js';
import { checkShape } from '../schema/check.js';
import { UniqueNames } from '../unique-names.js';
import { addCommands } from './commands.js';
import { addContainer } from './containers.js';
import { Conversion, converted } from './conversion.js';
import { type Component1, DEVFILE_1, type Devfile1, type Project1 } from './format.js';
import { inferGroups } from './groups.js';
import { addManifest } from './manifests.js';
import { addEditorAndPlugins } from './plugins.js';

const MANIFEST_KEYS = ['reference', 'referenceContent', 'selector', 'entrypoints'];
const PLUGIN_KEYS = ['id', 'reference', 'registryUrl', 'preferences'];
const KEYS_BY_TYPE = {
  dockerimage: ['image', 'command', 'args'],
  kubernetes: MANIFEST_KEYS,
  openshift: MANIFEST_KEYS,
  cheEditor: PLUGIN_KEYS,
  chePlugin: PLUGIN_KEYS,
};

function convertProject(project: Project1, names: UniqueNames, conversion: Conversion): Project {
  const { type, location, startPoint, tag, commitId, branch, sparseCheckoutDir } = project.source;
  const name = names.take(project.name);
  const revision = startPoint || tag || commitId || branch;
  const git = { remotes: { origin: location }, ...(revision && { checkoutFrom: { revision } }) };
  if (type === 'zip' && sparseCheckoutDir) conversion.drop(project.source, 'sparseCheckoutDir', 'A sparse zip project');
  return converted<Project>(
    {
      name,
      attributes: sparseCheckoutDir && type !== 'zip' ? { sparseCheckout: sparseCheckoutDir } : undefined,
      // Commands refer to the folder by the project's original name.
      clonePath: project.clonePath ?? (name === project.name ? undefined : project.name),
      ...(type === 'zip' ? { zip: { location } } : { git }),
    },
    project,
  );
}

function checkKeys(component: Component1, conversion: Conversion): void {
  const own = KEYS_BY_TYPE[component.type];
  const foreign = Object.values(KEYS_BY_TYPE).flatMap((keys) => keys.filter((key) => !own.includes(key)));
  for (const key of Object.keys(component).filter((each) => foreign.includes(each))) {
    conversion.findings.error(
      positionOf(component, key),
      `A ${component.type} component cannot have \`${key}\`.`,
      'Remove it.',
    );
  }
  if (component.type === 'dockerimage' && !component.image) conversion.lacks(component, 'A dockerimage', '`image`');
  if (component.automountWorkspaceSecrets !== undefined) {
    conversion.drop(component, 'automountWorkspaceSecrets', '`automountWorkspaceSecrets`');
  }
}

async function addComponents({ components = [], commands = [] }: Devfile1, conversion: Conversion): Promise<void> {
  for (const component of components) checkKeys(component, conversion);
  // Containers are named first, so that on a name clash the volume is the one that is renamed.
  const images = components.filter(({ type }) => type === 'dockerimage');
  const names = images.map(({ alias, image = '' }) =>
    conversion.componentNames.take(alias ?? image.replace(/@.*|:[^/]*$/, '').replace(/.*\//, '')),
  );
  images.forEach((component, index) => {
    const added = addContainer(names[index]!, component, conversion);
    if (component.alias) conversion.containers.set(component.alias, added);
  });
  const targets = commands.flatMap(({ actions }) => actions.flatMap(({ component }) => component ?? []));
  for (const component of components.filter(({ type }) => type === 'kubernetes' || type === 'openshift')) {
    await addManifest(component, targets.includes(component.alias ?? ''), conversion);
  }
  addEditorAndPlugins(components, conversion);
}

function addAttributes(attributes: Record<string, unknown>, conversion: Conversion): void {
  const { persistVolumes: _persist, asyncPersist: _async, mergePlugins: _merge, ...others } = attributes;
  for (const key of ['asyncPersist', 'mergePlugins'].filter((each) => each in attributes)) {
    conversion.drop(attributes, key, `The attribute \`${key}\``);
  }
  Object.assign(conversion.attributes, others);
  if (!conversion.persistVolumes) conversion.attributes['controller.devfile.io/storage-type'] = 'ephemeral';
}

function reportGroups(devfile: Devfile1, chosen: Partial<Record<GroupKind, string>>, findings: Findings): void {
  const choices = Object.entries(chosen).map(([kind, id]) => `"${id}" to ${kind}`);
  const outcome = choices.length > 0 ? `chose ${choices.join(', ')}` : 'found no build or run command';
  const message = `Devfile 1.0 has no command groups. Based on the commands' names, odo ${outcome}.`;
  const hint = 'Choose others with --run-command and --build-command, or convert the devfile and edit its groups.';
  findings.warn(positionOf(devfile, 'commands'), message, hint);
}

/** Returns the equivalent devfile 2, in the form to write to a file, or undefined if the 1.0 file has errors. */
export async function convertVersion1(
  source: DevfileSource,
  reader: LocationReader,
  findings: Findings,
): Promise<Devfile | undefined> {
  const devfile = checkShape<Devfile1>(DEVFILE_1, source, '1.0.0', findings);
  if (!devfile || findings.errorCount > 0) return undefined;
  const persistVolumes = ![false, 'false'].includes(devfile.attributes?.persistVolumes as string);
  const conversion = new Conversion(findings, persistVolumes, source.location, reader);
  const projectNames = new UniqueNames();
  const projects = (devfile.projects ?? []).map((project) => convertProject(project, projectNames, conversion));
  addAttributes(devfile.attributes ?? {}, conversion);
  await addComponents(devfile, conversion);
  await addCommands(devfile, conversion);
  if (findings.errorCount > 0) return undefined;
  if (conversion.commands.some(({ exec }) => exec)) reportGroups(devfile, inferGroups(conversion, projects), findings);

  const { attributes, components, volumes, commands, preStart } = conversion;
  const name = devfile.metadata?.name ?? devfile.metadata?.generateName?.replace(/-+$/, '');
  return converted<Devfile>(
    {
      schemaVersion: '2.2.0',
      metadata: name ? { name } : undefined,
      attributes: Object.keys(attributes).length > 0 ? attributes : undefined,
      projects,
      components: [...components, ...volumes.values()],
      commands,
      events: preStart.length > 0 ? { preStart } : undefined,
    },
    devfile,
  );
}
