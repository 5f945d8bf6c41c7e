import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { updateSettings } from '../component/settings.js';
import { dependenciesOf } from '../devfile/depends-on.js';
import { syncBackLists } from '../devfile/file-patterns.js';
import { hostnamesOf } from '../devfile/hostnames.js';
import type { Devfile } from '../devfile/model.js';
import { isAutomatic } from '../devfile/query.js';
import type { PodState } from '../platform/platform.js';
import type { Channel, Request } from '../remote/channel.js';
import type { FolderObserver } from '../sync/scan.js';
import { devPods } from '../objects/pods.js';
import type { ConnectedComponent } from '../load/connect.js';
import { warn, type Context } from '../base/context.js';
import { reportUnheeded } from '../apply/unheeded.js';
import type { ExecAction } from './actions.js';
import { openConnection, type Connection } from './connection.js';
import { isOutdatedBy, listedCommands } from './decide.js';
import { isCurrent, pushTasks } from './push-tasks.js';
import { Containers } from './containers.js';
import { recordLastPush } from './last-push.js';
import { FileSync, type SyncOptions } from './files/file-sync.js';
import { Mirror, mirrorContainers } from './files/mirrors.js';
import { chosenCommands, isImageOnly, planCommands, type CommandChoice, type CommandPlan } from './command-plan.js';
import { Runner, takeFrame, type Task } from './runner.js';
import { mainSource, sideSources, type Source, type SourceOptions } from './files/sources.js';

export interface PusherOptions extends CommandChoice, SourceOptions {
  showLog?: boolean;
  /** Takes the traffic of the workload that the devfile names. */
  replace?: boolean;
  isOneOfSeveral?: boolean;
}

export interface UpdateOptions {
  /** What a watcher saw change. Then commands run only if a file did change, and go in its frame. */
  paths?: string[];
  observer?: FolderObserver;
  forceBuild?: boolean;
  /** Told which files each batch changes. */
  onChanges?: (paths: string[]) => void;
}

export interface Outcome {
  synced: boolean;
  /** The commands that were run or started. */
  commands: ExecAction[];
  /** False if the containers were up to date. */
  acted: boolean;
}

/** How often a push looks again at files that changed while it read them. */
const SECOND_LOOKS = 3;
/** A platform on this machine or its network has listed the pods by then. */
const NEAR_PLATFORM_MS = 25;

function isOpenTo({ containers, channels }: Connection, pods: PodState[]): boolean {
  const ids = (all: readonly PodState[]): string => all.map(({ uid }) => uid).join();
  return ids(containers.pods) === ids(pods) && channels.every((channel) => channel.isOpen);
}

/** Applies one version of a component to its platform, then keeps its files and processes up to date. */
export class Pusher {
  /** The component with its containers pointing at the images that were built. */
  target: ConnectedComponent;
  private connection?: Connection;
  private runner?: Runner;

  private constructor(
    private readonly declared: ConnectedComponent,
    readonly plan: CommandPlan,
    readonly files: FileSync,
    private readonly mirrors: Mirror[],
    private readonly options: PusherOptions,
  ) {
    this.target = declared;
  }

  static async create(context: Context, target: ConnectedComponent, options: PusherOptions): Promise<Pusher> {
    const plan = planCommands(target.component.devfile, options);
    if (options.replace) (await import('./replace.js')).checkReplaceFlag(target, options.isOneOfSeveral);
    reportUnheeded(context, target, options);
    // Such a component may be there only for the others, as a database is.
    const isForOthers = isImageOnly(plan) || hostnamesOf(target.component.devfile).length > 0;
    if (!plan.runCommand && !options.noCommands && !isForOthers) {
      warn(context, 'The devfile has no run command, so nothing is started.', {
        hint: 'Add a command with `group: {kind: run}`, or name one with --run-command.',
      });
    }
    if (!plan.syncs && !isForOthers) warn(context, 'No container mounts the sources, so no file is synced.');
    if (dependenciesOf(target.component.devfile).length > 0) {
      await (await import('./absent-dependencies.js')).warnOfAbsentDependencies(context, target);
    }
    const source = (mirror?: string): Promise<Source> => mainSource(target, plan.runCommand, options, mirror);
    const mirrors = mirrorContainers(target.component, plan.home).map(
      async (name) => new Mirror(name, await source(name), sideSources(target, name)),
    );
    const [main, ...others] = await Promise.all([source(), ...mirrors]);
    return new Pusher(target, plan, new FileSync(main), others, options);
  }

  get devfile(): Devfile {
    return this.declared.component.devfile;
  }

  get containers(): Containers | undefined {
    return this.connection?.containers;
  }

  /** The commands that are running now, each with its start time. */
  get running(): ReadonlyMap<ExecAction, number> {
    return this.runner?.running ?? new Map<ExecAction, number>();
  }

  /** The channels whose end means that a container has gone. */
  get channels(): Channel[] {
    return this.connection?.channels ?? [];
  }

  /** Builds the images that no command has to ask for, unless they are up to date. */
  async buildImages(context: Context): Promise<void> {
    const { devfile } = this;
    if (!devfile.components?.some((component) => component.image && isAutomatic(devfile, component))) return;
    this.target = await (await import('../build/dev-images.js')).buildAutomaticImages(context, this.declared);
  }

  /**
   * Builds images, applies the objects, waits for the pods and opens the channels. Tells whether an object changed.
   * @param scriptAhead for the `Containers`, if the pods are there already
   */
  async connect(context: Context, scriptAhead?: string): Promise<boolean> {
    // If a build fails, the running pod stays connected.
    await this.buildImages(context);
    this.disconnect();
    // An apply usually keeps the pods, and opening their shells takes longer than the apply, so both run at once.
    const present = devPods(this.target.platform, this.target.component);
    const early = present
      .then((pods) => this.greet(new Containers(this.target.platform, pods, scriptAhead)))
      .catch(() => undefined);
    // Loading the apply's code blocks the event loop, so on a near platform the shells' requests leave first.
    // The first turn sets up TLS, which takes most of the time that a near platform is given.
    await nextTurn();
    await Promise.race([present, delay(NEAR_PLATFORM_MS, undefined, { ref: false })]);
    await nextTurn();
    try {
      const { applyComponent } = await import('../apply/apply.js');
      const options = { chosenCommands: chosenCommands(this.options), pods: present, replace: this.options.replace };
      const { changed, pods } = await applyComponent(context, this.target, options);
      const opened = changed ? undefined : await early;
      this.adopt(opened && isOpenTo(opened, pods) ? opened : await this.greetNewPods(context, pods));
      return changed;
    } finally {
      const kept = this.connection;
      void early.then((opened) => opened !== kept && opened?.containers.close());
    }
  }

  /** Opens the channels to the same pods again, after a command was cancelled. */
  async reopen(): Promise<void> {
    const { containers } = this;
    if (!containers) return;
    containers.close();
    this.adopt(await this.greet(containers));
  }

  /** Syncs, then builds and restarts as far as the changes demand. */
  async update(context: Context, options: UpdateOptions = {}): Promise<Outcome> {
    try {
      return await this.syncAndRun(context, options);
    } catch (error) {
      const { connection, plan } = this;
      if (connection?.building && plan.home && !context.signal.aborted) {
        await (await import('./health/failed-build.js')).recordFailedBuild(connection, plan.home, error);
      }
      throw error;
    }
  }

  /** Records where and how the component was pushed, for the commands that follow. */
  remember(): void {
    const { component, platform } = this.target;
    const variables = Object.entries(component.variables ?? {}).map(([key, value]) => `${key}=${value}`);
    recordLastPush(this.target, { ...this.options, var: variables });
    const { Platform, RunMode } = component.settings;
    if (Platform === platform.name && RunMode === this.plan.mode) return;
    updateSettings(component.folder, { Platform: platform.name, RunMode: this.plan.mode });
  }

  disconnect(): void {
    this.connection?.containers.close();
    this.connection = undefined;
    for (const mirror of this.mirrors) mirror.save();
  }

  private async syncAndRun(context: Context, options: UpdateOptions): Promise<Outcome> {
    const { files, plan } = this;
    const { home } = plan;
    if (!this.connection || !home) return { synced: false, commands: [], acted: false };
    if (listedCommands(plan).length > 0 && files.source.store.changedElsewhere()) {
      // Another process has pushed, and the notes say which commands it ran.
      this.connection = await this.greet(this.connection.containers);
    }
    const { connection } = this;
    const runner = (this.runner = new Runner(context, this.target, connection.containers, {
      servers: plan.servers,
      showLog: this.options.showLog,
      keepCurrentImages: !options.forceBuild,
      repeated: options.paths !== undefined,
    }));
    const tasksFor = (token: string): Task[] => pushTasks(plan, connection, runner, { ...options, token });
    let tasks: Task[] | undefined;
    const then = (token: string): Request[] => takeFrame((tasks = tasksFor(token)), home);
    const outdate = this.outdater(connection);
    const onChanges = (paths: string[]): void => {
      outdate(paths);
      options.onChanges?.(paths);
    };

    const channel = await connection.containers.channel(home);
    // With mirrors, the commands cannot go in the sync's frame: they must wait until every copy is up to date.
    const hooks = { then: this.mirrors.length > 0 ? undefined : then, onChanges };
    let synced = plan.syncs && (await this.sync(context, channel, options, hooks));
    if (!synced) onChanges([]);
    for (const mirror of this.mirrors) {
      const sent = await mirror.sync(context, connection.containers, {
        paths: options.paths,
        restore: options.forceBuild,
      });
      synced ||= sent && !options.paths;
    }
    const acted = synced || !!options.forceBuild || !(options.paths ?? isCurrent(plan, connection, files.index.token));
    if (acted) await runner.run(tasks ?? tasksFor(files.index.token));
    const commands = [...runner.begun];
    if (plan.syncs && commands.some(({ supervised }) => !supervised) && syncBackLists(this.devfile).length > 0) {
      await (await import('./sync-back.js')).syncBackWhileLocked(context, this.target, files, channel);
    }
    return { synced, commands, acted };
  }

  private greet(containers: Containers): Promise<Connection> {
    return openConnection(containers, this.plan, this.files.source.remote.describe());
  }

  private async greetNewPods(context: Context, pods: PodState[]): Promise<Connection> {
    try {
      return await this.greet(new Containers(this.target.platform, pods));
    } catch (error) {
      throw await (await import('./health/lost-container.js')).explainEarlyExit(context, this.target, pods, error);
    }
  }

  private adopt(connection: Connection): void {
    this.connection = connection;
    const [channel] = connection.channels;
    if (channel) this.files.attach(channel, connection.description);
  }

  /** Returns a listener for the changes of one update, which marks the commands that they outdate. */
  private outdater({ upToDate }: Connection): (paths: string[]) => void {
    let isFirst = true;
    return (paths) => {
      const { token } = this.files.index;
      // In a full sync, or after one that the note does not know of, any file may have changed.
      const unknown = this.plan.syncs && (!token || (isFirst && token !== upToDate.token));
      isFirst = false;
      for (const action of upToDate.commands) {
        if (unknown || isOutdatedBy(action, paths)) upToDate.commands.delete(action);
      }
    };
  }

  private async sync(
    context: Context,
    channel: Channel,
    { paths, observer, forceBuild: restore }: UpdateOptions,
    { then, onChanges }: Pick<SyncOptions, 'then' | 'onChanges'>,
  ): Promise<boolean> {
    const { files } = this;
    if (paths) return files.sync(context, channel, { paths, observer, then, onChanges });
    let sent = false;
    for (const source of sideSources(this.target)) {
      const side = new FileSync(source);
      sent = (await side.sync(context, channel, { restore }).finally(() => side.save())) || sent;
    }
    try {
      let again = await files.sync(context, channel, { observer, onChanges, restore });
      sent ||= again;
      for (let look = 0; again && files.unsettled.length > 0 && look < SECOND_LOOKS; look++) {
        again = await files.sync(context, channel, { paths: files.unsettled, observer, onChanges });
      }
    } finally {
      files.save();
    }
    return sent;
  }
}
