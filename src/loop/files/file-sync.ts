import { UserError } from '../../base/errors.js';
import type { Channel, Request } from '../../remote/channel.js';
import { valueIn } from '../../remote/notes.js';
import { FileIndex } from '../../sync/file-index.js';
import { parseJournal, type Journal } from '../../sync/journal.js';
import { MountPoints } from '../../sync/mount-points.js';
import { scan, type Differences, type FolderObserver } from '../../sync/scan.js';
import { warn, type Context } from '../../base/context.js';
import { ForeignSync, sequenceOf, type Destination } from './destination.js';
import { checkSyncedLinks, warnOfNowIgnored } from './notices.js';
import type { Source } from './sources.js';
import { Transfer } from './transfer.js';

export interface SyncOptions {
  /** Where to look for changes; everywhere when absent. */
  paths?: string[];
  observer?: FolderObserver;
  /** Also sends the files that were changed or deleted in the container. */
  restore?: boolean;
  /** Told which files each batch changes, before the batch is sent. */
  onChanges?: (paths: string[]) => void;
  /** Requests to send in the frame of the last change, if there is one. */
  then?: (token: string) => Request[];
}

const ATTEMPTS = 4;

/** Keeps one folder of a container equal to one of this machine. */
export class FileSync {
  index: FileIndex;
  /** Paths of the last sync that may have changed while they were read. */
  unsettled: string[] = [];
  private destination?: Destination;
  private scanEverything = true;
  private unsaved = false;

  constructor(readonly source: Source) {
    this.index = source.store.load();
  }

  /** @param description the output of the source folder's `describe` script */
  attach(channel: Channel, description: string[]): Destination {
    const token = valueIn(description, 'token');
    const path = valueIn(description, 'path');
    this.scanEverything = true;
    const { selection, remote } = this.source;
    selection.mountPoints = new MountPoints(remote.mountPoints(description), remote.readOnlyMounts(description));
    this.destination = {
      channel,
      folder: remote,
      path,
      tools: remote.tools(description),
      token,
      sequence: sequenceOf(token),
      hasPartialFile: valueIn(description, 'partial') !== '',
    };
    return this.destination;
  }

  /** Whether anything was sent. */
  async sync(context: Context, channel: Channel, options: SyncOptions = {}): Promise<boolean> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.attempt(context, channel, options);
      } catch (error) {
        if (!(error instanceof ForeignSync) || attempt === ATTEMPTS) throw error;
      }
    }
  }

  save(): void {
    // What another process has written since is newer, and the next sync starts from it.
    if (!this.unsaved || !this.index.token || this.source.store.changedElsewhere()) return;
    if (!this.source.guard.isInPlace) return;
    this.source.store.save(this.index);
    this.unsaved = false;
  }

  private async attempt(context: Context, channel: Channel, options: SyncOptions): Promise<boolean> {
    const { selection, store, remote } = this.source;
    if (store.changedElsewhere()) {
      this.index = store.load();
      this.destination = undefined;
    }
    let destination = this.destination?.channel === channel ? this.destination : undefined;
    destination ??= this.attach(channel, (await channel.run(remote.describe(), context)).stdout);
    if (destination.hasPartialFile) await channel.run(remote.removePartialFile(), context);
    destination.hasPartialFile = false;
    let journal: Journal | undefined;
    if (!this.index.token || this.index.token !== destination.token) {
      if (this.index.token && destination.token) await this.source.onForeignFiles?.(context);
      const { stdout } = await channel.run(remote.printJournal(), context);
      journal = parseJournal(stdout);
      if (journal.paths.size === 0) journal.paths = new Map(this.source.outdatedFiles?.());
      destination = this.attach(channel, stdout);
      destination.sequence = Math.max(destination.sequence, journal.sequence);
      this.index = new FileIndex();
    } else if (options.restore) {
      await this.compare(
        context,
        channel,
        Array.from(this.index.below(''), ([path]) => path),
      );
    }

    const paths = this.scanEverything ? ['', ...(options.paths ?? [])] : options.paths;
    this.scanEverything = true;
    // Comparing with a journal or a path map takes the whole list.
    const lazy = !journal?.paths.size && !selection.pathMap;
    const differences = scan(selection, this.index, { paths, lazy, observer: options.observer });
    this.source.guard.check();
    if (paths?.includes('') ?? true) this.checkPathMap(differences);
    const transfer = new Transfer(context, this.source, this.index, destination, options.onChanges);
    for (const removal of differences.removals) transfer.batch.remove(removal);
    try {
      if (journal) await this.compare(context, channel, transfer.batch.reconcile(journal, differences.candidates));
      if (!options.paths) warnOfNowIgnored(context, differences.removals);
      await transfer.run(differences.candidates, options.then);
      await checkSyncedLinks(this.source, this.index, channel, transfer.links, context.signal);
    } finally {
      // A command in the last frame may fail although the sync itself is complete.
      this.scanEverything = !transfer.complete;
      if (!transfer.complete) this.destination = undefined;
      this.unsaved ||= transfer.recorded;
      this.unsettled = transfer.unsettled;
      for (const { message, hint } of selection.takeWarnings()) warn(context, message, { hint });
    }
    return transfer.sent;
  }

  private async compare({ signal }: Context, channel: Channel, paths: string[]): Promise<void> {
    if (paths.length === 0) return;
    await (await import('./drift.js')).compareWithContainer(this.source, this.index, paths, channel, signal);
  }

  private checkPathMap({ candidates }: Differences): void {
    const { pathMap } = this.source.selection;
    if (!pathMap) return;
    const present = [...candidates.map(({ path }) => path), ...[...this.index.below('')].map(([path]) => path)];
    const [missing] = pathMap.unmatched(present);
    if (missing === undefined) return;
    throw new UserError(`Nothing matches "${missing}", which a dev.odo.push.path attribute names.`, {
      hint: 'Build or create it first, or correct the attribute of the run command.',
    });
  }
}
