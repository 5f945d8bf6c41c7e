import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withoutSecrets } from '../base/http.js';
import { type KubeObject, type ObjectType, TYPES } from '../kube/object.js';
import { hostnamesOf } from '../devfile/hostnames.js';
import { mountedFilesOf } from '../devfile/local-inputs.js';
import { containersOf, endpointsOf } from '../devfile/query.js';
import { namedWorkload } from '../devfile/workload.js';
import { isObjectName } from '../platform/hosted/validate.js';
import type { Platform } from '../platform/platform.js';
import { idleCommand, STATE_MOUNT, STATE_VARIABLE } from '../remote/supervisor.js';
import { asksToBeMounted, AUTOMOUNT_SELECTOR, AUTOMOUNT_TYPES } from '../render/automount.js';
import { renderClaims } from '../render/claims.js';
import { envSourceUses } from '../render/config-version.js';
import { renderContainer } from '../render/container.js';
import { isDevObjectOf, labelOf, LABELS } from '../render/labels.js';
import type { MountedFiles } from '../render/mounted-files.js';
import type { RenderInput, Supervisor } from '../render/input.js';
import { declaredUrls, devHostOf } from '../render/urls.js';
import type { ConnectedComponent } from '../load/connect.js';
import type { Context } from '../base/context.js';
import type { ResolvedLink } from '../services/links/resolve.js';
import type { BaseAndManifests } from './base-workload.js';
import { envFileSecrets } from '../objects/env-files.js';
import {
  asDevManifest,
  automaticComponents,
  claimManifests,
  commandedComponents,
  findManifests,
  objectsOf,
  servedManifests,
} from '../objects/manifests.js';
import { readHostFacts, warnOfClash } from '../objects/hosts.js';
import { ObjectSet } from '../kube/object-set.js';
import { listDevObjects, listVisible, readObjects, readRoutes } from '../objects/read.js';

export interface PushInputOptions {
  chosenCommands?: string[];
  /** Does not create or wait for the services that links need. */
  readOnly?: boolean;
  replace?: boolean;
}

/** What a push reads from the platform and the folder before it renders. */
export interface PushInputs {
  render: RenderInput;
  /** The Secrets of links and `.env` files, and the devfile's manifests. The pod may need them, so they go first. */
  attachments: KubeObject[];
  /** The existing dev objects, of the kinds that the devfile uses. */
  live: ObjectSet;
}

export function supervisor(): Supervisor {
  return { command: idleCommand(), stateMount: STATE_MOUNT, stateVariable: STATE_VARIABLE };
}

/** Listing a kind costs a request. Objects of a kind that the devfile no longer uses are found in the inventory. */
function typesInUse({ component, platform }: ConnectedComponent, hasLocalSecrets: boolean): ObjectType[] {
  const urls = platform.can.routeByHost ? declaredUrls(component) : [];
  const ingresses = urls.filter(({ kind }) => kind === 'ingress');
  const hasSecrets =
    hasLocalSecrets || ingresses.some(({ secure }) => secure) || automaticComponents(component).length > 0;
  return [
    TYPES.deployment,
    ...(endpointsOf(component.devfile).length + hostnamesOf(component.devfile).length > 0 ? [TYPES.service] : []),
    ...(renderClaims(component).length > 0 || namedWorkload(component.devfile) ? [TYPES.claim] : []),
    ...(hasSecrets ? [TYPES.secret] : []),
    ...(ingresses.length > 0 ? [TYPES.ingress] : []),
  ];
}

async function separateBase(
  context: Context,
  target: ConnectedComponent,
  manifests: KubeObject[],
  { replace }: PushInputOptions,
): Promise<BaseAndManifests> {
  const named = namedWorkload(target.component.devfile);
  return named
    ? (await import('./base-workload.js')).readBase(context, target, { ...named, replace }, manifests)
    : { others: manifests };
}

async function readManifests(
  context: Context,
  target: ConnectedComponent,
  options: PushInputOptions,
): Promise<
  Pick<RenderInput, 'base'> & { links: ResolvedLink[]; found: { wanted: KubeObject; present?: KubeObject }[] }
> {
  const { component } = target;
  const { base, others: manifests } = await separateBase(
    context,
    target,
    await objectsOf(automaticComponents(component)),
    options,
  );
  if (manifests.length === 0) return { base, links: [], found: [] };
  const { resolveLinks } = await import('../services/links/resolve.js');
  const { links, others } = await resolveLinks(context, target, manifests, { readOnly: options.readOnly });
  const served = await servedManifests(context, target, others);
  const labelled = served.map((object) => asDevManifest(object, component));
  return { base, links, found: await findManifests(target, labelled) };
}

export async function readAutomounts(platform: Platform): Promise<KubeObject[]> {
  if (!platform.can.useKubernetesApi) return [];
  const lists = await Promise.all(AUTOMOUNT_TYPES.map((type) => listVisible(platform, type, AUTOMOUNT_SELECTOR)));
  return lists.flat();
}

/** A manifest is mounted as the devfile has it now: before it is applied, and not once it has lost its label or gone. */
async function currentAutomounts(
  { component, platform }: ConnectedComponent,
  listed: KubeObject[],
  manifests: KubeObject[],
): Promise<KubeObject[]> {
  const isPushed = (object: KubeObject): boolean =>
    isDevObjectOf(object, component) && !!labelOf(object, LABELS.manifest);
  const commanded = listed.some(isPushed) ? await objectsOf(commandedComponents(component)) : [];
  const staying = new ObjectSet(platform.namespace, commanded);
  const others = listed.filter((object) => !isPushed(object) || staying.has(object));
  return new ObjectSet(platform.namespace, [...others, ...manifests.filter(asksToBeMounted)]).all();
}

/** The Secrets and ConfigMaps that the devfile's containers take variables from. */
function readEnvSources({ component, platform }: ConnectedComponent): Promise<KubeObject[]> {
  const containers = containersOf(component.devfile).map((source) => renderContainer(component, source, {}));
  const uses = containers.flatMap(({ envFrom }) => envSourceUses(envFrom)).filter(({ name }) => isObjectName(name));
  return readObjects(
    platform,
    uses.map(({ kind, name }) => ({ apiVersion: 'v1', kind, name })),
  );
}

/** What a container takes from this machine: its variables and its mounted files, and the Secrets that hold them. */
export async function readLocalSecrets(
  context: Context,
  { component }: Pick<ConnectedComponent, 'component'>,
): Promise<Pick<RenderInput, 'envFiles' | 'files'> & { secrets: KubeObject[] }> {
  const envFiles = await envFileSecrets(context, component);
  const files = containersOf(component.devfile).some((container) => mountedFilesOf(container).length > 0)
    ? await (await import('../objects/mounted-files.js')).readMountedFiles(context, component)
    : new Map<string, MountedFiles>();
  return { envFiles, files, secrets: [...envFiles.values(), ...[...files.values()].map(({ secret }) => secret)] };
}

/** All requests are sent in parallel, since every push waits for them. */
export async function readPushInputs(
  context: Context,
  target: ConnectedComponent,
  options: PushInputOptions,
): Promise<PushInputs> {
  const { component, platform } = target;
  const onCluster = platform.can.useKubernetesApi;
  const { envFiles, files, secrets } = await readLocalSecrets(context, target);
  const types = typesInUse(target, secrets.length > 0);
  const urls = platform.can.routeByHost ? declaredUrls(component) : [];
  const wantsRoutes = urls.some(({ kind }) => kind === 'route');
  const [listed, labelled, envSources, routes, hosts, { base, links, found }] = await Promise.all([
    listDevObjects(platform, component, types),
    readAutomounts(platform),
    readEnvSources(target),
    wantsRoutes ? readRoutes(platform, component) : undefined,
    readHostFacts(platform, urls),
    readManifests(context, target, options),
  ]);
  for (const url of urls) if (url.kind === 'ingress') warnOfClash(context, url.name, devHostOf(component, url, hosts));

  const live = new ObjectSet(platform.namespace, [...listed, ...(routes ?? [])]);
  const manifests = claimManifests(context, component, found, live);
  const automounts = await currentAutomounts(target, labelled, manifests);
  const { chosenCommands } = options;
  return {
    render: {
      component,
      supervisor: supervisor(),
      onCluster,
      runsNoImages: !platform.can.runImages,
      servesRoutes: !!routes,
      hosts,
      vcsUri: gitOriginOf(component.folder),
      chosenCommands,
      base,
      links,
      envFiles,
      files,
      automounts,
      config: {
        own: manifests,
        before: found.flatMap(({ present }) => present ?? []),
        others: [...envSources, ...labelled],
      },
    },
    attachments: [...secrets, ...links.map(({ secret }) => secret), ...manifests],
    live,
  };
}

/** The URL of the folder's `origin` remote, without credentials. It reads the file, as starting git is slow. */
function gitOriginOf(folder: string): string | undefined {
  try {
    const config = readFileSync(join(folder, '.git', 'config'), 'utf8');
    const url = /^\[remote "origin"\][^[]*?^\s*url\s*=\s*(\S+)/m.exec(config)?.[1];
    return url && withoutSecrets(url);
  } catch {
    return undefined;
  }
}
