import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { UserError } from '../base/errors.js';
import { shellQuote } from '../base/shell.js';
import type { Pod } from '../kube/kinds.js';
import { type KubeObject, type ObjectMeta, TYPES } from '../kube/object.js';
import { ApiError } from '../cluster/errors.js';
import { argumentsFrom } from '../platform/engine/cli.js';
import { podObstacles, podProgress } from '../platform/kubernetes/obstacles.js';
import { openKubernetes } from '../platform/kubernetes/open.js';
import { isRunning, podState } from '../platform/kubernetes/pods.js';
import type { ContainerRef, Platform } from '../platform/platform.js';
import { Channel } from '../remote/channel.js';
import { readCommonOptions } from './arguments.js';
import { type Builder, buildFailure, type BuildIo, type ClusterBuildTarget, type ImageBuild } from './builder.js';
import { contextArchive, PACKED_DOCKERFILE } from './context.js';
import { credentialsSecret, inDockerForm } from '../catalog/image-credentials.js';
import { OutputTail } from '../base/program.js';
import { withTemporaryObjects } from './temporary-objects.js';

/** The debug variant, as it has the shell that receives the context. */
const DEFAULT_IMAGE = 'gcr.io/kaniko-project/executor:v1.24.0-debug';
const CONTAINER = 'kaniko';
const WORK_FOLDER = '/odo-build';
const ARCHIVE = `${WORK_FOLDER}/context.tar.gz`;
/** Ends the pod if odo is killed before it can delete it. */
const POD_LIFE_SECONDS = 4 * 3600;
const DIGEST_FILE = `${WORK_FOLDER}/digest`;

function renderPod(build: ImageBuild, metadata: ObjectMeta): KubeObject {
  const login = {
    name: 'login',
    secret: { secretName: metadata.name, items: [{ key: '.dockerconfigjson', path: 'config.json' }] },
  };
  const container = {
    name: CONTAINER,
    image: process.env.ODO_KANIKO_IMAGE || DEFAULT_IMAGE,
    command: ['sleep', String(POD_LIFE_SECONDS)],
    securityContext: { runAsUser: 0, ...(build.privileged && { privileged: true }) },
    volumeMounts: [
      { name: 'work', mountPath: WORK_FOLDER },
      ...(build.credentials ? [{ name: login.name, mountPath: '/kaniko/.docker' }] : []),
    ],
  };
  const spec = {
    restartPolicy: 'Never',
    terminationGracePeriodSeconds: 0,
    // The Dockerfile's commands run in this container.
    automountServiceAccountToken: false,
    containers: [container],
    volumes: [{ name: 'work', emptyDir: {} }, ...(build.credentials ? [login] : [])],
  };
  return { ...TYPES.pod, metadata, spec };
}

function executorCommand(build: ImageBuild, io: BuildIo): string[] {
  const { buildArgs, labels, target, platform, others } = readCommonOptions(build.args, process.env);
  const { verifyTls } = readCommonOptions([...argumentsFrom('ODO_IMAGE_BUILD_ARGS'), ...build.args], {});
  if (others.length > 0) io.warn(`Kaniko does not support, and so ignores, ${others.join(', ')}.`);
  return [
    '/kaniko/executor',
    `--context=tar://${ARCHIVE}`,
    `--dockerfile=${PACKED_DOCKERFILE}`,
    `--destination=${build.image}`,
    build.push ? `--digest-file=${DIGEST_FILE}` : '--no-push',
    ...buildArgs.map(({ name, value }) => `--build-arg=${name}=${value}`),
    ...labels.map(({ name, value }) => `--label=${name}=${value}`),
    ...(target ? [`--target=${target}`] : []),
    ...(platform ? [`--custom-platform=${platform}`] : []),
    // As for Podman, this also allows plain HTTP. Kaniko still tries HTTPS first.
    ...(verifyTls ? [] : ['--skip-tls-verify', '--skip-tls-verify-pull', '--insecure', '--insecure-pull']),
  ];
}

function explainRefusal(error: unknown): never {
  if (!(error instanceof ApiError) || !/PodSecurity|security context constraint/.test(error.message)) throw error;
  throw new UserError("Kaniko builds as root, which this project's Pod Security level forbids.", {
    detail: error.body.message,
    hint: 'Install Podman, Buildah or Docker to build on this machine.',
  });
}

async function awaitRunning({ cluster, startTimeoutMs }: ClusterBuildTarget, name: string, io: BuildIo): Promise<Pod> {
  const deadline = AbortSignal.timeout(startTimeoutMs);
  const hint = 'Set ODO_KANIKO_IMAGE to use another image, such as a mirror. It must be a debug variant.';
  let waitingFor = '';
  try {
    for await (const [pod] of cluster.watch<Pod>(
      TYPES.pod,
      { fields: { 'metadata.name': name } },
      AbortSignal.any([io.signal, deadline]),
    )) {
      if (!pod) break;
      if (isRunning(pod)) return pod;
      const [obstacle] = podObstacles(pod, [], []);
      if (obstacle && (obstacle.graceMs === 0 || pod.status?.phase === 'Failed'))
        throw new UserError(obstacle.message, { hint });
      io.onProgress((waitingFor = obstacle?.message ?? podProgress(pod, [])));
    }
  } catch (error) {
    if (!deadline.aborted) throw error;
    throw new UserError(`Kaniko has not started after ${startTimeoutMs / 1000} s: ${waitingFor}`, {
      hint: 'If it only needs more time, raise the preference BuildTimeout.',
    });
  }
  throw new UserError(`The pod "${name}" was deleted before Kaniko had started.`);
}

async function runExecutor(platform: Platform, target: ContainerRef, build: ImageBuild, io: BuildIo): Promise<void> {
  const tail = new OutputTail(io.onLine);
  const stream = await platform.exec(target, executorCommand(build, io), { signal: io.signal });
  const [status] = await Promise.all([
    stream.exited,
    tail.follow(stream.stdout, 'stdout'),
    tail.follow(stream.stderr, 'stderr'),
  ]);
  if (status === 0) return;
  throw buildFailure(
    /error (pushing image|checking push permissions)/.test(tail.text) ? 'Pushing' : 'Building',
    build,
    tail.text,
  );
}

/** Kaniko has now replaced its container's files with the image's, except for /kaniko and /busybox. */
async function readDigest(platform: Platform, target: ContainerRef, signal: AbortSignal): Promise<string | undefined> {
  const stream = await platform.exec(target, ['/busybox/cat', DIGEST_FILE], { signal });
  stream.stderr.resume();
  const [digest, status] = await Promise.all([text(stream.stdout), stream.exited]);
  return status === 0 ? digest.trim() : undefined;
}

const CHUNK_BYTES = 8 * 1024 * 1024;

/** The context is sent in acknowledged chunks, so that any size takes little memory. */
async function uploadFile(
  platform: Platform,
  target: ContainerRef,
  { path, content }: { path: string; content: Readable },
  { signal, onProgress }: BuildIo,
): Promise<void> {
  const [channel] = await Channel.open(platform, target);
  let pending: Buffer[] = [];
  let [read, sent] = [0, 0];
  async function flush(): Promise<void> {
    const { status, stderr } = await channel.run(`cat >>${shellQuote(path)}`, {
      payload: Buffer.concat(pending),
      signal,
    });
    if (status !== 0)
      throw new UserError('The build context could not be written in the pod.', { detail: stderr.join('\n') });
    [pending, sent] = [[], read];
    onProgress(`uploading the sources: ${Math.ceil(sent / 2 ** 20)} MiB`);
  }
  try {
    for await (const bytes of content as AsyncIterable<Buffer>) {
      pending.push(bytes);
      read += bytes.length;
      if (read - sent >= CHUNK_BYTES) await flush();
    }
    if (read > sent) await flush();
  } finally {
    channel.close();
  }
}

export function kanikoBuilder(buildTarget: ClusterBuildTarget): Builder {
  const platform = openKubernetes(buildTarget.cluster);
  return {
    title: 'Kaniko',
    build: (build, io) =>
      withTemporaryObjects(buildTarget, io, async ({ metadata, create }) => {
        const archive = contextArchive(build);
        if (build.credentials) await create(credentialsSecret(metadata, inDockerForm(build.credentials, build.image)));
        await create(renderPod(build, metadata)).catch(explainRefusal);
        const target = { pod: podState(await awaitRunning(buildTarget, metadata.name, io)), container: CONTAINER };
        await uploadFile(platform, target, { path: ARCHIVE, content: archive() }, io);
        io.onProgress('building');
        await runExecutor(platform, target, build, io);
        return build.push ? { digest: await readDigest(platform, target, io.signal) } : {};
      }),
  };
}
