/** The front ends of `watch` and `dev`: the screen, the keyboard, and the control API if it is wanted. */
import type { Roster, RosterOptions } from '../api/roster.js';
import type { Context } from '../base/context.js';
import type { Component } from '../component/component.js';
import type { AllSessionsHooks } from '../loop/watch/run-all.js';
import type { SessionHooks } from '../loop/watch/run-session.js';
import type { WatchSession } from '../loop/watch/session.js';
import { findKeyboard } from '../ui/keyboard.js';
import { stdout } from '../ui/output.js';
import { SessionApi, type Front } from './session-api.js';
import { SessionKeys } from './session-keys.js';
import { KEYS, SessionScreen, WAITING } from './session-screen.js';

/** Run the workflow with these. */
interface Controls<Hooks> {
  context: Context;
  hooks: Hooks;
}

/** What one session and several have in common. */
class SharedControls {
  hasKeyboard = false;
  /** Absent if neither the API nor a key can ever ask for it. */
  roster?: Roster;
  readonly #api: SessionApi;
  readonly #keys = new SessionKeys(() => this.roster && this.#api.requestDashboard(this.roster));

  constructor(private readonly front: Front) {
    this.#api = new SessionApi(front);
  }

  async open(components: Component[], options: Omit<RosterOptions, 'command'>): Promise<void> {
    const { ui, command } = this.front;
    this.hasKeyboard = !ui.json && (await findKeyboard()) !== undefined;
    if (!this.#api.isWanted && !this.hasKeyboard) return;
    const { Roster } = await import('../api/roster.js');
    this.roster = new Roster(components, { ...options, command });
    await this.#api.start(this.roster);
  }

  hooksOf(component: Component): Required<Omit<SessionHooks, 'giveUp'>> {
    return {
      beforeStart: (session) => Promise.resolve(this.roster?.attach(component, session)),
      started: (session) => {
        this.roster?.update(component, { phase: 'running' });
        // Looked for again: the job may have gone to the background during the first push.
        if (this.hasKeyboard) void findKeyboard().then((keyboard) => keyboard && this.#keys.add(session, keyboard));
      },
    };
  }
}

export function sessionControls(front: Front): Controls<SessionHooks> {
  const { command, context, ui } = front;
  const shared = new SharedControls(front);
  const screen = new SessionScreen(command, context.emit);
  const hooks: SessionHooks = {
    async beforeStart(session) {
      const { component } = session.target;
      await shared.open([component], { folder: component.folder, isAll: false, stop: () => session.stop() });
      await shared.hooksOf(component).beforeStart(session);
      if (!ui.json) screen.session = session;
      screen.hasKeyboard = shared.hasKeyboard;
    },
    started: (session) => shared.hooksOf(session.target.component).started(session),
  };
  return { context: { ...context, emit: (event) => screen.report(event) }, hooks };
}

async function showLiveLines({ context, ui }: Front, roster: Roster): Promise<void> {
  const lines = (await import('./component-lines.js')).showComponentLines(roster);
  ui.hideProgress?.();
  context.defer(() => lines.close());
}

export function allSessionsControls(front: Front): Controls<AllSessionsHooks> {
  const { command, context, ui } = front;
  const shared = new SharedControls(front);
  const screens = new Map<string | undefined, SessionScreen>();
  const announce = (sessions: WatchSession[]): void => {
    const names = sessions.map(({ target }) => target.component.name).sort();
    const leaving = command === 'dev' ? '. Stopping removes them; volumes with data are kept' : '';
    const keys = shared.hasKeyboard ? `. ${KEYS}` : '';
    context.emit({ type: 'info', text: `${WAITING} in ${names.join(', ')}${keys}${leaving}` });
    for (const session of sessions) {
      const component = session.target.component.name;
      const screen = new SessionScreen(command, (event) => context.emit({ ...event, component }));
      screen.beReady(session);
      screens.set(component, screen);
    }
  };
  const hooks: AllSessionsHooks = {
    async found({ folder, order, stop }) {
      const components = [...order.keys()].map(({ component }) => component);
      await shared.open(components, { folder, isAll: true, stop });
      const { roster } = shared;
      if (!roster) return;
      for (const [{ component }, needed] of order) {
        roster.update(component, { waitsFor: needed.map((other) => roster.entryOf(other.component).name) });
      }
      // A job in the background has no keyboard, and must not erase what the user types.
      if (shared.hasKeyboard && stdout.isTerminal && process.env.TERM !== 'dumb') await showLiveLines(front, roster);
    },
    hooksOf: ({ component }) => shared.hooksOf(component),
    ended: ({ component }, error) => shared.roster?.update(component, { phase: 'stopped', error }),
    started: (sessions) => void (ui.json || announce(sessions)),
  };
  const emit: Context['emit'] = (event) => {
    const screen = screens.get(event.component);
    if (screen) screen.report(event);
    else context.emit(event);
  };
  return { context: { ...context, emit }, hooks };
}
