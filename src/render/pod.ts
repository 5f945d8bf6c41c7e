import { posix } from 'node:path';
import { fitName } from '../base/names.js';
import { shellQuote } from '../base/shell.js';
import type { ExecCommand } from '../devfile/model.js';
import { type ContainerComponent, containersOf, mountsSources } from '../devfile/query.js';
import { addAutomounts } from './automount.js';
import { SOURCE_VOLUME, STATE_VOLUME } from './claims.js';
import { renderContainer } from './container.js';
import { containerUses, type Entrypoint, entrypointOf, ownEntrypoint } from './entrypoint.js';
import { keepImageFiles } from './image-files.js';
import type { RenderInput } from './input.js';
import { mountPathOf, sourcePaths } from './layout.js';
import { addLinks } from './links.js';
import { openMountParents } from './mount-parents.js';
import { allFileVolumes, fileVolumes } from './mounted-files.js';
import { overridePod } from './overrides.js';
import { eventCommands, type PodGroup } from './pod-groups.js';
import {
  addToContainer,
  type PodContainer,
  type PodTemplate,
  type PodVolume,
  shieldFromExpansion,
} from '../kube/pod-spec.js';
import { securePod } from './security.js';
import { exposedPortOf } from './urls.js';

/** The supervisor ends at once on TERM; this bounds the wait where an image's entrypoint does not pass it on. */
const SUPERVISOR_GRACE_SECONDS = 2;

type Volumes = Map<string, PodVolume>;

function devContainer(
  input: RenderInput,
  source: ContainerComponent,
  entry: Entrypoint,
  volumes: Volumes,
): PodContainer {
  const { component, supervisor } = input;
  const { container } = source;
  const variables: Record<string, string> = {};
  const mounts = [{ name: STATE_VOLUME, path: supervisor.stateMount }, ...(container.volumeMounts ?? [])];

  if (mountsSources(container)) {
    const { projectsRoot, projectSource } = sourcePaths(component.devfile, container);
    variables.PROJECTS_ROOT = projectsRoot;
    variables.PROJECT_SOURCE = projectSource;
    // If the devfile mounts a volume at that path, the sources go there and odo adds none.
    const isTaken = mounts.some((mount) => mountPathOf(mount) === projectsRoot);
    if (!isTaken) mounts.unshift({ name: SOURCE_VOLUME, path: projectsRoot });
  }
  variables[supervisor.stateVariable] = posix.join(supervisor.stateMount, source.name);

  const statesDebugPort = container.env?.some(({ name }) => name === 'DEBUG_PORT');
  if (entry.supervisor !== 'none' && (component.settings.DebugPort || !statesDebugPort)) {
    variables.DEBUG_PORT = String(component.debugPort);
  }
  const rendered = renderContainer(component, source, {
    imagePullPolicy: input.onCluster ? 'Always' : undefined,
    command: entry.command,
    args: entry.args,
    variables,
    volumeMounts: mounts.map((mount) => ({
      name: volumes.get(mount.name)?.name ?? mount.name,
      mountPath: mountPathOf(mount),
    })),
  });
  if (!input.onCluster) {
    for (const port of rendered.ports ?? []) {
      const hostPort = exposedPortOf(component, port.containerPort);
      if (hostPort) port.hostPort = hostPort;
    }
  }
  const secret = input.envFiles?.get(source.name);
  return addToContainer(rendered, {
    envFrom: secret && [{ secretRef: { name: secret.metadata.name } }],
    volumeMounts: fileVolumes(input.files?.get(source.name)).map(({ mount }) => mount),
  });
}

/** Early devfiles name exec commands under `preStart`. */
export function execEntrypoint({ commandLine, workingDir, env = [] }: ExecCommand): Entrypoint {
  const expandable = (text: string): string => `"${text.replace(/["\\`]/g, '\\$&')}"`;
  const lines = [
    ...env.map(({ name, value }) => `export ${shellQuote(name)}=${expandable(value)}`),
    ...(workingDir ? [`cd ${expandable(workingDir)} || exit`] : []),
    commandLine,
  ];
  return { command: ['sh', '-c', shieldFromExpansion(lines.join('\n'))], supervisor: 'none' };
}

function initContainers(input: RenderInput, volumes: Volumes): PodContainer[] {
  const { devfile } = input.component;
  return eventCommands(devfile, 'preStart').flatMap(({ id, apply, exec }, index) => {
    const source = containersOf(devfile).find(({ name }) => name === (apply ?? exec)?.component);
    if (!source) return [];
    const container = devContainer(
      input,
      source,
      exec ? execEntrypoint(exec) : ownEntrypoint(source.container),
      volumes,
    );
    return { ...container, name: `${fitName(`${source.name}-${id}`, 55)}-${index + 1}`, ports: undefined };
  });
}

export function renderPod(input: RenderInput, group: PodGroup, volumes: Volumes): PodTemplate {
  const { component } = input;
  const useOf = containerUses(component.devfile, input.chosenCommands);
  const members = group.members.map((source) => ({
    source,
    entry: entrypointOf(source.container, useOf(source.name), input.supervisor.command),
  }));
  const containers = members.map(({ source, entry }) => devContainer(input, source, entry, volumes));
  const first = group.dedicated ? [] : initContainers(input, volumes);
  const mounted = new Set(
    [...first, ...containers].flatMap(({ volumeMounts = [] }) => volumeMounts.map(({ name }) => name)),
  );
  const onlySupervisors = members.every(({ entry }) => entry.supervisor === 'alone');

  const own = {
    initContainers: first.length > 0 ? first : undefined,
    containers,
    volumes: [...volumes.values(), ...allFileVolumes(input.files)].filter(({ name }) => mounted.has(name)),
    terminationGracePeriodSeconds: onlySupervisors ? SUPERVISOR_GRACE_SECONDS : undefined,
  };
  const spec = addLinks(addAutomounts(own, input.automounts ?? []), input.links ?? []);
  const based = group.dedicated ? undefined : input.base?.pod(spec, input.existing);
  const template = overridePod(based ?? { spec }, group.members, component);
  const security = input.onCluster ? input.security : undefined;
  const filled = keepImageFiles(template.spec, input, group);
  return { ...template, spec: securePod(openMountParents(filled, input.supervisor.stateMount), security) };
}
