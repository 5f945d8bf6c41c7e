/** Finds the workload that `dev.odo.workload` names: in the component's manifests, on the cluster, or both. */
import { type Context, warn } from '../base/context.js';
import type { Component } from '../component/component.js';
import { type NamedWorkload, WORKLOAD } from '../devfile/workload.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { formatWorkloadRef } from '../kube/workload-ref.js';
import type { ConnectedComponent } from '../load/connect.js';
import { noSuchWorkload, readHeldClaims, readWorkload } from '../objects/workloads.js';
import { WorkloadBase } from '../render/base/base.js';
import { splitOffWorkload } from '../render/base/own-workload.js';
import { isDevObjectOf } from '../render/labels.js';
import { ofType } from '../render/names.js';

export interface BaseAndManifests {
  base?: WorkloadBase;
  /** The manifests that are left to apply. */
  others: KubeObject[];
}

/** For where there is no cluster to ask: an engine, `local` and a dry run. */
export function baseFromManifests(
  context: Context,
  component: Component,
  named: NamedWorkload,
  manifests: KubeObject[],
): BaseAndManifests {
  const { workload, others } = splitOffWorkload(named.ref, manifests);
  if (workload) {
    return {
      base: new WorkloadBase(component, { ...named, workload, services: ofType(others, TYPES.service) }),
      others,
    };
  }
  warn(context, `The variables and mounts of ${formatWorkloadRef(named.ref)} are left out: they are on the cluster.`, {
    position: component.locate(['components', named.source.name, 'attributes', WORKLOAD]),
  });
  return { others };
}

export async function readBase(
  context: Context,
  { component, platform }: ConnectedComponent,
  named: NamedWorkload,
  manifests: KubeObject[],
): Promise<BaseAndManifests> {
  if (!platform.can.useKubernetesApi) return baseFromManifests(context, component, named, manifests);
  const { workload: own, others } = splitOffWorkload(named.ref, manifests);
  const [found, present] = await Promise.all([readWorkload(platform, named.ref), platform.list(TYPES.service)]);
  // An earlier push may have applied the manifest, before the devfile had the attribute. This one prunes it.
  const running = found && !isDevObjectOf(found, component) ? found : undefined;
  const workload = own ?? running;
  if (!workload) {
    const position = component.locate(['components', named.source.name, 'attributes', WORKLOAD]);
    throw await noSuchWorkload(platform, named.ref, position);
  }
  const original = running && { workload: running, claims: await readHeldClaims(platform, running), isReplaced: false };
  const services = [...present, ...ofType(others, TYPES.service)];
  return { base: new WorkloadBase(component, { ...named, workload, original, services }), others };
}
