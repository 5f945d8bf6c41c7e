/** Lays the pod that the devfile describes over a workload's. The devfile wins wherever it says something. */
import { posix } from 'node:path';
import { allContainers, type PodContainer, type PodEnvVar, type PodSpec } from '../../kube/pod-spec.js';
import { unlessEmpty } from '../../base/data.js';

type Port = NonNullable<PodContainer['ports']>[number];
type Amounts = Record<string, string>;

/** An item of `own` takes the position of the one that it replaces. */
function overlay<T>(base: T[] = [], own: T[] = [], keyOf: (item: T) => string): T[] | undefined {
  return unlessEmpty([...new Map([...base, ...own].map((item) => [keyOf(item), item])).values()]);
}

const nameOf = ({ name }: { name: string }): string => name;

/** A name may be defined twice, and the second value may refer to the first, so none is dropped. */
function mergeEnv(base: PodEnvVar[] = [], own: PodEnvVar[] = []): PodEnvVar[] | undefined {
  const replaced = base.map((variable) => own.find(({ name }) => name === variable.name) ?? variable);
  return unlessEmpty([...new Set([...replaced, ...own])]);
}

/** The workload's names stay, because Services refer to them. */
function mergePorts(base: Port[] = [], own: Port[] = []): Port[] | undefined {
  const keyOf = ({ containerPort, protocol = 'TCP' }: Port): string => `${containerPort}/${protocol}`;
  const renamed = own.map((port) => {
    const same = base.find((each) => keyOf(each) === keyOf(port));
    const freeName = base.some(({ name }) => name === port.name) ? undefined : port.name;
    return { ...same, ...port, name: same?.name ?? freeName };
  });
  return overlay(base, renamed, keyOf);
}

/** A limit of one side could be below a request of the other, so each resource comes from one side only. */
function mergeResources(base: PodContainer['resources'], own: PodContainer['resources']): PodContainer['resources'] {
  if (!base || !own) return own ?? base;
  const stated = Object.keys({ ...own.limits, ...own.requests });
  const merge = (inherited: Amounts = {}, ours?: Amounts): Amounts => ({
    ...Object.fromEntries(Object.entries(inherited).filter(([resource]) => !stated.includes(resource))),
    ...ours,
  });
  return { ...base, ...own, limits: merge(base.limits, own.limits), requests: merge(base.requests, own.requests) };
}

function mergeContainer(base: PodContainer, own: PodContainer): PodContainer {
  const { command, args } = (own.command ?? own.args) ? own : base;
  const securityContext = { ...base.securityContext, ...own.securityContext };
  return {
    ...base,
    ...own,
    // The image may be on the node alone, as with kind.
    imagePullPolicy: own.image === base.image ? base.imagePullPolicy : own.imagePullPolicy,
    command,
    args,
    env: mergeEnv(base.env, own.env),
    envFrom: unlessEmpty([...(base.envFrom ?? []), ...(own.envFrom ?? [])]),
    ports: mergePorts(base.ports, own.ports),
    resources: mergeResources(base.resources, own.resources),
    securityContext: Object.values(securityContext).some((value) => value !== undefined) ? securityContext : undefined,
    volumeMounts: overlay(base.volumeMounts, own.volumeMounts, ({ mountPath }) => posix.resolve('/', mountPath)),
  };
}

/** odo's init containers run the developed container's image, and so need its user, limits and variables too. */
function asStepOf(step: PodContainer, developed: PodContainer | undefined): PodContainer {
  if (!developed) return step;
  const { name, image, imagePullPolicy, env, envFrom, resources, securityContext } = developed;
  return mergeContainer({ name, image, imagePullPolicy, env, envFrom, resources, securityContext }, step);
}

/** Containers of the same name become one. Volumes that nothing mounts are left out. */
export function mergePods(base: PodSpec, own: PodSpec): PodSpec {
  const inherited = base.containers.filter(({ name }) => !own.containers.some((each) => each.name === name));
  const originalOf = (container?: PodContainer): PodContainer | undefined =>
    base.containers.find(({ name }) => name === container?.name);
  const developed = own.containers.map((container) => {
    const original = originalOf(container);
    return original ? mergeContainer(original, container) : container;
  });
  const steps = own.initContainers?.map((step) =>
    asStepOf(step, originalOf(own.containers.find((each) => each.image === step.image && originalOf(each)))),
  );
  const merged = {
    ...base,
    ...own,
    containers: [...developed, ...inherited],
    initContainers: overlay(base.initContainers, steps, nameOf),
    terminationGracePeriodSeconds: (inherited.length > 0 ? base : own).terminationGracePeriodSeconds,
  };
  const mounts = allContainers(merged).flatMap((each) => [...(each.volumeMounts ?? []), ...(each.volumeDevices ?? [])]);
  const volumes = overlay(base.volumes, own.volumes, nameOf);
  return { ...merged, volumes: volumes?.filter(({ name }) => mounts.some((mount) => mount.name === name)) };
}
