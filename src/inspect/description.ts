import { unlessEmpty } from '../base/data.js';
import type { ComponentHealth } from '../base/health.js';
import type { Ingress, Route } from '../kube/kinds.js';
import { routeHost } from '../objects/url-item.js';
import { TYPES, type KubeObject } from '../kube/object.js';
import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import { componentSelector, LABELS } from '../render/labels.js';
import { ofType } from '../render/names.js';
import type { Context } from '../base/context.js';
import type { ComponentQuery } from '../load/component.js';
import { readDevStates, type DevStatePort } from '../loop/watch/dev-state.js';
import { devfileData, type DevfileData } from './devfile-data.js';
import { askEveryPlatform } from '../load/every-platform.js';
import { healthAmong } from './health.js';
import { type Replaced, replacedAmong } from './replaced.js';
import { modesOf, projectTypeOfObjects, runningObjects, type Modes } from './running.js';
import { unlessUnreachable } from '../load/reach.js';
import { findSubject, noSuchComponent } from '../load/subject.js';

export interface Exposure {
  name: string;
  rules?: { host: string; paths: string[] }[];
}

export interface ComponentDescription {
  devfilePath?: string;
  devfileData?: Pick<DevfileData, 'devfile'> & Partial<DevfileData>;
  devControlPlane?: { platform: string; localPort: number; apiServerPath: string }[];
  devForwardedPorts?: (DevStatePort & { platform: string })[];
  /** Null if the platform cannot be reached. */
  runningIn: Modes | null;
  runningOn?: Record<string, Modes>;
  /** Where it is pushed; on the first of them, if that is several platforms. */
  health?: ComponentHealth;
  replaces?: Replaced;
  ingresses?: Exposure[];
  routes?: Exposure[];
}

/** Describes a component from its local files, without asking a platform. */
export function describeLocalComponent(component: Component): ComponentDescription {
  const sessions = readDevStates(component.folder);
  const ports = sessions.flatMap(({ platform, forwardedPorts }) =>
    (forwardedPorts ?? []).map((port) => ({ ...port, platform })),
  );
  const servers = sessions.flatMap(({ platform, apiServerPort }) =>
    apiServerPort ? { platform, localPort: apiServerPort, apiServerPath: '/api/v1/' } : [],
  );
  return {
    devfilePath: component.devfilePath,
    devfileData: devfileData(component.devfile),
    devControlPlane: unlessEmpty(servers),
    devForwardedPorts: unlessEmpty(ports),
    runningIn: { dev: false, deploy: false },
  };
}

interface Presence {
  platform: Platform;
  objects: KubeObject[];
}

function describeRunning(places: Presence[]): ComponentDescription {
  const objects = places.flatMap((place) => place.objects);
  const ingresses = ofType<Ingress>(objects, TYPES.ingress).map(({ metadata, spec }) => ({
    name: metadata.name,
    rules: spec?.rules?.map(({ host = '*', http }) => ({
      host,
      paths: http?.paths?.map(({ path = '/' }) => path) ?? ['/*'],
    })),
  }));
  const routes = ofType<Route>(objects, TYPES.route)
    .filter(({ metadata }) => !metadata.ownerReferences?.some(({ kind }) => kind === TYPES.ingress.kind))
    .map((route) => ({
      name: route.metadata.name,
      rules: [{ host: routeHost(route) ?? '*', paths: [route.spec?.path ?? '/'] }],
    }));
  const runningOn = places
    .filter((place) => place.objects.length > 0)
    .map((place) => [place.platform.name, modesOf(place.objects)] as const);
  return {
    runningIn: modesOf(objects),
    runningOn: runningOn.length > 0 ? Object.fromEntries(runningOn) : undefined,
    ingresses: unlessEmpty(ingresses),
    routes: unlessEmpty(routes),
  };
}

/** Describes the folder's component, or the one that `query.name` names. */
export async function readDescription(context: Context, query: ComponentQuery): Promise<ComponentDescription> {
  const { identity, local, where } = await findSubject(context, { ...query, name: undefined }, query.name);
  const objectsOn = async (platform: Platform): Promise<KubeObject[]> => {
    const own = await runningObjects(platform, componentSelector(identity));
    if (local || own.length > 0) return own;
    // `list component` also shows those of other applications, and of other tools such as Helm.
    return runningObjects(platform, {
      [LABELS.instance]: identity.name,
      ...(query.app && { [LABELS.partOf]: query.app }),
    });
  };
  const read = async (): Promise<ComponentDescription> => {
    const places = await askEveryPlatform(context, where, async (platform) => ({
      platform,
      objects: await objectsOn(platform),
    }));
    const healths = await Promise.all(
      places.map(({ platform, objects }) => healthAmong(platform, objects, { local, signal: context.signal })),
    );
    const replaced = await Promise.all(
      places.map(({ platform, objects }) => replacedAmong(platform, identity, objects)),
    );
    const running = { ...describeRunning(places), health: healths.find(Boolean), replaces: replaced.find(Boolean) };
    if (local) return running;
    const objects = places.flatMap((place) => place.objects);
    if (objects.length === 0) throw noSuchComponent(identity, places[0]?.platform.namespace ?? 'default');
    const metadata = { name: identity.name, projectType: projectTypeOfObjects(objects) };
    return { devfileData: { devfile: { schemaVersion: '', metadata } }, ...running };
  };
  if (!local) return read();
  return { ...describeLocalComponent(local), ...((await unlessUnreachable(context, read)) ?? { runningIn: null }) };
}
