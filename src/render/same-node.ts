/** A ReadWriteOnce disk is attached to one node at a time, and the scheduler does not look at where that is. */
import { shortHash } from '../base/names.js';
import type { Claim, Pod } from '../kube/kinds.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import type { PodSpec, PodTemplate } from '../kube/pod-spec.js';
import type { ComponentIdentity } from './labels.js';
import { ofType } from './names.js';
import { isSingleNodeClaim } from './claims.js';

/** Pods that have the same value run on one node. */
const LABEL = 'odo.dev/same-node';
/** Every pod that odo makes in the namespace mounts an automounted claim, so they form one group. */
const AUTOMOUNTS = 'automounts';

/** The names of the pod's claims, among those given, that only one node can use. */
export function singleNodeClaims({ volumes = [] }: PodSpec, objects: readonly KubeObject[] = []): string[] {
  return ofType<Claim>(objects, TYPES.claim)
    .filter(isSingleNodeClaim)
    .map(({ metadata }) => metadata.name)
    .filter((name) => volumes.some(({ persistentVolumeClaim }) => persistentVolumeClaim?.claimName === name));
}

/** The first pod of a group may go to any node, because it matches its own term. A pod's own placement is kept. */
function joinGroup(template: PodTemplate, group: string): PodTemplate {
  const { metadata, spec } = template;
  const labels = { [LABEL]: group };
  const term = { topologyKey: 'kubernetes.io/hostname', labelSelector: { matchLabels: labels } };
  const podAffinity = { requiredDuringSchedulingIgnoredDuringExecution: [term], ...spec.affinity?.podAffinity };
  return {
    metadata: { ...metadata, labels: { ...metadata?.labels, ...labels } },
    spec: { ...spec, affinity: { ...spec.affinity, podAffinity } },
  };
}

export function besideAutomounts(template: PodTemplate, automounts?: readonly KubeObject[]): PodTemplate {
  return singleNodeClaims(template.spec, automounts).length > 0 ? joinGroup(template, AUTOMOUNTS) : template;
}

/** Keeps a dev pod on the node of the component's `others`, if it shares a claim with one of them. */
export function besideOtherPods(
  template: PodTemplate,
  others: readonly PodTemplate[],
  { component, claims, automounts }: { component: ComponentIdentity; claims: Claim[]; automounts?: KubeObject[] },
): PodTemplate {
  if (singleNodeClaims(template.spec, automounts).length > 0) return joinGroup(template, AUTOMOUNTS);
  const theirs = others.flatMap(({ spec }) => singleNodeClaims(spec, claims));
  const shares = singleNodeClaims(template.spec, claims).some((name) => theirs.includes(name));
  return shares ? joinGroup(template, shortHash(`${component.app}/${component.name}`)) : template;
}

/** Sends a pod to the node on which one of the `pods` has one of these claims attached, if any does. */
export function onNodeOfClaims(spec: PodSpec, claimNames: string[], pods: readonly Pod[]): PodSpec {
  const node = pods
    .filter(({ status }) => status?.phase !== 'Succeeded' && status?.phase !== 'Failed')
    .flatMap((pod) => (pod.spec?.nodeName ? pod.spec : []))
    .find(({ volumes }) =>
      volumes?.some(({ persistentVolumeClaim }) => claimNames.includes(persistentVolumeClaim?.claimName ?? '')),
    )?.nodeName;
  if (!node) return spec;
  const stated = spec.affinity?.nodeAffinity;
  const terms = stated?.requiredDuringSchedulingIgnoredDuringExecution?.nodeSelectorTerms ?? [{}];
  const field = { key: 'metadata.name', operator: 'In', values: [node] };
  const nodeSelectorTerms = terms.map((term) => ({ ...term, matchFields: [...(term.matchFields ?? []), field] }));
  const nodeAffinity = { ...stated, requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms } };
  return { ...spec, affinity: { ...spec.affinity, nodeAffinity } };
}
