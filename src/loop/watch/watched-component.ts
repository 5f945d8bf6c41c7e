import { hasCode, messageOf } from '../../base/errors.js';
import { settingsPath } from '../../component/settings.js';
import { containersOf } from '../../devfile/query.js';
import type { PodState } from '../../platform/platform.js';
import { TreeWatch } from '../../sync/tree-watch.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { warn, type Context } from '../../base/context.js';
import { prepareFolder } from '../../load/component.js';
import { Pusher, type PusherOptions } from '../pusher.js';
import { streamAppLog } from './app-log.js';
import { ConfigWatch } from './config-watch.js';

export interface WatchedOptions extends PusherOptions {
  /** Whose logs are streamed: the containers of the run command, all, or none. */
  logs: 'app' | 'all' | 'none';
  /** False: only a request starts a push. */
  watchFiles: boolean;
  quietMs?: number;
}

/** The index is written when saves pause. A large one takes a while to write, so it waits for a longer pause. */
const SAVE_INDEX_MS = 250;
const SAVE_INDEX_MS_PER_FILE = 0.03;

function explainPolling(context: Context, reason: unknown): void {
  const limit = hasCode(reason, 'ENOSPC')
    ? 'fs.inotify.max_user_watches'
    : 'fs.inotify.max_user_instances or `ulimit -n`';
  warn(context, `The system gives no more file watches, so changes are found by polling. (${messageOf(reason)})`, {
    hint: `Raise ${limit}, or leave large folders out in .odoignore.`,
  });
}

/** One version of a watched component: what pushes it, what watches its files, and its logs. */
export class WatchedComponent {
  private readonly tree?: TreeWatch;
  private readonly config: ConfigWatch;
  private logs?: AbortController;
  private saveTimer?: NodeJS.Timeout;
  private lastPods: readonly PodState[] = [];

  private constructor(
    private readonly context: Context,
    readonly pusher: Pusher,
    private readonly options: WatchedOptions,
    private readonly wake: () => void,
  ) {
    const { files, target } = pusher;
    this.config = new ConfigWatch(target.component.sourceFiles, options.watchFiles ? wake : () => undefined);
    if (!options.watchFiles) return;
    this.tree = new TreeWatch({
      selection: files.source.selection,
      index: () => files.index,
      quietMs: options.quietMs,
      ready: wake,
      polling: (reason) => explainPolling(context, reason),
    });
  }

  /** @param wake told when there may be something to do */
  static async open(
    context: Context,
    target: ConnectedComponent,
    options: WatchedOptions,
    wake: () => void,
  ): Promise<WatchedComponent> {
    await prepareFolder(context, target.component);
    return new WatchedComponent(context, await Pusher.create(context, target, options), options, wake);
  }

  get isConnected(): boolean {
    return this.pusher.containers !== undefined && this.pusher.channels.every((channel) => channel.isOpen);
  }

  /** Saves the platform and mode, which is no change to load. */
  remember(): void {
    this.pusher.remember();
    this.config.accept(settingsPath(this.pusher.target.component.folder));
  }

  takeConfigChange(): boolean {
    return this.config.takeChange();
  }

  takePaths(): string[] {
    return this.tree?.take() ?? [];
  }

  async connect(context: Context): Promise<void> {
    const { pusher } = this;
    this.logs?.abort();
    await pusher.connect(context);
    const { containers } = pusher;
    if (!containers) return;
    for (const channel of pusher.channels) void channel.closed.then(this.wake);
    this.explainRestarts(containers.pods);

    const everyone = containers.pods.flatMap((pod) => pod.containers.map(({ name }) => name));
    const names = { all: everyone, app: pusher.plan.servers.map(({ exec }) => exec.component), none: [] };
    const listener = { emit: this.context.emit, signal: (this.logs = new AbortController()).signal };
    await Promise.all([...new Set(names[this.options.logs])].map((name) => streamAppLog(listener, containers, name)));
  }

  /** Tells whether anything was done. */
  async update(context: Context, request: { paths?: string[]; forceBuild?: boolean }): Promise<boolean> {
    const { files } = this.pusher;
    try {
      const { acted } = await this.pusher.update(context, { ...request, observer: this.tree?.observer });
      return acted;
    } finally {
      this.tree?.lookAgain(files.unsettled.splice(0));
      clearTimeout(this.saveTimer);
      this.saveTimer = setTimeout(() => this.saveIndex(), SAVE_INDEX_MS + files.index.size * SAVE_INDEX_MS_PER_FILE);
    }
  }

  close(): void {
    clearTimeout(this.saveTimer);
    this.logs?.abort();
    this.tree?.close();
    this.config.close();
    this.pusher.disconnect();
    this.saveIndex();
  }

  private saveIndex(): void {
    try {
      this.pusher.files.save();
    } catch (error) {
      this.context.emit({ type: 'failure', error });
    }
  }

  private explainRestarts(pods: readonly PodState[]): void {
    const before = new Map(this.lastPods.map((pod) => [pod.uid, pod.containers]));
    this.lastPods = pods;
    for (const { uid, containers } of pods) {
      for (const { name, restarts, lastExit } of containers) {
        if (restarts <= (before.get(uid)?.find((old) => old.name === name)?.restarts ?? Infinity)) continue;
        const declared = containersOf(this.pusher.target.component.devfile).find((each) => each.name === name);
        const limit = declared?.container.memoryLimit;
        const killed = `was killed for exceeding its memory limit${limit ? ` of ${limit}` : ''}`;
        const ended = lastExit ? `ended with status ${lastExit.code}` : 'ended';
        warn(this.context, `Container "${name}" ${lastExit?.reason === 'OOMKilled' ? killed : ended}, and is back.`);
      }
    }
  }
}
