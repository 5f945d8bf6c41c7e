/** Finds the workload that `dev.odo.workload` names: in the component's manifests, on the cluster, or both. */
import { type Context, warn } from '../base/context.js';
import type { Component } from '../component/component.js';
import { type NamedWorkload, WORKLOAD } from '../devfile/workload.js';
import type { Workload } from '../kube/kinds.js';
import { describeObject, type KubeObject, matchesLabels, TYPES } from '../kube/object.js';
import { podSelectorOf, podTemplateOf } from '../kube/pod-template.js';
import { formatWorkloadRef } from '../kube/workload-ref.js';
import type { ConnectedComponent } from '../load/connect.js';
import { noSuchWorkload, readHeldClaims, readOriginal } from '../objects/workloads.js';
import { checkReplaceable, isReplacedBy, replicasOf } from '../objects/replacement.js';
import { type BaseFacts, WorkloadBase } from '../render/base/base.js';
import { needsHandOver } from '../render/base/exclusive.js';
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

export function warnOfScaleUp(context: Context, original: Workload, handsOver: boolean): void {
  const name = formatWorkloadRef(original);
  const effect = handsOver ? 'the dev pod runs beside it' : 'it shares the traffic with the dev pod';
  warn(context, `Something has scaled ${name} up again, to ${replicasOf(original)}, so ${effect}.`, {
    hint: `odo leaves it so. Pause the autoscaler or GitOps controller that manages it, then run \`kubectl scale ${name} --replicas 0\`.`,
  });
}

/** A replacement lasts until it is given back, so a push without the flag keeps it. */
async function describeOriginal(
  context: Context,
  { component, platform }: ConnectedComponent,
  workload: Workload,
  replace: boolean,
): Promise<BaseFacts['original']> {
  const claims = await readHeldClaims(platform, workload);
  const handsOver = needsHandOver(workload, claims);
  if (isReplacedBy(workload, component)) {
    const isBack = replicasOf(workload) > 0;
    if (isBack) warnOfScaleUp(context, workload, handsOver);
    return { workload, claims, yields: !(isBack && handsOver) };
  }
  if (replace) await checkReplaceable(platform, workload, component);
  return { workload, claims, yields: replace && !handsOver };
}

/** Tells where a new dev pod stands, if that is not in the workload's place. */
export function announceBeside(context: Context, { facts, isBeside, exclusive }: WorkloadBase): void {
  if (!isBeside) return;
  const name = formatWorkloadRef(facts.ref);
  const text = `The dev pod runs beside ${name}, and gets none of its traffic unless you push with --replace`;
  context.emit({ type: 'info', text });
  for (const { volume } of exclusive) {
    const claim = volume.persistentVolumeClaim.claimName;
    context.emit({ type: 'info', text: `Only one pod can have the claim ${claim}, so the dev pod has one of its own` });
  }
}

/** Such as the Service of a kustomization's base, when an overlay renames the objects and keeps their labels. */
function warnOfOthersServices(
  context: Context,
  component: Component,
  workload: KubeObject,
  { present, own }: { present: KubeObject[]; own: KubeObject[] },
): void {
  const labels = podTemplateOf(workload)?.metadata?.labels;
  const others = present.filter((service) => {
    const selector = podSelectorOf(service);
    const isOwn =
      isDevObjectOf(service, component) || own.some(({ metadata }) => metadata.name === service.metadata.name);
    return !isOwn && selector && matchesLabels(labels, selector);
  });
  if (others.length === 0) return;
  const names = others.map(describeObject).join(', ');
  warn(
    context,
    `The dev pod has the labels of ${formatWorkloadRef(workload)}, so it also gets the traffic of ${names}.`,
    {
      hint: 'If that is not meant, give the pods other labels in the manifests, or use another project with --project.',
    },
  );
}

export async function readBase(
  context: Context,
  target: ConnectedComponent,
  { replace = false, ...named }: NamedWorkload & { replace?: boolean },
  manifests: KubeObject[],
): Promise<BaseAndManifests> {
  const { component, platform } = target;
  if (!platform.can.useKubernetesApi) return baseFromManifests(context, component, named, manifests);
  const { workload: own, others } = splitOffWorkload(named.ref, manifests);
  const [running, present] = await Promise.all([
    readOriginal(platform, named.ref, component),
    platform.list(TYPES.service),
  ]);
  const workload = own ?? running;
  if (!workload) {
    const position = component.locate(['components', named.source.name, 'attributes', WORKLOAD]);
    throw await noSuchWorkload(platform, named.ref, position);
  }
  const original = running && (await describeOriginal(context, target, running, replace));
  const ownServices = ofType(others, TYPES.service);
  if (!running) warnOfOthersServices(context, component, workload, { present, own: ownServices });
  const services = [...present, ...ownServices];
  return { base: new WorkloadBase(component, { ...named, workload, original, services }), others };
}
