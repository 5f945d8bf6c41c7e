/** What a workload's pod must lose, or have changed, to be developed in. */
import { isList, isRecord } from '../../base/data.js';
import { withoutUndefined } from '../../base/json.js';
import { mapContainers, type PodContainer, type PodSpec } from '../../kube/pod-spec.js';
import { secretWordVariables } from '../../kube/secret-words.js';

/** A probe would end a container whose application is being built, and a sidecar's often goes through to the application. */
function withoutProbes(container: PodContainer): PodContainer {
  return { ...container, livenessProbe: undefined, readinessProbe: undefined, startupProbe: undefined };
}

function asDeveloped(container: PodContainer, name: string): PodContainer {
  const secretWords = secretWordVariables([...(container.command ?? []), ...(container.args ?? [])]);
  return {
    ...container,
    name,
    lifecycle: undefined,
    env: [...(container.env ?? []), ...secretWords],
    // Builds write to /tmp and to caches in the home folder.
    securityContext: { ...container.securityContext, readOnlyRootFilesystem: undefined },
  };
}

/** The downward API names a container to take its limits from. */
function renameReferences(spec: PodSpec, from: string, to: string): PodSpec {
  const rename = (value: unknown, key?: string): unknown => {
    if (isList(value)) return value.map((item) => rename(item));
    if (!isRecord(value)) return key === 'containerName' && value === from ? to : value;
    return Object.fromEntries(Object.entries(value).map(([field, item]) => [field, rename(item, field)]));
  };
  return rename(withoutUndefined(spec)) as PodSpec;
}

/** @param name the name that the developed container has in the devfile */
export function forDevelopment(original: PodSpec, app: PodContainer, name: string): PodSpec {
  const containers = original.containers.map((each) => withoutProbes(each === app ? asDeveloped(each, name) : each));
  // The startup probe of a sidecar among these holds back the containers that need it.
  const initContainers = original.initContainers?.map((each) => ({
    ...withoutProbes(each),
    startupProbe: each.startupProbe,
  }));
  const spec = {
    ...original,
    containers,
    initContainers,
    // These spread replicas, and would keep the dev pod off every node that has one.
    affinity: original.affinity && { ...original.affinity, podAntiAffinity: undefined },
    topologySpreadConstraints: undefined,
  };
  return renameReferences(spec, app.name, name);
}

/** A pod beside the original must not take its ports on the node, or wait for its load balancer. */
export function forRunningBeside(spec: PodSpec): PodSpec {
  const withoutHostPorts = (container: PodContainer): PodContainer => ({
    ...container,
    ports: container.ports?.map((port) => ({ ...port, hostPort: undefined, hostIP: undefined })),
  });
  return { ...mapContainers(spec, withoutHostPorts), hostNetwork: undefined, readinessGates: undefined };
}
