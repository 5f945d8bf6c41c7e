/** Starts a binary build. OpenShift answers the upload only once the build runs, so the Build says why it does not. */
import type { Readable } from 'node:stream';
import { listAt, valueAt } from '../base/data.js';
import { messageOf, UserError } from '../base/errors.js';
import type { Cluster } from '../cluster/cluster.js';
import { hasStatus } from '../cluster/errors.js';
import type { Pod } from '../kube/kinds.js';
import { type KubeObject, refOf, TYPES } from '../kube/object.js';
import { podObstacles } from '../platform/kubernetes/obstacles.js';
import type { BuildIo, ClusterBuildTarget, S2iSource } from './builder.js';

export const BUILD = { apiVersion: 'build.openshift.io/v1', kind: 'Build' };

export type Build = KubeObject<
  unknown,
  { phase?: string; reason?: string; message?: string; logSnippet?: string; output?: { to?: { imageDigest?: string } } }
>;

interface Hindrance {
  message: string;
  hint: string;
  /** The controller tries again, and its caches lag behind what odo has just made. */
  graceMs: number;
}

const LOCAL_BUILD = 'set the preference ImageRegistry to a registry of your own, and build with Podman or Docker';

/** By the `status.reason` that OpenShift's build controller gives. */
const HINDRANCES = new Map<string | undefined, Hindrance>(
  Object.entries({
    InvalidOutputReference: {
      message: "it has nowhere to push the image, most likely because the cluster's integrated registry is turned off",
      hint: 'Name a registry with `odo preference set ImageRegistry REGISTRY/ORGANIZATION`, or ask an administrator to turn it on.',
      graceMs: 3_000,
    },
    InvalidImageReference: {
      message: "the builder's ImageStreamTag has no image",
      hint: '`odo catalog list components` shows the builders that have been imported.',
      graceMs: 12_000,
    },
    CannotRetrieveServiceAccount: {
      message: 'the project\'s service account "builder" cannot be read',
      hint: `Ask an administrator for it, or ${LOCAL_BUILD}.`,
      graceMs: 12_000,
    },
    CannotCreateBuildPodSpec: {
      message: 'its pod cannot be defined',
      hint: "Check the image's `args` and `s2i` in the devfile.",
      graceMs: 0,
    },
    CannotCreateBuildPod: {
      message: 'the cluster refuses its pod',
      hint: `Make room in the project's quota or have the rule changed, or ${LOCAL_BUILD}.`,
      graceMs: 3_000,
    },
    MissingPushSecret: {
      message: "the Secret with the registry's login is missing",
      hint: 'Give a login with --credentials FILE.',
      graceMs: 12_000,
    },
  }),
);

/** Lets the time limit on the Build, which can say why, expire before that of the request. */
const ANSWER_MARGIN_MS = 5_000;

export function isWaiting({ status }: Build): boolean {
  return ['New', 'Pending'].includes(status?.phase ?? 'New');
}

function refusalOf({ status = {} }: Build): UserError | undefined {
  const known = HINDRANCES.get(status.reason);
  const detail = [status.reason, status.message].filter(Boolean).join(': ');
  if (known) return new UserError(`OpenShift cannot start the build: ${known.message}.`, { detail, hint: known.hint });
  const hasEnded = status.phase === 'Failed' || status.phase === 'Error';
  return hasEnded ? new UserError('The build failed before it had received the sources.', { detail }) : undefined;
}

async function lateness(cluster: Cluster, name: string): Promise<UserError> {
  const pod = await cluster.get<Pod>({ ...TYPES.pod, name: `${name}-build` }).catch(() => undefined);
  return new UserError('OpenShift has not started the build in time.', {
    detail: pod && podObstacles(pod, [], [])[0]?.message,
    hint: 'If it only needs more time, raise the preference BuildTimeout. OpenShift itself waits 5 minutes.',
  });
}

/** Resolves when the Build waits no longer, or cannot be watched. Rejects if it is stuck. */
async function superviseStart(
  { cluster, startTimeoutMs }: ClusterBuildTarget,
  name: string,
  { signal, onProgress }: BuildIo,
): Promise<void> {
  const stuck = new AbortController();
  const deadline = setTimeout(() => stuck.abort(), startTimeoutMs);
  let grace: NodeJS.Timeout | undefined;
  let last: Build | undefined;
  try {
    const selection = { fields: { 'metadata.name': name } };
    for await (const [build] of cluster.watch<Build>(BUILD, selection, AbortSignal.any([signal, stuck.signal]))) {
      if (!build) continue;
      if (!isWaiting(build)) return onProgress('uploading the sources');
      if (build.status?.reason !== last?.status?.reason) {
        clearTimeout(grace);
        const hindrance = HINDRANCES.get(build.status?.reason);
        grace = hindrance && setTimeout(() => stuck.abort(), hindrance.graceMs);
      }
      last = build;
      onProgress(build.status?.message ?? 'waiting for the build to start');
    }
  } catch {
    if (stuck.signal.aborted) throw (last && refusalOf(last)) ?? (await lateness(cluster, name));
  } finally {
    clearTimeout(deadline);
    clearTimeout(grace);
  }
}

/** For a builder that does not exist, OpenShift makes no Build, and keeps the upload waiting for 5 minutes. */
export async function requireBuilderTag(cluster: Cluster, wanted: S2iSource['imageStreamTag']): Promise<void> {
  if (!wanted) return;
  const [name = '', tag] = wanted.name.split(':');
  const namespace = wanted.namespace ?? cluster.namespace;
  let stream: KubeObject | undefined;
  try {
    stream = await cluster.get({ ...TYPES.imageStream, namespace, name });
  } catch (error) {
    if (hasStatus(error, 403)) return;
    throw error;
  }
  const tags = new Set([
    ...listAt(stream, 'spec', 'tags').map((entry) => valueAt(entry, ['name'])),
    ...listAt(stream, 'status', 'tags').map((entry) => valueAt(entry, ['tag'])),
  ]);
  if (tags.has(tag)) return;
  throw new UserError(`There is no ImageStreamTag ${wanted.name} in ${namespace}.`, {
    hint:
      tags.size > 0
        ? `The stream's tags are: ${[...tags].join(', ')}.`
        : 'Check `builderImageStreamTag` and `builderImageNamespace`. `odo catalog list components` shows the builders.',
  });
}

/** Sends the context to a new BuildConfig, and resolves to its first Build once that has it all. */
export async function startBuild(
  target: ClusterBuildTarget,
  config: KubeObject,
  body: () => Readable,
  io: BuildIo,
): Promise<Build> {
  const { cluster, startTimeoutMs } = target;
  const name = `${config.metadata.name}-1`;
  const ended = new AbortController();
  const signal = AbortSignal.any([io.signal, ended.signal]);
  const upload = cluster.api
    .json<Build>(`${await cluster.pathOf(refOf(config))}/instantiatebinary`, {
      method: 'POST',
      contentType: 'application/octet-stream',
      body,
      timeoutMs: startTimeoutMs + ANSWER_MARGIN_MS,
      signal,
    })
    .catch(async (error: unknown) => {
      signal.throwIfAborted();
      if (messageOf(error).includes('timed out waiting for build')) throw await lateness(cluster, name);
      // A server that refuses in mid-upload may close the connection before its answer is read.
      const build = await cluster.get<Build>({ ...BUILD, name }).catch(() => undefined);
      throw (build && refusalOf(build)) ?? error;
    });
  try {
    return await Promise.race([upload, superviseStart(target, name, { ...io, signal }).then(() => upload)]);
  } finally {
    ended.abort();
  }
}
