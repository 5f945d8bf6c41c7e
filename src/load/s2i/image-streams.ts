import { listAt, valueAt } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { type KubeObject, TYPES } from '../../kube/object.js';
import type { Cluster } from '../../cluster/cluster.js';
import { hasStatus } from '../../cluster/errors.js';
import { type S2iBuilder, describeBuilder } from '../../component/s2i/builder.js';

const STREAM_IMAGE = { apiVersion: 'image.openshift.io/v1', kind: 'ImageStreamImage' };
const SHARED_NAMESPACE = 'openshift';

interface TagSpec {
  name: string;
  annotations?: Record<string, string>;
  referencePolicy?: { type?: string };
}

interface StreamStatus {
  dockerImageRepository?: string;
  tags?: { tag: string; items?: { image: string; dockerImageReference: string }[] }[];
}

type ImageStream = KubeObject<{ tags?: TagSpec[] }, StreamStatus>;

/** Reads the labels from the image's registry, when the cluster does not provide them. */
type ReadConfig = (image: string) => Promise<unknown>;

export interface BuilderStream {
  name: string;
  namespace: string;
  allTags: string[];
  nonHiddenTags: string[];
  /** Those that have been imported, and so can be used. */
  supportedTags: string[];
  imageStreamTags: TagSpec[];
}

function isMarked({ annotations }: TagSpec, word: string): boolean {
  return !!annotations?.tags?.split(/\s*,\s*/).includes(word);
}

function newestImage(
  { status }: ImageStream,
  tag: string,
): { image: string; dockerImageReference: string } | undefined {
  return status?.tags?.find((entry) => entry.tag === tag)?.items?.[0];
}

function ignoreForbidden(error: unknown): undefined {
  if (hasStatus(error, 403)) return undefined;
  throw error;
}

/** The builders of the project and of the shared namespace. None where there are no ImageStreams. */
export async function listBuilderStreams(cluster: Cluster): Promise<BuilderStream[]> {
  const namespaces = [...new Set([cluster.namespace, SHARED_NAMESPACE])];
  const lists = await Promise.all(
    namespaces.map((namespace) => cluster.list<ImageStream>(TYPES.imageStream, { namespace }).catch(ignoreForbidden)),
  );
  return lists
    .flatMap((list) => list ?? [])
    .map((stream) => {
      const tags = (stream.spec?.tags ?? []).filter((tag) => isMarked(tag, 'builder'));
      const nonHiddenTags = tags.filter((tag) => !isMarked(tag, 'hidden')).map(({ name }) => name);
      return {
        name: stream.metadata.name,
        namespace: stream.metadata.namespace ?? '',
        allTags: tags.map(({ name }) => name),
        nonHiddenTags,
        supportedTags: nonHiddenTags.filter((tag) => newestImage(stream, tag)),
        imageStreamTags: tags,
      };
    })
    .filter(({ nonHiddenTags }) => nonHiddenTags.length > 0);
}

/** The image's configurations, as far as the cluster has them. A multi-architecture image has none of its own. */
async function storedConfigs(cluster: Cluster, { metadata }: ImageStream, digest: string): Promise<unknown[]> {
  const read = async (id: string): Promise<unknown> => {
    const reference = { ...STREAM_IMAGE, namespace: metadata.namespace, name: `${metadata.name}@${id}` };
    return (await cluster.get(reference).catch(ignoreForbidden))?.image;
  };
  const whole = await read(digest);
  // A builder's labels are the same for every architecture. An attestation is listed with the system `unknown`.
  const variant = listAt(whole, 'dockerImageManifests').find((entry) => valueAt(entry, ['os']) === 'linux');
  const image = variant ? await read(String(valueAt(variant, ['digest']))) : whole;
  const [config, older] = ['Config', 'ContainerConfig'].map((key) => valueAt(image, ['dockerImageMetadata', key]));
  // `ContainerConfig` is always there, if only empty.
  return config || valueAt(older, ['Labels']) ? [config, older] : [];
}

async function builderOf(
  cluster: Cluster,
  stream: ImageStream,
  tag: string,
  readConfig: ReadConfig,
): Promise<S2iBuilder> {
  const { name, namespace } = stream.metadata;
  const newest = newestImage(stream, tag);
  if (!newest) {
    const usable = stream.status?.tags?.filter(({ items }) => items?.length).map((entry) => entry.tag) ?? [];
    throw new UserError(`The ImageStream ${namespace}/${name} has no image under the tag "${tag}".`, {
      hint: usable.length > 0 ? `Its tags are: ${usable.join(', ')}.` : 'None of its images has been imported yet.',
    });
  }
  // The cluster's own registry needs no credentials for the image's origin.
  const isLocal = stream.spec?.tags?.find((spec) => spec.name === tag)?.referencePolicy?.type === 'Local';
  const repository = isLocal && stream.status?.dockerImageRepository;
  const stored = await storedConfigs(cluster, stream, newest.image);
  const configs = stored.length > 0 ? stored : [await readConfig(newest.dockerImageReference)];
  return describeBuilder(repository ? `${repository}@${newest.image}` : newest.dockerImageReference, configs);
}

/** The builder that `[namespace/]name[:tag]` names, if there is such a stream. */
export async function findStreamBuilder(
  cluster: Cluster,
  type: string,
  readConfig: ReadConfig,
): Promise<S2iBuilder | undefined> {
  const [, stated, name, tag = 'latest'] = /^(?:([a-z0-9-]+)\/)?([a-z0-9][\w.-]*)(?::([\w.-]+))?$/.exec(type) ?? [];
  if (!name) return undefined;
  const streams: ImageStream[] = [];
  for (const namespace of stated ? [stated] : [cluster.namespace, SHARED_NAMESPACE]) {
    const stream = await cluster.get<ImageStream>({ ...TYPES.imageStream, namespace, name }).catch(ignoreForbidden);
    if (stream) streams.push(stream);
  }
  const stream = streams.find((candidate) => newestImage(candidate, tag)) ?? streams[0];
  return stream && builderOf(cluster, stream, tag, readConfig);
}
