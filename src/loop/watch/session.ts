import { Backoff } from '../../base/backoff.js';
import { ConnectionError, ImageBuildError, messageOf, UserError } from '../../base/errors.js';
import { poll } from '../../base/poll.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { warn, type Context } from '../../base/context.js';
import type { ForwardedPort, WorkflowEvent } from '../../base/events.js';
import { loadComponent, type ComponentQuery } from '../../load/component.js';
import type { Containers } from '../containers.js';
import type { CommandPlan } from '../command-plan.js';
import { GoneError } from '../folder-guard.js';
import { HealthMonitor } from '../health/monitor.js';
import { whileLocked } from '../push-lock.js';
import { clearDevState, toDevStatePort, writeDevState } from './dev-state.js';
import { Forwarder } from './forwarder.js';
import type { SessionHistory, PushResult, Trigger } from './history.js';
import { wantedPorts, type PortOptions } from './ports.js';
import { SessionGuard } from './session-guard.js';
import { WatchedComponent, type WatchedOptions } from './watched-component.js';
import { WorkQueue } from './work-queue.js';

export interface SessionOptions extends ComponentQuery, WatchedOptions, PortOptions {
  /** With no flag for it, debug if the last push did. */
  keepMode: boolean;
  /** When loading the component began. An edit saved since then is applied after the first push. */
  loadedAt: number;
}

interface PushRequest {
  forceBuild?: boolean;
}

/** Whoever asks for work. Its signal cancels the work. */
export type Requester = Pick<Context, 'emit' | 'signal'>;

/** What a request may do while no other push can run. */
interface Turn {
  context: Context;
  push: (request: PushRequest) => Promise<void>;
  /** Loads the component again. If that fails, the session keeps its options. */
  changeOptions: (changes: Partial<SessionOptions>) => Promise<void>;
  record: (trigger: Trigger, push: () => Promise<PushResult>) => Promise<void>;
}

const FIRST_RETRY_MS = 100;
const MAX_RETRY_MS = 5000;

/** A running `watch` or `dev`. An event only wakes it, and it then compares the state and does what is left to do. */
export class WatchSession {
  /** Carries the session's own events and its end. */
  readonly context: Context;
  /** Whether anything may have reached the platform. */
  hasApplied = false;
  /** Why the session has ended by itself. */
  failure?: GoneError;
  /** The version of the component that is in use. */
  watched?: WatchedComponent;
  /** Whether the control API has paused syncing. */
  isHeld = false;
  readonly guard: SessionGuard;
  readonly health: HealthMonitor;
  private readonly stopper = new AbortController();
  private readonly listeners = new Set<(event: WorkflowEvent) => void>();
  private readonly forwarder: Forwarder;
  private history?: SessionHistory;
  private apiServerPort?: number;
  private readonly queue = new WorkQueue();
  private awake = false;
  /** Read only while the first push waits for an edit. */
  private wasWoken = false;
  private started = false;
  private announcing?: Promise<void>;
  private retry?: { timer: NodeJS.Timeout; message: string };
  private readonly backoff = new Backoff(FIRST_RETRY_MS, MAX_RETRY_MS);

  constructor(
    context: Context,
    public target: ConnectedComponent,
    public options: SessionOptions,
  ) {
    const emit = (event: WorkflowEvent): void => {
      context.emit(event);
      for (const listener of this.listeners) listener(event);
    };
    this.context = { ...context, emit, signal: AbortSignal.any([context.signal, this.stopper.signal]) };
    this.guard = new SessionGuard(target);
    this.health = new HealthMonitor(this.context);
    this.subscribe((event) => this.health.notice(event));
    this.forwarder = new Forwarder(this.context, options, () => this.containers);
  }

  get watchedFolder(): string {
    const { component } = this.target;
    return (!component.s2i && component.syncFolder) || component.folder;
  }

  get ports(): ForwardedPort[] {
    return this.forwarder.ports;
  }

  get containers(): Containers | undefined {
    return this.watched?.pusher.containers;
  }

  get plan(): CommandPlan | undefined {
    return this.watched?.pusher.plan;
  }

  /** Whether only a request starts a push. */
  get isPaused(): boolean {
    return this.isHeld || !this.options.watchFiles;
  }

  /** Whether a push is running or waiting. */
  get busy(): boolean {
    return this.queue.busy;
  }

  /** Resolves when no push is running or waiting. */
  idle(): Promise<void> {
    return this.queue.idle();
  }

  /** Returns a function that unsubscribes. */
  subscribe(listener: (event: WorkflowEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  recordApiPort(port: number): void {
    this.apiServerPort = port;
    if (this.hasApplied) this.writeState();
  }

  keepHistory(history: SessionHistory): void {
    this.history = this.health.listener = history;
    this.subscribe((event) => history.notice(event));
  }

  /** Checks the options against the devfile and takes the local ports. Nothing reaches the platform yet. */
  prepare(): Promise<void> {
    return this.adopt(this.target, this.options.loadedAt);
  }

  /**
   * The first push, until the application serves or has ended. Saves are pushed meanwhile. It fails if the component
   * cannot run at all, but not on an error that an edit could fix.
   * @param giveUp if given, an image that fails to build waits for an edit too, until this fires
   */
  async start(giveUp?: AbortSignal): Promise<void> {
    for (;;) {
      try {
        await this.queue.add(() => this.pushFirst());
        break;
      } catch (error) {
        const isFixable = error instanceof ImageBuildError && this.options.watchFiles;
        if (!isFixable || !giveUp || giveUp.aborted) throw error;
        this.watched?.watchFolders();
        this.context.emit({ type: 'failure', error });
        this.context.emit({ type: 'info', text: 'Save a fix to build it again' });
        await this.awaitEdit(giveUp);
      }
    }
    await this.announcing;
    this.context.signal.throwIfAborted();
  }

  push(requester: Requester, request: PushRequest = {}): Promise<void> {
    return this.takeTurn(requester, ({ push }) => push(request));
  }

  /** Runs after any push that is running, and before the next. Its events go to the requester too. */
  takeTurn(requester: Requester, work: (turn: Turn) => Promise<void>): Promise<void> {
    return this.queue.add(async () => {
      const emit = (event: WorkflowEvent): void => {
        this.context.emit(event);
        if (requester !== this.context) requester.emit(event);
      };
      requester.signal.throwIfAborted();
      const context = this.contextFor({ emit, signal: requester.signal });
      const turn: Turn = {
        context,
        push: (request) => this.reconcile(context, request),
        changeOptions: (changes) => this.reload(true, changes),
        record: (trigger, push) => this.recorded(trigger, context, push),
      };
      await work(turn).finally(() => this.wake());
    });
  }

  /** A context that cannot prompt, and that ends with the session or when the requester cancels. */
  contextFor({ emit, signal }: Requester): Context {
    return { ...this.context, emit, signal: AbortSignal.any([this.context.signal, signal]), prompter: undefined };
  }

  /** Has the session look for work. */
  wake(): void {
    this.wasWoken = true;
    if (this.awake || this.context.signal.aborted) return;
    this.awake = true;
    void this.queue.add(async () => {
      this.awake = false;
      if (!this.started || this.context.signal.aborted) return;
      await this.reconcile(this.context).catch((error: unknown) => this.recover(error));
    });
  }

  stop(): void {
    this.stopper.abort();
  }

  /** Resolves when the session has been stopped, and has released its ports, watches and channels. */
  async finished(): Promise<void> {
    const { signal } = this.context;
    if (!signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve, { once: true }));
    this.forwarder.close();
    await this.queue.idle();
    clearTimeout(this.retry?.timer);
    this.watched?.close();
    clearDevState(this.target.component.folder);
  }

  private async pushFirst(): Promise<void> {
    const { watched } = this;
    if (!watched) return;
    this.writeState();
    const first = async (): Promise<PushResult> => {
      this.hasApplied = true;
      await this.guard.connecting(this.target, () => watched.connect(this.context));
      watched.remember();
      this.started = true;
      return watched.update(this.context, {});
    };
    await this.recorded('start', this.context, () => whileLocked(this.context, this.target, first)).catch(
      (error: unknown) => {
        if (!this.started) throw error;
        this.recover(error);
      },
    );
    this.announce();
    this.wake();
  }

  /** Before the first push has worked. Returns when another try may end differently. */
  private async awaitEdit(giveUp: AbortSignal): Promise<void> {
    for (let isEdited = false; !isEdited;) {
      await poll(this.context, Infinity, () => this.wasWoken || giveUp.aborted);
      if (giveUp.aborted) throw new UserError('Its image is not built.');
      await this.queue.add(async () => {
        this.wasWoken = false;
        this.guard.folder.check();
        const { watched } = this;
        if (!watched) return;
        if (watched.takeConfigChange()) await this.reload(false);
        // A push that the control API asked for may have connected.
        isEdited = watched !== this.watched || watched.isConnected || watched.takeAnyEdit();
      });
    }
  }

  private async recorded(trigger: Trigger, { signal }: Context, push: () => Promise<PushResult>): Promise<void> {
    await (this.history?.record(trigger, signal, push) ?? push());
  }

  private async reconcile(context: Context, request?: PushRequest): Promise<void> {
    this.guard.folder.check();
    const before = this.watched;
    const follows = request !== undefined || !this.isPaused;
    if (follows && before?.takeConfigChange()) await this.reload(request !== undefined);
    const { watched } = this;
    if (!watched) return;
    const onItsOwn = watched !== before ? 'devfile' : watched.isConnected ? 'files' : 'recovery';
    await this.recorded(request ? 'request' : onItsOwn, context, () => this.update(context, watched, follows, request));
  }

  /** @param follows whether to take up the saves so far */
  private async update(
    context: Context,
    watched: WatchedComponent,
    follows: boolean,
    request?: PushRequest,
  ): Promise<PushResult> {
    const paths = follows ? watched.takePaths() : [];
    const { unfinished } = watched;
    const hasNewImage =
      follows && watched.isConnected && !request && (await this.rebuildImages(context, watched, paths));
    const connects = (): boolean => request !== undefined || hasNewImage || !watched.isConnected;
    const everything = connects() || unfinished !== undefined;
    if (!everything && paths.length === 0) return 'unchanged';

    return whileLocked(context, this.target, async () => {
      const connected = connects();
      try {
        // The keyboard is the session's by now, so nothing may prompt.
        if (connected) {
          await this.guard.connecting(this.target, () => watched.connect({ ...context, prompter: undefined }));
          this.history?.setFailure('image');
        }
        const result = await watched.update(context, everything ? { ...unfinished, ...request } : { paths });
        if (request && result === 'unchanged') context.emit({ type: 'success', text: 'No changes' });
        return result;
      } finally {
        if (everything && connected && watched.isConnected) this.announce();
      }
    });
  }

  /** After a failed build, the pod keeps its image and saves are still synced. */
  private async rebuildImages(context: Context, watched: WatchedComponent, paths: string[]): Promise<boolean> {
    if (!(await watched.takeImageChange(paths))) return false;
    try {
      await watched.pusher.buildImages(context);
      return true;
    } catch (error) {
      context.signal.throwIfAborted();
      this.history?.setFailure('image', error);
      context.emit({ type: 'failure', error });
      return false;
    }
  }

  private async reload(mustWork: boolean, changes?: Partial<SessionOptions>): Promise<void> {
    await this.guard.beforeReload();
    try {
      const loadedAt = Date.now();
      const component = await loadComponent(this.context, this.options);
      await this.adopt(this.guard.keepPlace(this.context, component), loadedAt, { ...this.options, ...changes });
      this.history?.setFailure('configuration');
      this.wake();
      this.writeState();
      if (!changes) this.context.emit({ type: 'info', text: 'The configuration has changed' });
    } catch (error) {
      this.watched?.watchFilesOf(error);
      this.history?.setFailure('configuration', error);
      if (mustWork) throw error;
      this.context.emit({ type: 'failure', error });
      warn(this.context, 'Continuing with the last configuration that worked.');
    }
  }

  private async adopt(target: ConnectedComponent, loadedAt: number, options = this.options): Promise<void> {
    const kept = options.keepMode && target.component.settings.RunMode === 'debug' && !options.runCommand;
    const debug = options.debug ?? (kept || options.debugCommand !== undefined);
    const ports = wantedPorts(target.component.devfile, debug, options);
    // The next version starts from this one's index.
    this.watched?.pusher.files.save();
    const watched = await WatchedComponent.open(this.context, target, { ...options, debug }, loadedAt, {
      health: this.health,
      wake: () => this.wake(),
      isPaused: () => this.isPaused,
      onChanges: (paths) => this.history?.filesChanged(paths),
    });
    this.watched?.close();
    [this.watched, this.target, this.options] = [watched, target, options];
    await this.forwarder.update(ports);
  }

  private writeState(): void {
    const { component, platform } = this.target;
    const forwardedPorts = this.ports.map(toDevStatePort);
    writeDevState(component.folder, { platform: platform.name, forwardedPorts, apiServerPort: this.apiServerPort });
  }

  private announce(): void {
    if (this.retry && this.watched?.isConnected) {
      clearTimeout(this.retry.timer);
      this.retry = undefined;
      this.backoff.reset();
    }
    this.announcing ??= this.announceReady();
  }

  /** It runs beside the queue, so that no save waits for the application. */
  private async announceReady(): Promise<void> {
    await this.health.settled();
    this.announcing = undefined;
    if (this.context.signal.aborted) return;
    await this.forwarder.announce();
    const folder = this.watchedFolder;
    const idle = {
      type: 'info',
      text: `Not watching ${folder}: a push needs the p key or the control API`,
      ready: true,
    } as const;
    this.context.emit(this.options.watchFiles ? { type: 'watching', folder } : idle);
  }

  /** Reports an error that an edit could fix, and waits for a save. Retries any other, printing each message once. */
  private recover(error: unknown): void {
    if (this.context.signal.aborted) return;
    if (error instanceof GoneError) {
      this.failure = error;
      return this.stop();
    }
    if (this.watched?.isConnected && !(error instanceof ConnectionError)) {
      return this.context.emit({ type: 'failure', error });
    }
    const message = messageOf(error);
    if (message !== this.retry?.message) {
      if (error instanceof ConnectionError) warn(this.context, `${message} Trying again.`);
      else this.context.emit({ type: 'failure', error });
    }
    this.health.detach(error);
    this.watched?.pusher.disconnect();
    clearTimeout(this.retry?.timer);
    this.retry = { timer: setTimeout(() => this.wake(), this.backoff.next()), message };
  }
}
