import type { WatchSession } from '../loop/watch/session.js';
import type { Keyboard } from '../ui/keyboard.js';

/** During a push it asks for one more, however often it is called. */
function pushOnRequest(session: WatchSession): () => void {
  const { context } = session;
  let isAsked = false;
  const push = async (): Promise<void> => {
    isAsked = true;
    await session.idle();
    isAsked = false;
    await session.push(context);
  };
  return () => {
    if (isAsked || context.signal.aborted) return;
    push().catch((error: unknown) => context.signal.aborted || context.emit({ type: 'failure', error }));
  };
}

/** `p` pushes, and `u` shows the dashboard. It listens while a session that has had its first push is running. */
export class SessionKeys {
  readonly #pushes = new Map<WatchSession, () => void>();
  #listening?: AbortController;

  constructor(private readonly showDashboard: () => void) {}

  add(session: WatchSession, keyboard: Keyboard): void {
    const { signal } = session.context;
    if (signal.aborted) return;
    this.#pushes.set(session, pushOnRequest(session));
    signal.addEventListener('abort', () => this.#remove(session));
    if (this.#listening) return;
    this.#listening = new AbortController();
    keyboard.listen((keys) => this.#press(keys), this.#listening.signal);
  }

  #remove(session: WatchSession): void {
    this.#pushes.delete(session);
    if (this.#pushes.size > 0) return;
    this.#listening?.abort();
    this.#listening = undefined;
  }

  #press(keys: string): void {
    if (keys.includes('p')) for (const push of this.#pushes.values()) push();
    if (keys.includes('u')) this.showDashboard();
  }
}
