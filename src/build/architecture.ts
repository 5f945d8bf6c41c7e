import type { Context } from '../base/context.js';
import type { KubeObject } from '../kube/object.js';
import { listVisible } from '../objects/read.js';
import { argumentsFrom } from '../platform/engine/cli.js';
import type { Platform } from '../platform/platform.js';
import type { PreparedBuild } from './builds.js';
import { ENGINES } from './engines.js';

const NODE = { apiVersion: 'v1', kind: 'Node' };
/** Node.js's names that differ from those of images and nodes. */
const IMAGE_NAMES: Record<string, string> = { x64: 'amd64', ia32: '386', ppc64: 'ppc64le' };

/** The commonest architecture of the nodes, if none of them can run what this machine builds. */
export function foreignArchitecture(nodes: readonly KubeObject[], own: string): string | undefined {
  const all = nodes.flatMap(({ metadata }) => metadata.labels?.['kubernetes.io/arch'] ?? []);
  if (all.includes(IMAGE_NAMES[own] ?? own)) return undefined;
  const count = (architecture: string): number => all.filter((each) => each === architecture).length;
  return [...new Set(all)].sort((a, b) => count(b) - count(a))[0];
}

/**
 * Makes an engine build for the cluster that will run the image, if the user may list its nodes. The API server's own
 * architecture is no guide: a managed control plane runs on other machines.
 */
export async function buildForNodes(
  context: Context,
  platform: Platform,
  prepared: PreparedBuild,
): Promise<PreparedBuild> {
  const { build, builder } = prepared;
  const words = [...argumentsFrom('ODO_IMAGE_BUILD_ARGS'), ...build.args];
  const isStated = words.some((word) => /^--(platform|arch)(=|$)/.test(word));
  const engine = ENGINES.find((name) => name === builder.title.toLowerCase());
  if (!build.push || !engine || isStated) return prepared;
  if (engine === 'docker' && process.env.DOCKER_DEFAULT_PLATFORM) return prepared;
  const nodes = await listVisible(platform, NODE, { 'kubernetes.io/os': 'linux' });
  const architecture = foreignArchitecture(nodes, process.arch);
  if (!architecture) return prepared;
  context.emit({ type: 'info', text: `The cluster's nodes are ${architecture}, so ${build.image} is built for that` });
  return { ...prepared, build: { ...build, args: [...build.args, `--platform=linux/${architecture}`] } };
}
