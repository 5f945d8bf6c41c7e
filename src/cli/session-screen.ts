import type { Context } from '../base/context.js';
import type { WorkflowEvent } from '../base/events.js';
import type { WatchSession } from '../loop/watch/session.js';
import { stdout } from '../ui/output.js';

export type SessionCommand = 'dev' | 'watch';

export const KEYS = 'Press p to push, or Ctrl-C to stop. Press u for the dashboard';
export const WAITING = 'Waiting for something to change';

/**
 * What `dev` and `watch` say when they are ready, and around each later push. Scripts wait for these exact words, which
 * are odo 2's, odo 3's or our first release's. A line that tells a person nothing new is left out on a terminal.
 */
export class SessionScreen {
  session?: WatchSession;
  hasKeyboard = false;
  #isReady = false;
  #isPushing = false;
  #announcedTarget?: WatchSession['target'];

  constructor(
    private readonly command: SessionCommand,
    private readonly emit: Context['emit'],
  ) {}

  /** Passes an event on, with the lines that belong around it. */
  report(event: WorkflowEvent): void {
    const { session } = this;
    if (!session) return this.emit(event);
    if (!this.#isReady && (event.type === 'watching' || (event.type === 'info' && event.ready))) {
      return this.#announce(session, event);
    }
    if (event.type === 'step-start' || event.type === 'success') this.#markPush(session);
    this.emit(event);
  }

  /** From now on each push is marked. */
  beReady(session: WatchSession): void {
    this.session = session;
    this.#isReady = true;
    this.#announcedTarget = session.target;
  }

  /** A line for scripts alone. */
  #mark(text: string): void {
    this.emit({ type: 'marker', text });
  }

  #say(text: string): void {
    this.emit({ type: 'info', text });
  }

  #announce(session: WatchSession, event: WorkflowEvent): void {
    this.beReady(session);
    const { component, platform } = session.target;
    if (this.command === 'watch') {
      this.emit(event);
      if (stdout.isTerminal) return this.#say(this.hasKeyboard ? `${WAITING}. ${KEYS}` : WAITING);
      return this.#markIdle(session);
    }
    const isHere = event.type === 'watching' && event.folder === process.cwd();
    if (!isHere || !stdout.isTerminal) this.emit(event);
    this.#markIdle(session);
    if (isHere) this.#say(`Watching for changes in the current directory ${event.folder}`);
    if (this.hasKeyboard) this.#say(KEYS);
    this.#say(`       [p] - Manually apply local changes${this.hasKeyboard ? '' : ' (needs a terminal)'}`);
    this.#say(`  [Ctrl+c] - Exit, and remove "${component.name}" from ${platform.place}; volumes with data are kept`);
  }

  #markPush(session: WatchSession): void {
    if (!this.#isReady || this.#isPushing || !session.busy || stdout.isTerminal) return;
    this.#isPushing = true;
    const isReloaded = this.command === 'dev' && session.target !== this.#announcedTarget;
    this.#announcedTarget = session.target;
    this.#mark(isReloaded ? 'Updating Component...' : 'Pushing files...');
    void session.idle().then(() => {
      this.#isPushing = false;
      if (!session.context.signal.aborted) this.#markIdle(session);
    });
  }

  #markIdle({ watchedFolder }: WatchSession): void {
    this.#mark(this.command === 'dev' ? 'Dev mode: waiting for changes' : `${WAITING} in ${watchedFolder}`);
  }
}
