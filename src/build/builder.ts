import { ImageBuildError, UserError } from '../base/errors.js';
import { registryOf } from '../base/image-name.js';
import type { Labels } from '../kube/object.js';
import type { Cluster } from '../cluster/cluster.js';
import type { RegistryCredentials } from '../catalog/image-credentials.js';
import type { LineListener } from '../base/program.js';

export interface S2iSource {
  builderImage?: string;
  imageStreamTag?: { name: string; namespace?: string };
  scriptLocation?: string;
}

/** One image to build, with everything fetched and checked. */
export interface ImageBuild {
  /** The full name to give it. */
  image: string;
  /** An absolute path. */
  contextFolder: string;
  /** For `s2i`, an equivalent Dockerfile. It is empty if only OpenShift can resolve the builder image. */
  dockerfile: Buffer;
  /** The lines of the `.dockerignore`, plus odo's own. */
  ignoreRules: string[];
  s2i?: S2iSource;
  /** Arguments for `docker build`. */
  args: string[];
  privileged: boolean;
  push: boolean;
  credentials?: RegistryCredentials;
}

export interface BuildIo {
  signal: AbortSignal;
  onLine: LineListener;
  onProgress: (text: string) => void;
  warn: (message: string) => void;
}

export interface BuiltImage {
  /** The digest in the registry, if the image was pushed. */
  digest?: string;
  /** The id in the local engine, if one built the image. */
  id?: string;
}

export interface Builder {
  /** The builder's name in messages. */
  title: string;
  build(build: ImageBuild, io: BuildIo): Promise<BuiltImage>;
}

/** What a builder that works in a cluster is given. */
export interface ClusterBuildTarget {
  cluster: Cluster;
  /** The prefix of the names of the objects that it creates. */
  namePrefix: string;
  labels: Labels;
  /** How long a build may take to start. */
  startTimeoutMs: number;
}

const REFUSED_LOGIN = /unauthorized|authentication required|access.* denied|no basic auth/i;
const NO_EMULATOR =
  'A step ran a program for another CPU architecture. Install QEMU for it (the package qemu-user-static), or build in the cluster with `odo deploy --builder`.';

const PLAIN_HTTP = /server gave HTTP response to HTTPS client/;
const PLAIN_HTTP_HINT =
  "The registry has no TLS. If that is intended, add --tls-verify=false to the image's `args` or to ODO_IMAGE_BUILD_ARGS. " +
  "Docker and OpenShift instead need it among their insecure registries, as do the cluster's nodes.";

export function buildFailure(action: 'Building' | 'Pushing', { image }: ImageBuild, output: string): UserError {
  let hint = /exec format error/i.test(output) ? NO_EMULATOR : undefined;
  if (PLAIN_HTTP.test(output)) hint = PLAIN_HTTP_HINT;
  if (REFUSED_LOGIN.test(output))
    hint = `Give a login for ${action === 'Pushing' ? registryOf(image) : 'the registry'} with --credentials FILE.`;
  const Failure = action === 'Building' ? ImageBuildError : UserError;
  return new Failure(`${action} ${image} failed.`, { detail: output, hint });
}
