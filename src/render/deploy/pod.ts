import type { KubeObject } from '../../kube/object.js';
import type { Component } from '../../component/component.js';
import type { ContainerComponent } from '../../devfile/query.js';
import { addAutomounts } from '../automount.js';
import { findClaim } from '../claims.js';
import { mountPathOf } from '../layout.js';
import { addLinks, type PodLink } from '../links.js';
import { overridePod } from '../overrides.js';
import {
  addToContainer,
  addVolumes,
  type PodSpec,
  type PodTemplate,
  type PodVolume,
  type VolumeMount,
} from '../../kube/pod-spec.js';
import { securePod, type SecurityFacts } from '../security.js';

/** What the platform adds to a pod that odo makes outside the dev loop. */
export interface PodFacts {
  security?: SecurityFacts;
  automounts?: KubeObject[];
  links?: PodLink[];
  /** By container, the Secret that holds its `.env` files. */
  envFiles?: Map<string, KubeObject>;
  /** The claims that the pod may mount. Any other volume starts empty. */
  claims?: KubeObject[];
}

export function mountsOf({ container }: ContainerComponent): VolumeMount[] | undefined {
  return container.volumeMounts?.map((mount) => ({ name: mount.name, mountPath: mountPathOf(mount) }));
}

export function finishPod(
  component: Component,
  sources: ContainerComponent[],
  own: PodSpec,
  facts: PodFacts,
): PodTemplate {
  const mounted = new Set(own.containers.flatMap(({ volumeMounts = [] }) => volumeMounts.map(({ name }) => name)));
  const volumes = [...mounted].map((name): PodVolume => {
    const claimName = findClaim(facts.claims ?? [], name)?.metadata.name;
    return claimName ? { name, persistentVolumeClaim: { claimName } } : { name, emptyDir: {} };
  });
  const containers = own.containers.map((container) => {
    const secret = facts.envFiles?.get(container.name);
    return addToContainer(container, { envFrom: secret && [{ secretRef: { name: secret.metadata.name } }] });
  });
  const spec = addLinks(
    addAutomounts(addVolumes({ ...own, containers }, volumes), facts.automounts ?? []),
    facts.links ?? [],
  );
  const template = overridePod({ spec }, sources, component);
  return { ...template, spec: securePod(template.spec, facts.security) };
}
