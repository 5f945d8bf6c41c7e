import { UserError } from '../base/errors.js';
import { registryOf } from '../base/image-name.js';
import { TYPES } from '../kube/object.js';
import type { Builder, ClusterBuildTarget, ImageBuild } from './builder.js';
import { type BuildEngineName, engineBuilder, engineFault, ENGINES, requireEngine } from './engines.js';
import { INTERNAL_REGISTRY, openShiftBuilder } from './openshift.js';
import type { Cluster } from '../cluster/cluster.js';
import { findTarget } from '../cluster/kubeconfig.js';
import type { Component } from '../component/component.js';
import { componentLabels, type Mode } from '../render/labels.js';
import { openCluster } from '../load/connect.js';
import { type Context, warn } from '../base/context.js';

/** The builder that the image or `--builder` calls for, or `undefined` if any that is available will do. */
export function requiredBuilder(
  { image, s2i }: Pick<ImageBuild, 'image' | 's2i'>,
  named?: string,
): BuildEngineName | 'openshift' | 'kaniko' | undefined {
  if (s2i?.imageStreamTag || (!named && registryOf(image) === INTERNAL_REGISTRY)) return 'openshift';
  return ([...ENGINES, 'openshift', 'kaniko'] as const).find((name) => name === named);
}

/** Chooses the builder for each image of one command. It connects to the cluster only if it has to. */
export class Builders {
  private engine?: Promise<Builder | undefined>;
  private hasWarnedOfKaniko = false;

  constructor(
    private readonly context: Context,
    private readonly component: Component,
    private readonly options: { named?: string; mode: Mode; cluster?: Cluster },
  ) {}

  async cluster(): Promise<Cluster> {
    return (this.options.cluster ??= await openCluster(this.context, this.component.project));
  }

  /** OpenShift's registry and the project in it, if images can be built for it. */
  async internalRegistry(): Promise<string | undefined> {
    if ((this.options.named ?? 'openshift') !== 'openshift' || !this.hasCluster()) return undefined;
    const cluster = await this.cluster();
    return (await cluster.serves(TYPES.buildConfig)) ? `${INTERNAL_REGISTRY}/${cluster.namespace}` : undefined;
  }

  async choose(build: ImageBuild): Promise<Builder> {
    const required = requiredBuilder(build, this.options.named);
    if (required === 'openshift') {
      return build.s2i?.imageStreamTag
        ? this.onlyOpenShift('a `builderImageStreamTag`', 'Use `builderImage` instead.')
        : this.onlyOpenShift('a BuildConfig', 'Choose another --builder, or a registry of your own.');
    }
    if (required === 'kaniko') return this.kaniko();
    if (required) return requireEngine(required, this.context.signal);

    const local = await (this.engine ??= this.findEngine());
    if (local) return local;
    if (this.hasCluster())
      return (await this.internalRegistry()) ? openShiftBuilder(await this.clusterTarget()) : this.kaniko();
    throw new UserError(
      'No image builder is available: Podman, Buildah and Docker are missing or not running, and there is no cluster.',
      {
        hint: 'Install or start one of them, or log in to a cluster with `odo login`.',
      },
    );
  }

  private hasCluster(): boolean {
    return !!(this.options.cluster ?? findTarget(this.context));
  }

  private async findEngine(): Promise<Builder | undefined> {
    for (const engine of ENGINES) {
      if (!(await engineFault(engine, this.context.signal))) return engineBuilder(engine);
    }
    return undefined;
  }

  private async clusterTarget(): Promise<ClusterBuildTarget> {
    const { component } = this;
    return {
      cluster: await this.cluster(),
      namePrefix: `${component.name}-${component.app}-build`,
      labels: componentLabels(component, this.options.mode),
      startTimeoutMs: component.preferences.buildTimeoutMs,
    };
  }

  private async onlyOpenShift(need: string, hint: string): Promise<Builder> {
    if (await this.internalRegistry()) return openShiftBuilder(await this.clusterTarget());
    const { named = 'openshift' } = this.options;
    const reason = named === 'openshift' ? 'there is no cluster that has them' : `--builder is ${named}`;
    throw new UserError(`Building with ${need} requires OpenShift's builds, but ${reason}.`, { hint });
  }

  private async kaniko(): Promise<Builder> {
    if (!process.env.ODO_KANIKO_IMAGE && !this.hasWarnedOfKaniko) {
      this.hasWarnedOfKaniko = true;
      warn(this.context, 'Building with Kaniko, which was archived in June 2025 and gets no more security fixes.', {
        hint: 'Install Podman, Buildah or Docker, or set ODO_KANIKO_IMAGE to the debug image of a maintained fork.',
      });
    }
    const { kanikoBuilder } = await import('./kaniko.js');
    return kanikoBuilder(await this.clusterTarget());
  }
}
