/** Decides, for each service, what its component is called, where its devfile goes, and which folder it syncs. */
import { join } from 'node:path';
import { isInFolder } from '../../base/links.js';
import { toDnsLabel } from '../../base/names.js';
import type { Findings } from '../../devfile/findings.js';
import { choicesHint } from '../../devfile/rules/names.js';
import { UserError } from '../../base/errors.js';
import { type Bind, bindsOf, type ListFiles, rootInContainer } from './binds.js';
import { fail } from './read/nodes.js';
import type { ComposeProject } from './read/project.js';
import type { ComposeService } from './read/service.js';

/** A dev container: one service is the component of `folder`, and runs no command. */
export interface Workspace {
  service: string;
  folder: string;
  sourceMapping: string;
  /** Only these other services, and what they depend on. */
  only?: string[];
}

export interface Plan {
  service: ComposeService;
  /** The component's name. */
  name: string;
  /** Of the devfile. */
  folder: string;
  /** The folder that is synced. Without a `target`, the Dockerfile says where to. */
  sources?: { folder: string; target?: string };
  binds: Bind[];
  isWorkspace: boolean;
  /** Another service waits for it to end, as for a migration. */
  isOneShot: boolean;
  /** Another service waits for its health check. */
  isAwaited: boolean;
}

const OWN_FOLDERS = 'devfiles';

/** A service may run the image that another one builds. */
function withSharedBuild(service: ComposeService, { services, name }: ComposeProject): ComposeService {
  const image = service.image?.value.replace(/:latest$/, '');
  if (service.build || !image) return service;
  const builds = (other: ComposeService): boolean =>
    !!other.build && (other.image?.value.replace(/:latest$/, '') ?? `${name}-${other.name}`) === image;
  return { ...service, build: services.find(builds)?.build };
}

/** Nothing if odo has no image to run for it. */
function runnable(service: ComposeService, findings: Findings): ComposeService | undefined {
  const { build, image, name } = service;
  if (build ? !build.inline && !build.isRemote : image) return service;
  const [position, why, hint] = !build
    ? [service.position, 'it is run by a provider']
    : build.inline
      ? [build.inline.position, 'a devfile cannot hold a Dockerfile', 'Put it in a file, and convert again.']
      : [build.position, 'its context is not on this machine', 'Clone it, and name that folder.'];
  const usesImage = build?.isRemote && image;
  findings.warn(position, `The ${usesImage ? 'build of' : 'service'} "${name}" is left out: ${why}.`, hint);
  return usesImage ? { ...service, build: undefined } : undefined;
}

function withSeparableMounts(service: ComposeService, findings: Findings): ComposeService {
  for (const { position } of service.mounts.filter(({ isOneValue }) => isOneValue)) {
    const message = `A mount of "${service.name}" is left out: one value of the .env file holds several of its parts.`;
    findings.warn(position, message, 'Give its source and its target a variable each, and convert again.');
  }
  return { ...service, mounts: service.mounts.filter(({ isOneValue }) => !isOneValue) };
}

/** The wanted services and those that they depend on, each after its dependencies. */
function inStartOrder(services: ComposeService[], wanted: string[]): ComposeService[] {
  const ordered = new Set<ComposeService>();
  const visit = (name: string): void => {
    const service = services.find((each) => each.name === name);
    if (!service || ordered.has(service)) return;
    for (const dependency of service.dependencies) visit(dependency.service);
    ordered.add(service);
  };
  wanted.forEach(visit);
  return [...ordered];
}

function sourcesOf({ build }: ComposeService, binds: Bind[]): Plan['sources'] {
  const candidates = binds.filter(({ purpose }) => purpose === 'sources');
  const outermost = candidates.find(
    (bind) => !candidates.some(({ source }) => source !== bind.source && isInFolder(bind.source, source)),
  );
  const own = outermost && { folder: outermost.source, target: outermost.target };
  if (!build) return own;
  const target = candidates.map((bind) => rootInContainer(bind, build.context)).find(Boolean);
  return target || !own || isInFolder(own.folder, build.context) ? { folder: build.context, target } : own;
}

export function planServices(
  project: ComposeProject,
  list: ListFiles,
  findings: Findings,
  workspace?: Workspace,
): Plan[] {
  const all = project.services
    .flatMap((service) => runnable(withSharedBuild(service, project), findings) ?? [])
    .map((service) => withSeparableMounts(service, findings));
  const names = all.map(({ name }) => name);
  if (workspace && !names.includes(workspace.service)) {
    const hint = choicesHint(workspace.service, names, 'service');
    throw new UserError(`The Compose files have no service "${workspace.service}".`, { hint });
  }
  const services = inStartOrder(all, workspace?.only ? [workspace.service, ...workspace.only] : names);
  const conditions = services.flatMap(({ dependencies }) => dependencies);
  const home = workspace?.folder ?? project.folder;

  const plans = services.map((service): Plan => {
    const name = toDnsLabel(service.name);
    const twin = services.find((other) => other !== service && toDnsLabel(other.name) === name);
    if (twin)
      fail(service, `"${service.name}" and "${twin.name}" would both be the component "${name}".`, 'Rename one.');
    const isAwaitedTo = (condition: string): boolean =>
      conditions.some((each) => each.service === service.name && each.condition === condition);
    const binds = bindsOf(service, project.folder, list);
    const isOneShot = isAwaitedTo('service_completed_successfully');
    const plan = { service, name, isOneShot, isAwaited: isAwaitedTo('service_healthy') };
    if (service.name !== workspace?.service) {
      return {
        ...plan,
        folder: join(home, OWN_FOLDERS, name),
        sources: sourcesOf(service, binds),
        binds,
        isWorkspace: false,
      };
    }
    const sources = { folder: home, target: workspace.sourceMapping };
    const others = binds.filter(({ source }) => !isInFolder(home, source));
    return { ...plan, folder: home, sources, binds: others, isWorkspace: true, isOneShot: false };
  });

  // Of the services that build one folder, the one that serves gets it for its devfile.
  const rank = ({ isOneShot, service }: Plan): number => (isOneShot ? 2 : service.ports.length > 0 ? 0 : 1);
  for (const plan of plans.toSorted((a, b) => rank(a) - rank(b))) {
    const folder = plan.service.build && plan.sources?.folder;
    if (folder && isInFolder(folder, home) && !plans.some((other) => other.folder === folder)) plan.folder = folder;
  }
  return plans;
}
