import { isDeepStrictEqual } from 'node:util';
import { type KubeObject, refOf } from '../kube/object.js';
import { holdsData, isFoundation } from '../kube/order.js';
import { addToInventory, type Inventory } from '../objects/inventory.js';
import { readObjects } from '../objects/read.js';
import { ObjectSet } from '../kube/object-set.js';
import { type Context, step as reportStep } from '../base/context.js';
import { type PreparedBuild, runBuild } from '../build/builds.js';
import { releaseOf } from '../objects/release-objects.js';
import { removeObjects } from '../objects/remove.js';
import { Writer } from '../objects/write.js';
import { withEncodedData } from '../render/config-version.js';
import { ConfigVersions } from './config-versions.js';
import { findDeployed } from './deployed.js';
import { installRelease } from './helm.js';
import { runJobStep } from './job-step.js';
import { flattenSequence, type Sequence } from './outline.js';
import type { DeployPlan, PlannedObject, DeployStep } from './plan.js';
import type { DeployTarget } from './target.js';

export interface Applied {
  /** The object as it was sent. */
  wanted: KubeObject;
  stored: KubeObject;
  /** odo generated the object, and so may change it. */
  derived?: boolean;
}

export interface ExecutionOptions {
  inventory: Inventory;
  leftAlone: Set<PlannedObject>;
  force?: boolean;
  /** Takes over from the dev component, once the inventory lists the deployment's objects. */
  takeOver: () => Promise<void>;
}

/** Carries out a plan's steps, and keeps what they applied. */
export class Execution {
  readonly applied: Applied[] = [];
  /** The stored objects of the Helm releases. */
  readonly released: KubeObject[] = [];
  private readonly built = new Map<PreparedBuild, Promise<void>>();
  private preparation?: Promise<void>;
  private config?: ConfigVersions;
  /** Each applied object as it was before it got the version of its data. */
  private readonly unmarked = new Map<Applied, KubeObject>();

  constructor(
    private readonly context: Context,
    private readonly target: DeployTarget,
    private readonly plan: DeployPlan,
    private readonly options: ExecutionOptions,
  ) {}

  get releases(): string[] {
    return flattenSequence(this.plan.steps).flatMap((step) => (step.kind === 'helm' ? step.release.name : []));
  }

  async run(): Promise<void> {
    await this.runSequence(this.plan.steps);
    await this.catchUpWithData();
  }

  private async runSequence(sequence: Sequence<DeployStep>): Promise<void> {
    for (const item of sequence) {
      this.context.signal.throwIfAborted();
      if (!('branches' in item)) await this.runStep(item);
      else {
        const branches = item.branches.map((branch) => this.runSequence(branch));
        // Let every branch finish and clean up before a failure ends the command.
        await Promise.allSettled(branches);
        await Promise.all(branches);
      }
    }
  }

  private async runStep(step: DeployStep): Promise<void> {
    const { context, target, plan } = this;
    if (step.kind === 'image') {
      if (!this.built.has(step.build)) this.built.set(step.build, runBuild(context, step.build));
      return this.built.get(step.build);
    }
    await (this.preparation ??= this.prepareCluster());
    if (step.kind === 'job') return runJobStep(context, target, step.command, (job) => plan.finish(job));
    if (step.kind === 'helm') {
      this.released.push(...(await installRelease(context, target, step.release, plan.images.targets)));
    } else if (step.kind === 'derived') {
      const objects = await step.derive();
      await reportStep(context, `Applying ${target.component.name}`, () => this.applyAll(objects, true));
    } else {
      const objects = this.ownObjects(step.objects).filter((object) => !isFoundation(object));
      if (objects.length > 0) await reportStep(context, `Applying ${step.title}`, () => this.applyAll(objects));
    }
  }

  private ownObjects(planned: PlannedObject[]): KubeObject[] {
    return planned.filter((each) => !this.options.leftAlone.has(each)).map(({ object }) => object);
  }

  /** Runs before the first step that changes the cluster, so that a failed build before it changes nothing. */
  private async prepareCluster(): Promise<void> {
    const { context, plan } = this;
    const { inventory, force } = this.options;
    const objects = this.ownObjects(plan.objects);
    await addToInventory(inventory, { objects: objects.map(refOf), releases: this.releases });
    await this.options.takeOver();
    if (force) await reportStep(context, 'Deleting the existing deployment', () => this.deleteExisting());
    this.config = await ConfigVersions.read(this.target.platform, objects);
    await this.applyAll([...objects.filter(isFoundation), ...this.ownObjects(plan.images.support)]);
  }

  private async deleteExisting(): Promise<void> {
    const { context, target, plan } = this;
    const existing = await findDeployed(target, this.options.inventory.content());
    const takenOver = await readObjects(target.platform, this.ownObjects(plan.objects).map(refOf));
    const released: KubeObject[] = [];
    for (const { release, preview } of flattenSequence(plan.steps).filter((step) => step.kind === 'helm')) {
      const present = await readObjects(target.platform, preview.map(refOf));
      released.push(...present.filter((object) => releaseOf(object) === release.name));
    }
    const all = new ObjectSet(target.cluster.namespace, [...existing, ...takenOver, ...released]).all();
    const disposable = all.filter((object) => !holdsData(object));
    await removeObjects(target.platform, disposable, { wait: true, signal: context.signal });
  }

  private async applyAll(objects: KubeObject[], derived?: boolean): Promise<void> {
    const { context, plan } = this;
    const { platform } = this.target;
    const live = new ObjectSet(platform.namespace, await readObjects(platform, objects.map(refOf)));
    const finished = objects.map((object) => withEncodedData(plan.finish(object)));
    this.config?.notice(finished);
    const marked = new Map(finished.map((object) => [this.config?.mark(object, live.get(object)) ?? object, object]));
    await this.writer(live).writeAll(context, [...marked.keys()], (wanted, stored) => {
      const applied = { wanted, stored, derived };
      this.applied.push(applied);
      this.unmarked.set(applied, marked.get(wanted) ?? wanted);
    });
  }

  /** Applies again each workload whose Secret or ConfigMap a later step has changed. */
  private async catchUpWithData(): Promise<void> {
    const { namespace } = this.target.platform;
    // Of two steps that apply the same object, the later one counts.
    const latest = new ObjectSet(
      namespace,
      this.applied.map(({ stored }) => stored),
    );
    for (const [applied, object] of this.unmarked) {
      const wanted = this.config?.mark(object, applied.stored) ?? object;
      if (latest.get(object) !== applied.stored || isDeepStrictEqual(wanted, applied.wanted)) continue;
      applied.stored = await this.writer(latest).write(wanted);
      applied.wanted = wanted;
    }
  }

  private writer(live: ObjectSet): Writer {
    return new Writer(this.target.platform, live, { always: true, signal: this.context.signal });
  }
}
