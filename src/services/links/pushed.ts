import type { Deployment } from '../../kube/kinds.js';
import { type KubeObject, type Labels, TYPES } from '../../kube/object.js';
import { isObject, readAnnotation } from '../../kube/stored-json.js';
import type { Platform } from '../../platform/platform.js';
import { type ComponentIdentity, componentSelector, labelOf, LABELS } from '../../render/labels.js';
import { findForPod } from '../../render/names.js';
import { type Binding, readBinding } from '../render/binding.js';
import { LINK_ANNOTATION, LINK_TARGET_LABEL } from '../render/link-data.js';

export interface PushedLink {
  name: string;
  secret: KubeObject;
  /** Absent on a Secret that odo 2 made. */
  binding?: Binding;
}

export interface LinkedService {
  ServiceName: string;
  SecretName: string;
  MountVolume: boolean;
  MountPath: string;
}

/** The links that are in effect on the platform, among the objects with these labels. */
export async function pushedLinks(platform: Platform, labels: Labels): Promise<PushedLink[]> {
  return (await platform.list(TYPES.secret, labels)).flatMap((secret) => {
    const name = labelOf(secret, LABELS.link);
    const manifest = readAnnotation(secret, LINK_ANNOTATION, isObject);
    const binding = manifest && readBinding(manifest);
    return name ? [{ name: binding?.name ?? name, secret, binding }] : [];
  });
}

export async function devDeployment(platform: Platform, component: ComponentIdentity): Promise<Deployment | undefined> {
  const deployments = await platform.list(TYPES.deployment, componentSelector(component));
  return findForPod<Deployment>(deployments, TYPES.deployment, component);
}

/** odo 2's `status.linkedServices`. */
export async function linkedServices(platform: Platform, component: ComponentIdentity): Promise<LinkedService[]> {
  const [links, deployment] = await Promise.all([
    pushedLinks(platform, componentSelector(component)),
    devDeployment(platform, component),
  ]);
  const pod = deployment?.spec?.template.spec;
  return links.map(({ secret }) => {
    const volume = pod?.volumes?.find((candidate) => candidate.secret?.secretName === secret.metadata.name);
    const mount = pod?.containers[0]?.volumeMounts?.find(({ name }) => name === volume?.name);
    return {
      ServiceName: labelOf(secret, LINK_TARGET_LABEL) ?? '',
      SecretName: secret.metadata.name,
      MountVolume: !!mount,
      MountPath: mount?.mountPath ?? '',
    };
  });
}
