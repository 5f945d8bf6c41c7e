/** Syncs the containers that mount the sources but do not share the folder of the plan's home container. */
import { type Context, silenced, warn } from '../../base/context.js';
import { ConnectionError, UserError } from '../../base/errors.js';
import type { Component } from '../../component/component.js';
import { type ContainerComponent, mountsSources } from '../../devfile/query.js';
import { podWith } from '../../objects/pods.js';
import type { Channel } from '../../remote/channel.js';
import { MARK_FIRST_SYNC } from '../../remote/notes.js';
import { findClaim, renderClaims, SOURCE_VOLUME } from '../../render/claims.js';
import { mountPathOf, sourcePaths } from '../../render/layout.js';
import { lastingContainers } from '../../render/pod-groups.js';
import type { Containers } from '../containers.js';
import { FileSync, type SyncOptions } from './file-sync.js';
import type { Source } from './sources.js';

/** The same for containers that see the same files. Pods share a claim, but each has its own ephemeral volumes. */
function storageOf(component: Component, { name, container }: ContainerComponent): string {
  const { projectsRoot } = sourcePaths(component.devfile, container);
  const volume = container.volumeMounts?.find((mount) => mountPathOf(mount) === projectsRoot)?.name ?? SOURCE_VOLUME;
  return container.dedicatedPod && !findClaim(renderClaims(component), volume) ? `${volume} ${name}` : volume;
}

/** One container for each further copy of the sources. */
export function mirrorContainers(component: Component, home: string | undefined): string[] {
  const mounting = lastingContainers(component.devfile).filter(({ container }) => mountsSources(container));
  const homeFirst = mounting.toSorted((a, b) => Number(b.name === home) - Number(a.name === home));
  const storages = homeFirst.map((each) => storageOf(component, each));
  return homeFirst
    .filter((_, index) => index > 0 && storages.indexOf(storages[index]!) === index)
    .map(({ name }) => name);
}

export class Mirror {
  private readonly main: FileSync;
  private readonly sides: FileSync[];
  /** The channel that the first sync was marked through. */
  private marked?: Channel;
  private hasNoShell = false;

  constructor(
    private readonly container: string,
    main: Source,
    sides: Source[],
  ) {
    this.main = new FileSync(main);
    this.sides = sides.map((source) => new FileSync(source));
  }

  /** Whether anything was sent. */
  async sync(
    context: Context,
    containers: Containers,
    options: Pick<SyncOptions, 'paths' | 'restore'>,
  ): Promise<boolean> {
    const channel = await this.open(context, containers);
    if (!channel) return false;
    // The home container's sync has reported the same files and warnings.
    const quiet = silenced(context);
    let sent = false;
    for (const files of options.paths ? [this.main] : [...this.sides, this.main]) {
      sent = (await files.sync(quiet, channel, options)) || sent;
    }
    if (this.marked !== channel) await channel.run(MARK_FIRST_SYNC, context);
    this.marked = channel;
    if (sent) context.emit({ type: 'success', text: `Synced to "${this.container}" too` });
    return sent;
  }

  save(): void {
    for (const files of [this.main, ...this.sides]) files.save();
  }

  private async open(context: Context, containers: Containers): Promise<Channel | undefined> {
    // `local` leaves out a container that needs its image, and has said so.
    if (!podWith(containers.pods, this.container) || this.hasNoShell) return undefined;
    try {
      return await containers.channel(this.container);
    } catch (error) {
      if (!(error instanceof UserError) || error instanceof ConnectionError) throw error;
      this.hasNoShell = true;
      warn(context, `The container "${this.container}" gets no sources. ${error.message}`, {
        hint: 'If it needs none, give it `mountSources: false`.',
      });
      return undefined;
    }
  }
}
