import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { withDevManifests } from '../../apply/rendered/prepare.js';
import { hasCode, messageOf, ProblemsError, UserError } from '../../base/errors.js';
import { automaticImageInputs } from '../../build/image-inputs.js';
import { settingsPath } from '../../component/settings.js';
import { devPods } from '../../objects/pods.js';
import type { PodState } from '../../platform/platform.js';
import type { Channel } from '../../remote/channel.js';
import { fileMatcher } from '../../sync/file-patterns.js';
import { scan } from '../../sync/scan.js';
import { TreeWatch } from '../../sync/tree-watch.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { warn, type Context } from '../../base/context.js';
import { prepareFolder } from '../../load/component.js';
import { isImageOnly } from '../command-plan.js';
import { lossesBetween, warnOfLosses } from '../health/lost-container.js';
import type { HealthMonitor } from '../health/monitor.js';
import { projectPaths } from '../project-paths.js';
import { Pusher, type PusherOptions } from '../pusher.js';
import { Runner } from '../runner.js';
import { unsyncedFiles } from '../unsynced.js';
import { BuildCanceller, type NewerChanges } from './cancel.js';
import { streamAppLog } from './app-log.js';
import { ConfigWatch } from './config-watch.js';
import type { PushResult } from './history.js';
import { OutputCopies } from './output-copies.js';
import { stopAsking } from '../../component/consent.js';
import { requirePushConsent } from '../push-consent.js';

export interface WatchedOptions extends PusherOptions {
  /** Whose logs are streamed: the containers of the run command, all, or none. */
  logs: 'app' | 'all' | 'none';
  /** False: only a request starts a push. */
  watchFiles: boolean;
  quietMs?: number;
}

/** What a watched component has from its session. */
interface Owner {
  readonly health: HealthMonitor;
  /** Called when there may be something to do. */
  wake: () => void;
  /** Whether saves are held back. */
  isPaused: () => boolean;
  onChanges: (paths: string[]) => void;
}

/** The index is written when saves pause. A large one takes a while to write, so it waits for a longer pause. */
const SAVE_INDEX_MS = 250;
const SAVE_INDEX_MS_PER_FILE = 0.03;

function explainPolling(context: Context, reason: unknown): void {
  const limit = hasCode(reason, 'ENOSPC')
    ? 'fs.inotify.max_user_watches'
    : 'fs.inotify.max_user_instances or `ulimit -n`';
  warn(
    context,
    `The system's limit of file watches is reached, so changes are found by polling. (${messageOf(reason)})`,
    {
      hint: `Raise ${limit}, or leave large folders out in .odoignore.`,
    },
  );
}

/** One version of a watched component: what pushes it, what watches its files, and its logs. */
export class WatchedComponent {
  /** Set while the push that a newer save cancelled has not been run again. */
  unfinished?: { forceBuild?: boolean };
  private readonly tree?: TreeWatch;
  private logs?: AbortController;
  private saveTimer?: NodeJS.Timeout;
  /** A component with no commands needs no channel, but only a channel tells at once that a container has gone. */
  private sentinels: Channel[] = [];
  private lastPods: readonly PodState[] = [];

  private readonly dockerfiles: ConfigWatch;
  private readonly imageMatchers: ((path: string) => boolean)[];
  private readonly canceller: BuildCanceller;
  private readonly outputCopies: OutputCopies;
  /** Saves that were examined during a build, and are not synced yet. */
  private readonly heldPaths = new Set<string>();

  private constructor(
    private readonly context: Context,
    readonly pusher: Pusher,
    private readonly config: ConfigWatch,
    private readonly options: WatchedOptions,
    private readonly owner: Owner,
  ) {
    const { files, target } = pusher;
    const images = automaticImageInputs(target.component, files.source.selection, pusher.plan.syncs);
    this.dockerfiles = new ConfigWatch(options.watchFiles ? images.files : [], () => this.onChange());
    this.imageMatchers = images.lists.map(fileMatcher);
    this.canceller = new BuildCanceller(
      () => pusher.running,
      () => this.newerChanges(),
    );
    this.outputCopies = new OutputCopies(context, files.source.selection.root);
    if (!options.watchFiles) return;
    this.tree = new TreeWatch({
      selection: files.source.selection,
      index: () => files.index,
      quietMs: options.quietMs,
      ready: () => this.onChange(),
      polling: (reason) => explainPolling(context, reason),
    });
  }

  /** @param loadedAt when loading the component began */
  static async open(
    context: Context,
    loaded: ConnectedComponent,
    options: WatchedOptions,
    loadedAt: number,
    owner: Owner,
  ): Promise<WatchedComponent> {
    await requirePushConsent(context, loaded.component, loaded.platform.name);
    const target = await withDevManifests(context, loaded);
    const { component } = target;
    stopAsking(component.folder);
    let watched: WatchedComponent | undefined;
    const config = new ConfigWatch(
      [...component.sourceFiles, ...(component.sourceFolders ?? [])],
      () => watched?.onChange(),
      loadedAt,
    );
    try {
      await prepareFolder(context, component);
      if (!component.settings.Name) config.accept(settingsPath(component.folder));
      watched = new WatchedComponent(context, await Pusher.create(context, target, options), config, options, owner);
      return watched;
    } catch (error) {
      config.close();
      throw error;
    }
  }

  get isConnected(): boolean {
    return this.pusher.containers !== undefined && this.channels.every((channel) => channel.isOpen);
  }

  private get channels(): Channel[] {
    return [...this.pusher.channels, ...this.sentinels];
  }

  /** Saves the platform and mode in the settings, without that counting as an edit of the configuration. */
  remember(): void {
    this.pusher.remember();
    this.config.accept(settingsPath(this.pusher.target.component.folder));
  }

  takeConfigChange(): boolean {
    return this.config.takeChange();
  }

  /** A broken edit may have brought in a file, such as a new parent, where it will be corrected. */
  watchFilesOf(error: unknown): void {
    const problems = error instanceof ProblemsError ? error.problems : error instanceof UserError ? [error] : [];
    const files = problems.flatMap(({ position }) => (position ? [resolve(position.file)] : []));
    this.config.add([...files.filter((file) => existsSync(file)), ...this.config.folderEntries()]);
  }

  takePaths(): string[] {
    const paths = [...this.heldPaths, ...(this.tree?.take() ?? [])];
    this.heldPaths.clear();
    return paths;
  }

  /** Only a scan tells the watch of the folders, so this is for a component that has had no sync. */
  watchFolders(): void {
    const { source, index } = this.pusher.files;
    if (this.tree) scan(source.selection, index, { observer: this.tree.observer });
  }

  /** Whether a source or a Dockerfile has changed. The paths are dropped, so the next push must look everywhere. */
  takeAnyEdit(): boolean {
    const paths = this.takePaths();
    return this.dockerfiles.takeChange() || paths.length > 0;
  }

  /** Whether a Dockerfile has changed, or these paths hold a change that an image's `when-changed` names. */
  async takeImageChange(paths: string[]): Promise<boolean> {
    return (
      this.dockerfiles.takeChange() || (this.imageMatchers.length > 0 && this.affectsImage(await this.unsynced(paths)))
    );
  }

  async connect(context: Context): Promise<void> {
    const { pusher } = this;
    const { health } = this.owner;
    if (this.isConnected) health.attach(undefined);
    else health.detach();
    try {
      await pusher.connect(context);
    } finally {
      const { target, plan, containers } = pusher;
      health.attach(containers && { target, plan, containers });
    }
    this.logs?.abort();
    const { containers } = pusher;
    if (!containers) return;
    const everyone = containers.pods.flatMap((pod) => pod.containers.map(({ name }) => name));
    const unattended = isImageOnly(pusher.plan) ? everyone : [];
    const opened = await Promise.allSettled(unattended.map((name) => containers.channel(name)));
    this.sentinels = opened.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
    this.wakeWhenChannelsClose();
    await this.explainLosses(containers.pods);

    const app = [...pusher.plan.servers.map(({ exec }) => exec.component), ...unattended];
    const names = { all: everyone, app, none: [] };
    const show = projectPaths(pusher.target, containers.pods);
    const print = (name: string, line: string): void => health.log(name, show(name, line));
    const listener = { print, signal: (this.logs = new AbortController()).signal };
    await Promise.all([...new Set(names[this.options.logs])].map((name) => streamAppLog(listener, containers, name)));
  }

  async update(context: Context, request: { paths?: string[]; forceBuild?: boolean }): Promise<PushResult> {
    const { pusher } = this;
    const { files } = pusher;
    let acted = true;
    let changed: string[] = [];
    const onChanges = (paths: string[]): void => {
      if (paths.length > 0) changed = paths;
      this.owner.onChanges(paths);
    };
    try {
      const cancelled = await this.canceller.guard(context.signal, async (signal) => {
        this.unfinished = undefined;
        const options = { ...request, observer: this.tree?.observer, onChanges };
        ({ acted } = await this.owner.health.during(() => pusher.update({ ...context, signal }, options)));
      });
      if (!cancelled) return acted ? 'pushed' : 'unchanged';
      context.emit({ type: 'info', text: cancelled.message });
      this.unfinished = { forceBuild: request.forceBuild };
      this.owner.wake();
      await pusher.reopen();
      this.wakeWhenChannelsClose();
      return 'cancelled';
    } finally {
      this.outputCopies.examine(changed);
      this.tree?.lookAgain(files.unsettled.splice(0));
      clearTimeout(this.saveTimer);
      this.saveTimer = setTimeout(() => this.saveIndex(), SAVE_INDEX_MS + files.index.size * SAVE_INDEX_MS_PER_FILE);
    }
  }

  /** Starts the run commands again, also those that reload by themselves. Nothing is synced or built. */
  async restart(context: Context): Promise<void> {
    const { target, plan, containers } = this.pusher;
    if (plan.servers.length === 0) throw new UserError('The component has no run command to restart.');
    if (!containers) throw new UserError('The component is not running.');
    const servers = plan.servers.map((server) => ({ ...server, exec: { ...server.exec, hotReloadCapable: false } }));
    const runner = new Runner(context, target, containers, { servers, repeated: true });
    await this.owner.health.during(() => runner.run(runner.tasksOf(servers)));
  }

  close(): void {
    this.owner.health.attach(undefined);
    clearTimeout(this.saveTimer);
    this.logs?.abort();
    this.tree?.close();
    this.config.close();
    this.dockerfiles.close();
    this.pusher.disconnect();
    this.saveIndex();
  }

  private onChange(): void {
    if (this.owner.isPaused()) return;
    this.canceller.noticeChange();
    this.owner.wake();
  }

  private wakeWhenChannelsClose(): void {
    for (const channel of this.channels) void channel.closed.then(this.owner.wake);
  }

  private async unsynced(paths: string[]): Promise<string[]> {
    const { source, index } = this.pusher.files;
    return paths.length === 0 ? [] : unsyncedFiles(source.selection, index, paths);
  }

  private affectsImage(files: string[]): boolean {
    return this.imageMatchers.some((matches) => files.some(matches));
  }

  private async newerChanges(): Promise<NewerChanges> {
    if (this.owner.isPaused()) return { files: [], configuration: false };
    for (const path of this.tree?.take() ?? []) this.heldPaths.add(path);
    const files = await this.unsynced([...this.heldPaths]);
    const configuration = this.config.hasChange || this.dockerfiles.hasChange || this.affectsImage(files);
    return { files, configuration };
  }

  private saveIndex(): void {
    try {
      this.pusher.files.save();
    } catch (error) {
      this.context.emit({ type: 'failure', error });
    }
  }

  private async explainLosses(pods: readonly PodState[]): Promise<void> {
    const { target } = this.pusher;
    const before = this.lastPods;
    this.lastPods = pods;
    // A pod that was evicted is still listed, with the reason.
    const isReplaced = before.some(({ uid }) => !pods.some((pod) => pod.uid === uid));
    const now = isReplaced ? await devPods(target.platform, target.component) : pods;
    warnOfLosses(this.context, lossesBetween(target, before, now));
  }
}
