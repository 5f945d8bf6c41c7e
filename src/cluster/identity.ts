import type { KubeObject } from '../kube/object.js';
import type { Cluster } from './cluster.js';
import { hasStatus, refusal } from './errors.js';

export interface ServerVersions {
  kubernetes?: string;
  openshift?: string;
}

export interface Right {
  verb: string;
  group?: string;
  resource: string;
  subresource?: string;
}

async function unlessUnavailable<T>(answer: Promise<T>): Promise<T | undefined> {
  try {
    return await answer;
  } catch (error) {
    if (hasStatus(error, 403, 404)) return undefined;
    throw error;
  }
}

/**
 * Returns the current user's name, or undefined if the credentials are valid but the server is too old to report it.
 */
export async function whoAmI({ api }: Cluster): Promise<string | undefined> {
  const review = await unlessUnavailable(
    api.json<{ status: { userInfo: { username: string } } }>('/apis/authentication.k8s.io/v1/selfsubjectreviews', {
      method: 'POST',
      body: { apiVersion: 'authentication.k8s.io/v1', kind: 'SelfSubjectReview' },
    }),
  );
  const name =
    review?.status.userInfo.username ??
    (await unlessUnavailable(api.json<KubeObject>('/apis/user.openshift.io/v1/users/~')))?.metadata.name;
  if (name === 'system:anonymous') throw refusal(api.server, 401, '');
  return name;
}

export async function serverVersions({ api }: Cluster): Promise<ServerVersions> {
  type Operator = { status?: { versions?: { name: string; version: string }[] } };
  const [kubernetes, operator] = await Promise.all([
    unlessUnavailable(api.json<{ gitVersion?: string }>('/version')),
    api.json<Operator>('/apis/config.openshift.io/v1/clusteroperators/openshift-apiserver').catch(() => undefined),
  ]);
  const openshift = operator?.status?.versions?.find(({ name }) => name === 'operator')?.version;
  return { kubernetes: kubernetes?.gitVersion, openshift };
}

/** Checks whether the current user has this permission in the cluster's namespace. */
export async function mayI({ api, namespace }: Cluster, right: Right): Promise<boolean> {
  const review = await api.json<{ status: { allowed: boolean } }>(
    '/apis/authorization.k8s.io/v1/selfsubjectaccessreviews',
    { method: 'POST', body: { spec: { resourceAttributes: { ...right, namespace } } } },
  );
  return review.status.allowed;
}
