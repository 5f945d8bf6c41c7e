import { UserError } from '../base/errors.js';
import { type KubeObject, refOf } from '../kube/object.js';
import { hasStatus } from '../cluster/errors.js';
import { holdsData, inStages, isFoundation, defines } from '../render/deploy/order.js';
import { CERTIFICATE_HOST_ANNOTATION } from '../render/urls.js';
import { ObjectSet } from '../kube/object-set.js';
import { certificateData } from '../objects/write.js';
import { type Context, step as reportStep } from '../base/context.js';
import { type PreparedBuild, runBuild } from '../build/builds.js';
import { deleteObjects } from './delete.js';
import { installRelease } from './helm.js';
import { findDeployed, type Inventory, readObjects, writeInventory } from './inventory.js';
import { runJob } from '../apply/job.js';
import { flatten, type Sequence } from './outline.js';
import type { Plan, PlannedObject, Step } from './plan.js';
import { isReplaceable } from './preflight.js';
import type { DeploySite } from './site.js';
import { Backoff } from '../base/backoff.js';

export interface Applied {
  /** As it was sent. */
  wanted: KubeObject;
  stored: KubeObject;
  /** odo made it up, and may change it. */
  derived?: boolean;
}

export interface ExecutionOptions {
  /** From before this deploy. */
  inventory: Inventory;
  leftAlone: Set<PlannedObject>;
  force?: boolean;
}

const DEFINITION_LIMIT_MS = 30_000;
const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1_000;

/** Carries out a plan's steps, and keeps what they applied. */
export class Execution {
  readonly applied: Applied[] = [];
  /** The stored objects of the Helm releases. */
  readonly released: KubeObject[] = [];
  private readonly built = new Map<PreparedBuild, Promise<void>>();
  private groundwork?: Promise<void>;

  constructor(
    private readonly context: Context,
    private readonly site: DeploySite,
    private readonly plan: Plan,
    private readonly options: ExecutionOptions,
  ) {}

  get releases(): string[] {
    return flatten(this.plan.steps).flatMap((step) => (step.kind === 'helm' ? step.release.name : []));
  }

  async run(sequence: Sequence<Step> = this.plan.steps): Promise<void> {
    for (const item of sequence) {
      this.context.signal.throwIfAborted();
      if (!('branches' in item)) await this.runStep(item);
      else {
        const branches = item.branches.map((branch) => this.run(branch));
        // Each gets to tidy up before a failure ends the command.
        await Promise.allSettled(branches);
        await Promise.all(branches);
      }
    }
  }

  private async runStep(step: Step): Promise<void> {
    const { context, site, plan } = this;
    if (step.kind === 'image') {
      if (!this.built.has(step.build)) this.built.set(step.build, runBuild(context, step.build));
      return this.built.get(step.build);
    }
    await (this.groundwork ??= this.layGroundwork());
    if (step.kind === 'job')
      return runJob(context, site, step.command, { mode: 'Deploy', finish: (job) => plan.finish(job) });
    if (step.kind === 'helm') {
      this.released.push(...(await installRelease(context, site, step.release, plan.images.targets)));
    } else if (step.kind === 'derived') {
      const objects = await step.derive();
      await reportStep(context, `Applying ${site.component.name}`, () => this.applyAll(objects, true));
    } else {
      const objects = this.ownObjects(step.objects).filter((object) => !isFoundation(object));
      if (objects.length > 0) await reportStep(context, `Applying ${step.title}`, () => this.applyAll(objects));
    }
  }

  private ownObjects(planned: PlannedObject[]): KubeObject[] {
    return planned.filter((each) => !this.options.leftAlone.has(each)).map(({ object }) => object);
  }

  /** The first change to the cluster, which so waits for the builds that come before it. */
  private async layGroundwork(): Promise<void> {
    const { context, site, plan } = this;
    const { inventory, force } = this.options;
    const objects = this.ownObjects(plan.objects);
    // Listed before they exist, so that an interrupted deploy leaves nothing that a delete would miss.
    await writeInventory(site, {
      objects: [...inventory.objects, ...objects.map(refOf)],
      releases: [...inventory.releases, ...this.releases],
    });
    if (force) await reportStep(context, 'Deleting the existing deployment', () => this.deleteExisting());
    await this.applyAll([...objects.filter(isFoundation), ...this.ownObjects(plan.images.support)]);
  }

  private async deleteExisting(): Promise<void> {
    const { context, site, plan } = this;
    const existing = await findDeployed(site, this.options.inventory);
    const takenOver = await readObjects(site, this.ownObjects(plan.objects).map(refOf));
    const released: KubeObject[] = [];
    for (const { release, preview } of flatten(plan.steps).filter((step) => step.kind === 'helm')) {
      const present = await readObjects(site, preview.map(refOf));
      released.push(
        ...present.filter(({ metadata }) => metadata.annotations?.['meta.helm.sh/release-name'] === release.name),
      );
    }
    const all = new ObjectSet(site.cluster.namespace, [...existing, ...takenOver, ...released]).all();
    await deleteObjects(
      context,
      site,
      all.filter((object) => !holdsData(object)),
      true,
    );
  }

  private async applyAll(objects: KubeObject[], derived?: boolean): Promise<void> {
    for (const object of inStages(objects).flat()) {
      this.context.signal.throwIfAborted();
      const wanted = this.plan.finish(object);
      if (wanted.metadata.annotations?.[CERTIFICATE_HOST_ANNOTATION]) {
        wanted.data = await certificateData(wanted, await this.site.cluster.get(refOf(wanted)));
      }
      if (this.plan.objects.some((other) => defines(other.object, object))) await this.awaitKind(object);
      this.applied.push({ wanted, stored: await this.apply(wanted), derived });
    }
  }

  private async apply(object: KubeObject): Promise<KubeObject> {
    const { cluster } = this.site;
    try {
      const stored = await cluster.apply(object);
      if (!stored.metadata.deletionTimestamp) return stored;
      await cluster.awaitDeletion(refOf(object), stored.metadata.uid, this.context.signal);
    } catch (error) {
      if (!isReplaceable(object) || !hasStatus(error, 422)) throw error;
      await cluster.delete(refOf(object), { wait: true, signal: this.context.signal });
    }
    return cluster.apply(object);
  }

  /** Discovery learns of a new definition a moment after it is stored, and cannot be watched. */
  private async awaitKind(object: KubeObject): Promise<void> {
    const deadline = performance.now() + DEFINITION_LIMIT_MS;
    for (const backoff = new Backoff(FIRST_PAUSE_MS, LONGEST_PAUSE_MS); ; await backoff.wait(this.context.signal)) {
      try {
        await this.site.cluster.discovery.require(object);
        return;
      } catch (error) {
        if (!(error instanceof UserError) || performance.now() > deadline) throw error;
      }
    }
  }
}
