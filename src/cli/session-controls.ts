import type { Context } from '../base/context.js';
import type { AllSessionsHooks } from '../loop/watch/run-all.js';
import type { SessionHooks } from '../loop/watch/run-session.js';
import type { WatchSession } from '../loop/watch/session.js';
import { findKeyboard, type Keyboard } from '../ui/keyboard.js';
import type { Ui } from '../ui/ui.js';
import { KEYS, type SessionCommand, SessionScreen, WAITING } from './session-screen.js';

/** `p` pushes. During a push it asks for one more, however often it is pressed. */
function pushKey(session: WatchSession): (keys: string) => void {
  const { context } = session;
  let isAsked = false;
  const push = async (): Promise<void> => {
    isAsked = true;
    await session.idle();
    isAsked = false;
    await session.push(context);
  };
  return (keys) => {
    if (!keys.includes('p') || isAsked || context.signal.aborted) return;
    push().catch((error: unknown) => context.signal.aborted || context.emit({ type: 'failure', error }));
  };
}

/** Listens until the last session has ended. */
function listenForKeys(sessions: WatchSession[], keyboard: Keyboard): void {
  const handlers = sessions.map(pushKey);
  const ended = new AbortController();
  const check = (): unknown => sessions.every(({ context }) => context.signal.aborted) && ended.abort();
  for (const { context } of sessions) context.signal.addEventListener('abort', check);
  check();
  keyboard.listen((keys) => handlers.forEach((handle) => handle(keys)), ended.signal);
}

/**
 * The front end of `watch` or `dev`: its screen, the keyboard, and the control API if it is wanted. Run the session with
 * the context and the hooks that this returns.
 */
export function sessionControls(
  command: SessionCommand,
  { context, ui }: { context: Context; ui: Ui },
  api: { port?: number } | undefined,
): { context: Context; hooks: SessionHooks } {
  const screen = new SessionScreen(command, context.emit);
  const hooks: SessionHooks = {
    async beforeStart(session) {
      if (!ui.json) {
        screen.session = session;
        screen.hasKeyboard = (await findKeyboard()) !== undefined;
      }
      if (!api) return;
      const { serveApi } = await import('../api/server.js');
      const { port } = await serveApi(session.context, session, api);
      screen.mark(`API Server started at http://localhost:${port}/api/v1`);
    },
    started(session) {
      // Looked for again: the job may have gone to the background during the first push.
      if (screen.hasKeyboard) void findKeyboard().then((keyboard) => keyboard && listenForKeys([session], keyboard));
    },
  };
  return { context: { ...context, emit: (event) => screen.report(event) }, hooks };
}

/** The front end of `watch --all` or `dev --all`: a line that says that all have started, and the keyboard. */
export function allSessionsControls(
  command: SessionCommand,
  { context, ui }: { context: Context; ui: Ui },
): AllSessionsHooks {
  const announce = async (sessions: WatchSession[]): Promise<void> => {
    const keyboard = await findKeyboard();
    const names = sessions.map(({ target }) => target.component.name).sort();
    const leaving = command === 'dev' ? '. Stopping removes them; volumes with data are kept' : '';
    context.emit({ type: 'info', text: `${WAITING} in ${names.join(', ')}${keyboard ? `. ${KEYS}` : ''}${leaving}` });
    if (keyboard) listenForKeys(sessions, keyboard);
  };
  return ui.json ? {} : { started: (sessions) => void announce(sessions) };
}
