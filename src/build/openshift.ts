import { messageOf, UserError } from '../base/errors.js';
import { parseImageName } from '../base/image-name.js';
import { type KubeObject, type ObjectMeta, refOf, TYPES } from '../kube/object.js';
import type { Cluster } from '../cluster/cluster.js';
import { readCommonOptions } from './arguments.js';
import { type Builder, buildFailure, type BuildIo, type ClusterBuildTarget, type ImageBuild } from './builder.js';
import { contextArchive, PACKED_DOCKERFILE } from './context.js';
import { credentialsSecret } from '../catalog/image-credentials.js';
import { OutputTail } from '../base/program.js';
import { BUILD, type Build, isWaiting, requireBuilderTag, startBuild } from './openshift-start.js';
import { withTemporaryObjects } from './temporary-objects.js';

export const INTERNAL_REGISTRY = 'image-registry.openshift-image-registry.svc:5000';

/** The ImageStream for an image in OpenShift's internal registry, or `undefined` for any other image. */
export function imageStreamOf(image: string, namespace: string): KubeObject | undefined {
  const { registry, path } = parseImageName(image);
  const [project, name] = path.split('/');
  return registry === INTERNAL_REGISTRY && project === namespace && name
    ? { ...TYPES.imageStream, metadata: { name } }
    : undefined;
}

function strategyOf({ s2i, args }: ImageBuild, pullSecret: object | undefined, io: BuildIo): object {
  const { buildArgs, noCache, target, platform, others } = readCommonOptions(args, process.env);
  if (target) {
    throw new UserError('An OpenShift build does not support --target.', {
      hint: 'Make that stage the last one in the Dockerfile, or choose another --builder.',
    });
  }
  const ignored = [...others, ...(platform ? ['--platform'] : [])];
  if (ignored.length > 0) io.warn(`An OpenShift build does not support, and so ignores, ${ignored.join(', ')}.`);
  if (!s2i)
    return { type: 'Docker', dockerStrategy: { dockerfilePath: PACKED_DOCKERFILE, buildArgs, noCache, pullSecret } };

  const from = s2i.imageStreamTag
    ? { kind: 'ImageStreamTag', ...s2i.imageStreamTag }
    : { kind: 'DockerImage', name: s2i.builderImage };
  return { type: 'Source', sourceStrategy: { from, scripts: s2i.scriptLocation, pullSecret } };
}

function renderBuildConfig(build: ImageBuild, metadata: ObjectMeta, namespace: string, io: BuildIo): KubeObject {
  const secret = build.credentials && { name: metadata.name };
  const stream = imageStreamOf(build.image, namespace);
  const to = stream
    ? { kind: 'ImageStreamTag', name: `${stream.metadata.name}:${parseImageName(build.image).tag ?? 'latest'}` }
    : { kind: 'DockerImage', name: build.image };
  const imageLabels = readCommonOptions(build.args, process.env).labels;
  return {
    ...TYPES.buildConfig,
    metadata,
    spec: {
      source: { type: 'Binary', binary: {} },
      strategy: strategyOf(build, secret, io),
      output: build.push ? { to, pushSecret: secret, imageLabels } : {},
    },
  };
}

async function awaitEnd(cluster: Cluster, { metadata }: Build, signal: AbortSignal): Promise<Build> {
  for await (const [build] of cluster.watch<Build>(BUILD, { fields: { 'metadata.name': metadata.name } }, signal)) {
    if (!build) break;
    if (!isWaiting(build) && build.status?.phase !== 'Running') return build;
  }
  throw new UserError(`The Build "${metadata.name}" was deleted while it ran.`);
}

/** The build goes on without its log, which the user may lack the right to read. */
async function followLog(cluster: Cluster, build: Build, tail: OutputTail, io: BuildIo): Promise<void> {
  try {
    const path = `${await cluster.pathOf({ ...BUILD, name: build.metadata.name })}/log`;
    await tail.follow(await cluster.api.stream(path, { query: { follow: true }, signal: io.signal }), 'stdout');
  } catch (error) {
    io.signal.throwIfAborted();
    io.warn(`The build's log cannot be read: ${messageOf(error)}`);
  }
}

/** A binary build: the context is streamed to a BuildConfig that lasts for this one build. */
export function openShiftBuilder(buildTarget: ClusterBuildTarget): Builder {
  const { cluster } = buildTarget;
  return {
    title: 'OpenShift',
    build: (build, io) =>
      withTemporaryObjects(buildTarget, io, async ({ metadata, create, keep }) => {
        await requireBuilderTag(cluster, build.s2i?.imageStreamTag);
        const config = await create(renderBuildConfig(build, metadata, cluster.namespace, io));
        if (build.credentials) await create(credentialsSecret(metadata, build.credentials));
        const stream = build.push ? imageStreamOf(build.image, cluster.namespace) : undefined;
        const isNew = stream && !(await cluster.get(refOf(stream)));
        const made =
          isNew && (await create({ ...stream, metadata: { ...stream.metadata, labels: buildTarget.labels } }));

        const started = await startBuild(buildTarget, config, contextArchive(build), io);
        io.onProgress('building');
        const tail = new OutputTail(io.onLine);
        await followLog(cluster, started, tail, io);
        const { status = {} } = await awaitEnd(cluster, started, io.signal);
        if (status.phase === 'Complete') {
          if (made) keep(made);
          return { digest: status.output?.to?.imageDigest };
        }
        const output = [tail.text || status.logSnippet, status.message ?? status.phase].filter(Boolean).join('\n');
        throw buildFailure(status.reason === 'PushImageToRegistryFailed' ? 'Pushing' : 'Building', build, output);
      }),
  };
}
