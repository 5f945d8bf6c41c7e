import type { KubeObject } from '../../base/kube-object.js';
import type { ConnectedComponent } from '../connect.js';
import type { Context } from '../context.js';

export interface ResolvedLink {
  name: string;
  /** Not applied yet. Its name changes with its data, so that a changed link replaces the pod. */
  secret: KubeObject;
  asFiles: boolean;
}

/**
 * Takes the links and services out of a devfile's manifests: makes the services, and gathers each link's data.
 * `others` are for the caller to apply.
 */
export function resolveLinks(
  context: Context,
  target: ConnectedComponent,
  manifests: KubeObject[],
): Promise<{ links: ResolvedLink[]; others: KubeObject[] }> {
  return Promise.resolve({ links: [], others: manifests }); // not implemented
}
