import { existsSync } from 'node:fs';
import { delimiter } from 'node:path';
import { unlessEmpty } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import type { Deployment } from '../../kube/kinds.js';
import { hasLabels, type KubeObject, TYPES } from '../../kube/object.js';
import type { Component } from '../../component/component.js';
import type { Platform } from '../../platform/platform.js';
import { volumeOfClaim } from '../../render/claims.js';
import { componentSelector, isManagedByOdo, labelOf, LABELS, MANAGED_BY_ODO } from '../../render/labels.js';
import { listVisible } from '../../objects/read.js';
import { namedPlatform } from '../../load/connect.js';
import { silenced, warn, type Context } from '../../base/context.js';
import { listBindings, type BindingList } from '../../services/links/views.js';
import { namedApplicationBelow } from '../../load/application-below.js';
import { componentsNearBelow } from '../../load/components-below.js';
import {
  componentFolder,
  DEFAULT_APP,
  findComponent,
  findComponentFolders,
  type ComponentQuery,
} from '../../load/component.js';
import { localFacts, type ListedComponent, pushedFacts } from '../../inspect/component-facts.js';
import { HealthSurvey } from '../../inspect/health.js';
import { askOtherPlatforms } from '../../load/every-platform.js';
import { componentsOn, withLocalComponent, type ComponentSummaries } from '../../inspect/running.js';
import { findComponentForList } from '../../load/neighbour.js';
import { openToLook, unlessUnreachable } from '../../load/reach.js';
import { applicationDeployments, isPushedComponent } from '../../inspect/deployments.js';

export interface ListOptions extends ComponentQuery {
  allApps?: boolean;
}

export interface ComponentList extends ComponentSummaries {
  devfileComponents: ListedComponent[];
  otherComponents: ListedComponent[];
  bindings?: BindingList;
}

function listedFacts(deployment: Deployment, namespace: string, parts: KubeObject[]): ListedComponent {
  const facts = pushedFacts(deployment, namespace);
  const selector = componentSelector({ name: facts.name, app: facts.app ?? '' });
  const own = parts.filter((part) => hasLabels(part, selector));
  const names = (nameOf: (part: KubeObject) => string | undefined): string[] | undefined =>
    unlessEmpty([...new Set(own.flatMap((part) => nameOf(part) ?? []))].sort());
  const { labels, annotations } = deployment.metadata;
  // kubectl keeps a whole copy of the object there.
  const shown = Object.entries(annotations ?? {}).filter(([name]) => !name.endsWith('/last-applied-configuration'));
  return {
    ...facts,
    labels,
    annotations: Object.fromEntries(shown),
    urlNames: names((part) => labelOf(part, LABELS.url)),
    volumeNames: names((part) => (labelOf(part, LABELS.sourceClaim) ? undefined : volumeOfClaim(part))),
  };
}

async function listPushed(
  platform: Platform,
  app: string | undefined,
  survey: HealthSurvey,
): Promise<{ ours: ListedComponent[]; others: ListedComponent[] }> {
  const [deployments, ...parts] = await Promise.all([
    applicationDeployments(platform, app),
    ...[TYPES.ingress, TYPES.route, TYPES.claim].map((type) => listVisible(platform, type, MANAGED_BY_ODO)),
  ]);
  const facts = (deployment: Deployment): ListedComponent => listedFacts(deployment, platform.namespace, parts.flat());
  const withHealth = async (deployment: Deployment): Promise<ListedComponent> => ({
    ...facts(deployment),
    health: await survey.of(platform, deployment, deployments),
  });
  return {
    ours: await Promise.all(deployments.filter(isPushedComponent).map(withHealth)),
    others: deployments.filter((deployment) => !isManagedByOdo(deployment)).map(facts),
  };
}

/** Above components of several applications, a bare `odo list` looks in the default one, and may find nothing. */
export function emptyListHint(options: ListOptions): string {
  if (options.app ?? options.allApps) return '';
  if (componentsNearBelow(componentFolder(options)).length === 0) return '';
  return ` Only one application is listed; \`odo status --all\` shows the components below this folder.`;
}

/** `odo list`. With `withOdo3`, the fields of odo 3's `list` are added, which costs more requests. */
export async function listComponents(
  context: Context,
  options: ListOptions,
  withOdo3: boolean,
): Promise<ComponentList> {
  // Without the flags, so that a component is listed only in its own project and application.
  const component = await findComponentForList(context, { context: options.context });
  const app = options.allApps ? undefined : (options.app ?? component?.app ?? DEFAULT_APP);
  const inApp = component && (app ?? component.app) === component.app;
  const local =
    inApp && (options.project ?? component.project) === (component.project ?? options.project) ? component : undefined;

  const read = async (guide = component, listedApp = app): Promise<ComponentList> => {
    const where = { component: guide, project: options.project };
    const platform = await openToLook(context, where);
    const survey = new HealthSurvey({ local: component, signal: context.signal });
    const summarise = async (): Promise<ComponentSummaries> => {
      const lists = await Promise.all([
        componentsOn(platform, survey),
        askOtherPlatforms(context, where, platform.name, (other) => componentsOn(other, survey)),
      ]);
      return withLocalComponent(lists.flat(2), component);
    };
    const [{ ours, others }, summaries, bindings] = await Promise.all([
      listPushed(platform, listedApp, survey),
      withOdo3 ? summarise() : undefined,
      withOdo3 ? listBindings(platform, component) : undefined,
    ]);
    const isPushed = ours.some((each) => each.name === local?.name && each.app === local.app);
    if (local && !isPushed) ours.push(localFacts(local, 'Not Pushed', platform.namespace));
    return { devfileComponents: ours, otherComponents: others, ...summaries, bindings };
  };
  if (!local) {
    const listed = await read();
    const isEmpty = listed.devfileComponents.length + listed.otherComponents.length === 0;
    const [below] = isEmpty && !component && !options.allApps ? namedApplicationBelow(options) : [];
    return below ? read(below, below.app) : listed;
  }
  const offline = { devfileComponents: [localFacts(local, 'Unknown')], otherComponents: [] };
  return (await unlessUnreachable(context, read)) ?? { ...offline, ...withLocalComponent([], local) };
}

async function componentsUnder(context: Context, paths: string): Promise<Component[]> {
  const roots = paths.split(delimiter).filter(Boolean);
  const missing = roots.find((root) => !existsSync(root));
  if (missing) throw new UserError(`There is no folder ${missing}.`, { hint: 'Check the value of --path.' });
  const components: Component[] = [];
  for (const folder of new Set(roots.flatMap((root) => findComponentFolders(root)))) {
    try {
      const component = await findComponent(silenced(context), { context: folder });
      if (component) components.push(component);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      warn(context, `${folder} is left out. ${error.message}`, { position: error.position });
    }
  }
  return components;
}

/** `odo list --path`: the components on disk, each with its state where it would be pushed. */
export async function listFolders(context: Context, paths: string, filter: ListOptions): Promise<ComponentList> {
  type Place = { platform: Platform; deployments: Deployment[] };
  const places = new Map<string, Promise<Place | undefined>>();
  const survey = new HealthSurvey({ signal: context.signal });
  const describe = async (component: Component): Promise<ListedComponent> => {
    const place = `${namedPlatform(context, component)}/${component.project}`;
    const read = async (): Promise<Place> => {
      const platform = await openToLook(context, { component });
      return { platform, deployments: await applicationDeployments(platform) };
    };
    if (!places.has(place)) places.set(place, unlessUnreachable(context, read));
    const found = await places.get(place);
    const main = found?.deployments.find((it) => isPushedComponent(it) && hasLabels(it, componentSelector(component)));
    const state = !found ? 'Unknown' : main ? 'Pushed' : 'Not Pushed';
    const health = found && main && (await survey.of(found.platform, main, found.deployments));
    return { ...localFacts(component, state, found?.platform.namespace), health, folder: component.folder };
  };
  const listed = await Promise.all((await componentsUnder(context, paths)).map(describe));
  const wanted = ({ app, namespace }: ListedComponent): boolean =>
    (filter.app ?? app) === app && (filter.project ?? namespace) === namespace;
  return { devfileComponents: listed.filter(wanted), otherComponents: [] };
}
