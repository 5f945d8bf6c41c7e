import type { Ui } from '../ui/ui.js';
import type { WatchSession } from '../loop/watch/session.js';
import type { SessionHooks } from '../loop/watch/run-session.js';

const CTRL_C = '\x03';

/** On a terminal, `p` pushes. */
function listenForKeys(session: WatchSession, ui: Ui): void {
  const { context } = session;
  const { stdin, tty } = ui.terminal();
  if (!tty || ui.json) return;
  const onKeys = (keys: Buffer): void => {
    // A raw terminal sends no signal by itself.
    if (keys.includes(CTRL_C)) process.kill(process.pid, 'SIGINT');
    else if (keys.includes('p') && !session.busy) {
      session
        .push(context)
        .catch((error: unknown) => context.signal.aborted || context.emit({ type: 'failure', error }));
    }
  };
  tty.setRawMode(true);
  stdin.on('data', onKeys);
  context.signal.addEventListener('abort', () => {
    stdin.off('data', onKeys).pause();
    tty.setRawMode(false);
  });
  context.emit({ type: 'info', text: 'Press p to push, or Ctrl-C to stop' });
}

/** The ways to drive a running `watch` or `dev`: the keyboard, and the control API if it is wanted. */
export function sessionControls(ui: Ui, api: { port?: number } | undefined): SessionHooks {
  return {
    async beforeStart(session) {
      if (!api) return;
      const { serveApi } = await import('../api/server.js');
      await serveApi(session.context, session, api);
    },
    started: (session) => listenForKeys(session, ui),
  };
}
