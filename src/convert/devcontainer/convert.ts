/** A dev container → a devfile. */
import { listAt, unlessEmpty } from '../../base/data.js';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { ENV_FILES_ATTRIBUTE, ENV_TEMPLATES, envTemplatesOf } from '../../devfile/local-inputs.js';
import type { Attributes, Devfile, DevfileComponent } from '../../devfile/model.js';
import { type ContainerComponent, containersOf, groupOf, selectCommand } from '../../devfile/query.js';
import { UniqueNames } from '../../devfile/unique-names.js';
import { IDLE, RUNTIME } from '../commands.js';
import type { Described } from '../draft.js';
import { hookCommands, serverCommands, withCommandEnv } from './commands.js';
import { type Environment, environmentOf } from './environment.js';
import type { DevImage } from './image.js';
import { warnOfLeftOut } from './left-out.js';
import { type Lifecycle, lifecycleOf } from './lifecycle.js';
import { volumesOf } from './mounts.js';
import { withPorts } from './ports.js';
import type { DevContainerFile } from './read.js';
import { runArgumentsOf } from './run-args.js';
import type { Variables } from './variables.js';

export interface DevContainer {
  file: DevContainerFile;
  variables: Variables;
  project: ProjectFolder;
  /** What `odo create` would write for the project's language, if it can tell how the application starts. */
  fitted?: Described;
}

/** The start for a dev container with no Compose file. As in an editor, the image's own command does not run. */
export function idleDevfile({ imageName, component }: DevImage, sourceMapping: string): Devfile {
  const container = { image: imageName, command: IDLE, sourceMapping };
  return { schemaVersion: '2.2.0', components: [{ name: RUNTIME, container }, ...(component ? [component] : [])] };
}

function runtimeOf(devfile: Devfile): ContainerComponent {
  return containersOf(devfile).find(({ name }) => name === RUNTIME)!;
}

function withRuntime(devfile: Devfile, runtime: DevfileComponent, added: DevfileComponent[]): Devfile {
  const components = (devfile.components ?? []).map((each) => (each.name === RUNTIME ? runtime : each));
  return { ...devfile, components: [...components, ...added] };
}

/** Takes the stack's commands, and what they need of the container: its variables, endpoints and cache. */
function withStackCommands(devfile: Devfile, stack: Devfile): Devfile {
  const { attributes, container } = runtimeOf(devfile);
  const { attributes: stackAttributes, container: stackContainer } = runtimeOf(stack);
  const { env = [], endpoints = [], volumeMounts = [] } = container;
  const isFree = (own: { name: string }[]) => (item: { name: string }) => !own.some(({ name }) => name === item.name);
  const stackEndpoints = (stackContainer.endpoints ?? []).filter(
    (each) => !endpoints.some(({ targetPort }) => targetPort === each.targetPort),
  );
  const merged = {
    ...container,
    env: [...(stackContainer.env ?? []).filter(isFree(env)), ...env],
    endpoints: [...stackEndpoints.filter(isFree(endpoints)), ...endpoints],
    volumeMounts: [...volumeMounts, ...(stackContainer.volumeMounts ?? []).filter(isFree(volumeMounts))],
  };
  const runtime = { name: RUNTIME, attributes: { ...stackAttributes, ...attributes }, container: merged };
  const volumes = (stack.components ?? []).filter(({ volume }) => volume).filter(isFree(devfile.components ?? []));
  return { ...withRuntime(devfile, runtime, volumes), commands: [...(devfile.commands ?? []), ...stack.commands!] };
}

/** A dev container has no run command of its own. */
function withRunCommand(base: Devfile, { project, fitted }: DevContainer, lifecycle: Lifecycle): Described {
  const commands = base.commands ?? [];
  if (selectCommand(base, 'run')) return { devfile: base, reasons: [] };
  if (lifecycle.servers.length > 0) {
    const run = serverCommands(lifecycle, project);
    return { devfile: { ...base, commands: [...commands, ...run.commands] }, reasons: run.reasons };
  }
  if (fitted) return { devfile: withStackCommands(base, fitted.devfile), reasons: fitted.reasons };
  const reason =
    'Nothing says how the application starts, so a push only prepares the container. ' +
    'Work in it with `odo exec`, or add a command with `group: {kind: run}` to the devfile.';
  return { devfile: base, reasons: [reason] };
}

/** Kubernetes takes a user only by number. */
function userOverride({ settings, findings, locate }: DevContainerFile): Attributes {
  const key = settings.remoteUser ? 'remoteUser' : 'containerUser';
  const user = settings[key]?.replace(/:.*/, '');
  if (!user || user === 'root') return {};
  if (/^\d+$/.test(user)) return { 'container-overrides': { securityContext: { runAsUser: Number(user) } } };
  findings.warn(
    locate(key),
    `\`${key}\` is left out, so the commands run as the image's own user.`,
    "To choose one, give its number in the container's attribute `container-overrides: {securityContext: {runAsUser: 1000}}`.",
  );
  return {};
}

function variableAttributes(
  runtime: ContainerComponent,
  { values, templates }: Environment,
  files: string[],
): Attributes {
  const entries = [...envTemplatesOf(runtime).filter(([name]) => !values.has(name)), ...templates];
  return {
    [ENV_TEMPLATES]: entries.length > 0 ? Object.fromEntries(entries) : undefined,
    [ENV_FILES_ATTRIBUTE]: unlessEmpty([...listAt(runtime.attributes, ENV_FILES_ATTRIBUTE), ...files]),
  };
}

/** @param base has the container `runtime`, from `idleDevfile` or from the Compose file's service */
export function fromDevContainer(base: Devfile, devContainer: DevContainer): Described {
  const { file, variables, project } = devContainer;
  const lifecycle = lifecycleOf(file, variables, project);
  const { devfile, reasons } = withRunCommand(base, devContainer, lifecycle);
  const given = runArgumentsOf(file, variables);
  const environment = environmentOf(file, variables, given.env);
  const volumes = volumesOf(
    file,
    variables,
    new UniqueNames().reserve((devfile.components ?? []).map(({ name }) => name)),
  );
  const hooks = hookCommands(lifecycle, new UniqueNames().reserve((devfile.commands ?? []).map(({ id }) => id)));
  warnOfLeftOut(file, variables);

  const old = runtimeOf(devfile);
  const { env = [], endpoints = [], volumeMounts = [] } = old.container;
  const { values, templates, ofCommands } = environment;
  const container = {
    ...old.container,
    env: [
      ...env.filter(({ name }) => !values.has(name) && !templates.has(name)),
      ...[...values].map(([name, value]) => ({ name, value })),
    ],
    endpoints: withPorts(file, endpoints, given.ports),
    volumeMounts: [...volumeMounts, ...volumes.map(({ component, path }) => ({ name: component.name, path }))],
  };
  const attributes = {
    ...userOverride(file),
    ...old.attributes,
    ...variableAttributes(old, environment, given.envFiles),
  };
  const postStart = [...(devfile.events?.postStart ?? []), ...hooks.order];
  // A dev container's image holds tools, not the application, so there is nothing to deploy.
  const commands = (devfile.commands ?? []).filter((command) => groupOf(command)?.kind !== 'deploy');
  const added = volumes.map(({ component }) => component);
  return {
    devfile: {
      ...withRuntime(devfile, { name: RUNTIME, attributes, container }, added),
      commands: [...hooks.commands, ...commands].map((command) => withCommandEnv(command, ofCommands)),
      events: postStart.length > 0 ? { ...devfile.events, postStart } : devfile.events,
    },
    reasons: [
      `Syncs the project to ${variables.workspace}.`,
      ...(hooks.order.length > 0
        ? [`Runs ${hooks.order.join(', then ')} once in each new pod, and waits for the end.`]
        : []),
      ...reasons,
    ],
  };
}
