import type { VNode } from 'preact';
import type { SessionState } from '../session/session.js';
import { Icon } from '../parts/icon.js';

const OPEN_THE_LINK = (
  <>
    Open the link that <code>odo watch --ui</code> or <code>odo dev --ui</code> prints, or press <kbd>u</kbd> in its
    terminal.
  </>
);
const START_AGAIN = (
  <>
    Its logs stay here until you reload. To start another, run <code>odo watch --ui</code> or <code>odo dev --ui</code>.
  </>
);

const NOTICES = {
  locked: ['idle', 'This address has no token.', OPEN_THE_LINK],
  refused: ['idle', 'This link is not for the session that runs now.', OPEN_THE_LINK],
  connecting: ['busy', 'Connecting to odo…', ''],
  reconnecting: ['busy', 'The connection was lost.', 'Reconnecting…'],
  silent: ['warning', 'odo does not answer.', 'The session has probably ended. This page keeps trying.'],
  ended: ['idle', 'The session has ended.', START_AGAIN],
} as const;

/** Says why the page shows nothing, or nothing current. */
export function Notice({ state }: { state: Exclude<SessionState, 'live'> | 'locked' }): VNode {
  const [icon, what, advice] = NOTICES[state];
  return (
    <p class="notice">
      <Icon name={icon} />
      <span>
        <strong>{what}</strong> {advice}
      </span>
    </p>
  );
}

/** The whole page, while there is no session to show. */
export function EmptyPage({ state }: Parameters<typeof Notice>[0]): VNode {
  return (
    <main class="empty-page">
      <h1 class="brand">odo</h1>
      <div role="alert">
        <Notice state={state} />
      </div>
    </main>
  );
}
