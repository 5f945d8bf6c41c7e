/** A dev pod that is made from the pod template of a Deployment or StatefulSet. */
import { UserError } from '../../base/errors.js';
import { fitName } from '../../base/names.js';
import type { Component } from '../../component/component.js';
import { type NamedWorkload, WORKLOAD } from '../../devfile/workload.js';
import type { Claim, Workload } from '../../kube/kinds.js';
import { describeObject, type KubeObject, type Labels, TYPES } from '../../kube/object.js';
import {
  allContainers,
  mapContainers,
  type PodContainer,
  type PodSpec,
  type PodTemplate,
  type PodVolume,
} from '../../kube/pod-spec.js';
import { podTemplateOf } from '../../kube/pod-template.js';
import { formatWorkloadRef } from '../../kube/workload-ref.js';
import { isDevObjectOf, labelOf, LABELS, WORKLOAD_ANNOTATION } from '../labels.js';
import { DEFAULT_CONTAINER_ANNOTATION, findAppContainer, servingPort } from '../../kube/app-container.js';
import { firstPodName, labelsBeside, labelsInstead } from './labels.js';
import { mergePods } from './merge.js';
import { INHERITED_ANNOTATION } from './record.js';
import { forDevelopment, forRunningBeside } from './template.js';
import { forLiveTraffic } from './traffic.js';
import { type ExclusiveVolume, exclusiveVolumes, protectData, renderOwnClaim } from './volumes.js';

export interface BaseFacts extends NamedWorkload {
  /** From the component's manifests, or else from the cluster. */
  workload: KubeObject;
  /**
   * The workload that runs on the cluster, and the claims that it mounts. The dev pod takes its place if it `yields`,
   * or if there is none.
   */
  original?: { workload: Workload; claims: Claim[]; yields: boolean };
  /** Of the namespace and of the manifests. */
  services: KubeObject[];
}

/** The first changes with each `kubectl rollout restart`. The second may name a container that has been renamed. */
const DROPPED_ANNOTATIONS = ['kubectl.kubernetes.io/restartedAt', DEFAULT_CONTAINER_ANNOTATION];

/** Each pod has its own copy of these. */
const POD_VOLUME_TYPES = ['emptyDir', 'ephemeral', 'configMap', 'secret', 'projected', 'downwardAPI'];

function appContainerOf(component: Component, { workload, source }: BaseFacts): PodContainer {
  const template = podTemplateOf(workload);
  const app = template && findAppContainer(template, { name: source.name, image: source.container.image });
  if (app) return app;
  const position = component.locate(['components', source.name, 'attributes', WORKLOAD]);
  const names = template?.spec.containers.map(({ name }) => name) ?? [];
  if (names.length === 0) throw new UserError(`${describeObject(workload)} has no containers.`, { position });
  throw new UserError(`${describeObject(workload)} has several containers, and none is named "${source.name}".`, {
    position,
    hint: `Name the container component after the one to develop in: ${names.join(', ')}.`,
  });
}

export class WorkloadBase {
  /** The volumes for which the dev pod has empty claims of its own, unless it replaces the original. */
  readonly exclusive: ExclusiveVolume[];
  readonly isBeside: boolean;
  private readonly workload: Workload;
  private readonly app: PodContainer;
  private readonly spec: PodSpec;

  constructor(
    private readonly component: Component,
    readonly facts: BaseFacts,
  ) {
    this.app = appContainerOf(component, facts);
    this.workload = facts.workload as Workload;
    this.spec = forDevelopment(this.workload.spec.template.spec, this.app, facts.source.name);
    this.exclusive = exclusiveVolumes(this.workload, facts.original?.claims ?? []);
    this.isBeside = facts.original?.yields === false;
  }

  get images(): string[] {
    return allContainers(this.spec).map(({ image }) => image);
  }

  /** For the dev Deployment. */
  get annotations(): Record<string, string> {
    const copied = allContainers(this.spec).flatMap(({ env = [] }) => env.filter(({ value }) => value));
    return {
      [WORKLOAD_ANNOTATION]: formatWorkloadRef(this.facts.ref),
      [INHERITED_ANNOTATION]: [...new Set(copied.map(({ name }) => name))].join(' '),
    };
  }

  /** The name for the dev Deployment or its Service, which the workload or one of its Services may have. */
  freeName(name: string): string {
    const isOurs = (object: KubeObject): boolean =>
      isDevObjectOf(object, this.component) && !labelOf(object, LABELS.manifest);
    const isTaken = [this.workload, ...this.facts.services].some(
      (each) => each.metadata.name === name && !isOurs(each),
    );
    return isTaken ? fitName(`${name}-dev`) : name;
  }

  claims(existing: readonly KubeObject[] = []): Claim[] {
    return this.exclusive.map((volume) => renderOwnClaim(this.component, volume, existing));
  }

  /** @param own the labels that odo gives any dev pod */
  podLabels(own: Labels): Labels {
    const workload = this.facts.original?.workload ?? this.workload;
    return this.isBeside ? labelsBeside(own, workload, this.facts.services) : labelsInstead(own, workload);
  }

  /** @param own the pod that the devfile describes */
  pod(own: PodSpec, existing?: readonly KubeObject[]): PodTemplate {
    const placed = this.isBeside ? forRunningBeside(this.spec) : this.withAddress(this.spec);
    const spec = mergePods(this.withBuiltImage(this.withClaims(placed, existing), own), own);
    const annotations = Object.entries(this.workload.spec.template.metadata?.annotations ?? {});
    return {
      metadata: { annotations: Object.fromEntries(annotations.filter(([key]) => !DROPPED_ANNOTATIONS.includes(key))) },
      spec: protectData(this.takingTraffic(spec), this.foreignVolumes(spec, own)),
    };
  }

  /** These make a StatefulSet's `NAME-0.SERVICE` lead to the pod. */
  private withAddress(spec: PodSpec): PodSpec {
    const { workload } = this;
    if (workload.kind !== TYPES.statefulSet.kind) return spec;
    return { ...spec, hostname: firstPodName(workload), subdomain: workload.spec.serviceName };
  }

  private takingTraffic(spec: PodSpec): PodSpec {
    const { original, source } = this.facts;
    const developed = spec.containers.find(({ name }) => name === source.name);
    const port = servingPort(this.app) ?? (developed && servingPort(developed));
    return original?.yields && port ? forLiveTraffic(spec, source.name, port) : spec;
  }

  private withClaims(spec: PodSpec, existing: readonly KubeObject[] = []): PodSpec {
    const volumes = this.exclusive.map((exclusive) => {
      if (this.facts.original?.yields) return exclusive.volume;
      const claimName = renderOwnClaim(this.component, exclusive, existing).metadata.name;
      return { name: exclusive.volume.name, persistentVolumeClaim: { claimName } };
    });
    const shared = spec.volumes?.filter(({ name }) => !volumes.some((volume) => volume.name === name)) ?? [];
    return { ...spec, volumes: [...shared, ...volumes] };
  }

  /** In the component's manifests, the application's image may exist only as the devfile builds it. */
  private withBuiltImage(spec: PodSpec, own: PodSpec): PodSpec {
    const { source, workload, original } = this.facts;
    const builds = this.component.devfile.components?.some(({ image }) => image);
    const developed = own.containers.find(({ name }) => name === source.name);
    if (!builds || !developed || workload === original?.workload) return spec;
    const { image, imagePullPolicy } = developed;
    return mapContainers(spec, (each) => (each.image === this.app.image ? { ...each, image, imagePullPolicy } : each));
  }

  /** The volumes of the dev pod that last, and that the original has too. */
  private foreignVolumes(spec: PodSpec, own: PodSpec): PodVolume[] {
    if (!this.facts.original) return [];
    const ownNames = [...(own.volumes ?? []), ...(this.isBeside ? this.exclusive.map(({ volume }) => volume) : [])].map(
      ({ name }) => name,
    );
    const lasts = (volume: PodVolume): boolean => !POD_VOLUME_TYPES.some((type) => type in volume);
    return spec.volumes?.filter((volume) => !ownNames.includes(volume.name) && lasts(volume)) ?? [];
  }
}
