import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { updateSettings } from '../component/settings.js';
import { isAutomatic } from '../devfile/query.js';
import type { PodState } from '../platform/platform.js';
import type { Channel, Request } from '../remote/channel.js';
import { readNote, valueIn, writeNote, type NoteName } from '../remote/notes.js';
import { LIST_PROGRAMS, parsePrograms, programName, STOP_ALL } from '../remote/programs.js';
import { withLock } from '../base/lock.js';
import type { FolderObserver } from '../sync/scan.js';
import { devPods } from '../objects/pods.js';
import type { ConnectedComponent } from '../load/connect.js';
import { warn, type Context } from '../base/context.js';
import { Containers } from './containers.js';
import { recordLastPush } from './last-push.js';
import { FileSync } from './files/file-sync.js';
import { chosenCommands, planCommands, type CommandChoice, type CommandPlan } from './command-plan.js';
import { housekeeping, Runner, takeFrame, type Task } from './runner.js';
import { mainSource, sideSources, type SourceOptions } from './files/sources.js';
import { pushLockPath } from '../base/state-paths.js';

export interface PusherOptions extends CommandChoice, SourceOptions {
  showLog?: boolean;
}

export interface UpdateOptions {
  /** What a watcher saw change. Then commands run only if a file did change, and go in its frame. */
  paths?: string[];
  observer?: FolderObserver;
  forceBuild?: boolean;
}

/** What the containers said about earlier pushes, kept up to date since. */
interface Connection {
  containers: Containers;
  channels: Channel[];
  /** Of the source folder, when the channels were opened. */
  description: string[];
  started: boolean;
  built: string;
  /** The containers that were last given an application to run. */
  hosts: string[];
  serving: boolean;
}

/** How often a push looks again at files that changed while it read them. */
const SECOND_LOOKS = 3;

function isOpenTo({ containers, channels }: Connection, pods: PodState[]): boolean {
  const ids = (all: readonly PodState[]): string => all.map(({ uid }) => uid).join();
  return ids(containers.pods) === ids(pods) && channels.every((channel) => channel.isOpen);
}

/** Holds the lock under which one process at a time syncs this folder to this platform. */
export function whileLocked<T>(context: Context, target: ConnectedComponent, work: () => Promise<T>): Promise<T> {
  const path = pushLockPath(target.component.folder, target.platform.name);
  mkdirSync(dirname(path), { recursive: true });
  const onWait = (pid: number): void => context.emit({ type: 'info', text: `Waiting for the push of process ${pid}` });
  return withLock(path, { signal: context.signal, onWait }, work);
}

/** Brings one version of a component to its platform, and then its files and processes up to date, again and again. */
export class Pusher {
  private connection?: Connection;

  private constructor(
    public target: ConnectedComponent,
    readonly plan: CommandPlan,
    readonly files: FileSync,
    private readonly options: PusherOptions,
  ) {}

  static async create(context: Context, target: ConnectedComponent, options: PusherOptions): Promise<Pusher> {
    const plan = planCommands(target.component.devfile, options);
    if (!plan.runCommand && !options.noCommands) {
      warn(context, 'The devfile has no run command, so nothing is started.', {
        hint: 'Add a command with `group: {kind: run}`, or name one with --run-command.',
      });
    }
    if (!plan.syncs) warn(context, 'No container mounts the sources, so no file is synced.');
    return new Pusher(target, plan, new FileSync(await mainSource(target, plan.runCommand, options)), options);
  }

  get containers(): Containers | undefined {
    return this.connection?.containers;
  }

  /** The channels whose end means that a container has gone. */
  get channels(): Channel[] {
    return this.connection?.channels ?? [];
  }

  /** Applies the objects, waits for the pods and opens the channels. Tells whether an object changed. */
  async connect(context: Context): Promise<boolean> {
    this.disconnect();
    const { devfile } = this.target.component;
    if (devfile.components?.some((component) => component.image && isAutomatic(devfile, component))) {
      this.target = await (await import('../build/dev-images.js')).buildAutomaticImages(context, this.target);
    }
    // An apply mostly leaves the pods as they are, and their shells take as long to start as it does. So they are
    // asked for first, and the requests get a turn to leave before the apply's code is loaded.
    const present = await devPods(this.target.platform, this.target.component);
    const early = this.greet(present).catch(() => undefined);
    await nextTurn();
    try {
      const { applyComponent } = await import('../apply/apply.js');
      const options = { chosenCommands: chosenCommands(this.options), pods: present };
      const { changed, pods } = await applyComponent(context, this.target, options);
      const opened = changed ? undefined : await early;
      this.connection = opened && isOpenTo(opened, pods) ? opened : await this.greet(pods);
      const [channel] = this.connection.channels;
      if (channel) this.files.attach(channel, this.connection.description);
      return changed;
    } finally {
      const kept = this.connection;
      void early.then((opened) => opened !== kept && opened?.containers.close());
    }
  }

  /** Syncs, then builds and restarts if there is reason to. Tells what it did. */
  async update(context: Context, options: UpdateOptions = {}): Promise<{ synced: boolean; ran: boolean }> {
    const { connection, files, plan } = this;
    if (!connection || !plan.home) return { synced: false, ran: false };
    const { home } = plan;
    const runner = new Runner(context, this.target, connection.containers, {
      servers: plan.servers,
      showLog: this.options.showLog,
      repeated: options.paths !== undefined,
    });
    let tasks: Task[] | undefined;
    const then = (token: string): Request[] =>
      takeFrame((tasks = this.tasks(connection, runner, token, options)), home);

    const channel = await connection.containers.channel(home);
    const synced = plan.syncs && (await this.sync(context, channel, options, then));
    const current = connection.built === `${files.index.token}:${plan.key}` && connection.started && connection.serving;
    if (!synced && !options.forceBuild && (current || options.paths)) return { synced, ran: false };
    await runner.run(tasks ?? this.tasks(connection, runner, files.index.token, options));
    return { synced, ran: true };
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
  }

  private async greet(pods: PodState[]): Promise<Connection> {
    const containers = new Containers(this.target.platform, pods);
    const { home, servers, syncs } = this.plan;
    const notes = [readNote('started'), readNote('built'), readNote('hosts'), LIST_PROGRAMS];
    const greeting = [...(syncs ? [this.files.source.remote.describe()] : []), ...notes].join('; ');
    const names = [...new Set([...(home ? [home] : []), ...servers.map(({ exec }) => exec.component)])];
    const answers = await Promise.all(names.map((name) => containers.greet(name, greeting))).catch((error: unknown) => {
      containers.close();
      throw error;
    });
    const lines = answers[0]?.[1] ?? [];
    const serving = servers.every((server) => {
      const states = parsePrograms(answers[names.indexOf(server.exec.component)]?.[1] ?? []);
      return states.some(({ id, status }) => id === programName(server) && status !== 'crashed');
    });
    return {
      containers,
      channels: answers.map(([each]) => each),
      description: lines,
      started: valueIn(lines, 'started') !== '',
      built: valueIn(lines, 'built'),
      hosts: valueIn(lines, 'hosts').split(' ').filter(Boolean),
      serving,
    };
  }

  private async sync(
    context: Context,
    channel: Channel,
    { paths, observer }: UpdateOptions,
    then: (token: string) => Request[],
  ): Promise<boolean> {
    const { files } = this;
    if (paths) return files.sync(context, channel, { paths, observer, then });
    let sent = false;
    for (const source of sideSources(this.target)) {
      const side = new FileSync(source);
      sent = (await side.sync(context, channel).finally(() => side.save())) || sent;
    }
    try {
      let again = await files.sync(context, channel, { observer });
      sent ||= again;
      for (let look = 0; again && files.unsettled.length > 0 && look < SECOND_LOOKS; look++) {
        again = await files.sync(context, channel, { paths: files.unsettled, observer });
      }
    } finally {
      files.save();
    }
    return sent;
  }

  private tasks(connection: Connection, runner: Runner, token: string, { forceBuild }: UpdateOptions): Task[] {
    const { postStart, build, run, servers, key, home = '' } = this.plan;
    const note = (name: NoteName, text: string, onDone: () => void): Task =>
      housekeeping(home, writeNote(name, text), onDone);
    const started = note('started', 'yes', () => (connection.started = true));

    // A build that says it is hot-reload capable runs once.
    const builtBefore = !forceBuild && connection.serving && connection.built.endsWith(`:${key}`);
    const builds = build.filter((action) => !(builtBefore && action.kind === 'exec' && action.exec.hotReloadCapable));

    const hosts = [...new Set(servers.map(({ exec }) => exec.component))];
    const stops = connection.hosts.filter((host) => !hosts.includes(host)).map((host) => housekeeping(host, STOP_ALL));
    const moved = hosts.join(' ') !== connection.hosts.join(' ');
    const built = `${token}:${key}`;
    return [
      ...(connection.started ? [] : [...runner.tasksOf(postStart), started]),
      // A forced build that fails must not leave the note of an earlier one that did not.
      ...(connection.built === built ? [note('built', `:${key}`, () => (connection.built = `:${key}`))] : []),
      ...runner.tasksOf(builds),
      ...stops,
      ...(moved ? [note('hosts', hosts.join(' '), () => (connection.hosts = hosts))] : []),
      ...runner.tasksOf(run),
      note('built', built, () => Object.assign(connection, { built, serving: true })),
    ];
  }
}
