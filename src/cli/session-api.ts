import type { Roster } from '../api/roster.js';
import type { ApiServer } from '../api/server.js';
import type { Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import { stderr, stdout } from '../ui/output.js';
import type { Ui } from '../ui/ui.js';
import type { SessionCommand } from './session-screen.js';

/** A running `watch` or `dev`, as its front end sees it. */
export interface Front {
  command: SessionCommand;
  context: Context;
  ui: Ui;
  flags: { ui?: boolean; apiServer?: boolean; apiServerPort?: number };
}

/** Starts the control API and shows the dashboard, when a flag or a key asks for them. */
export class SessionApi {
  /** Whether the flags ask for the server. */
  readonly isWanted: boolean;
  #serving?: Promise<ApiServer>;

  constructor(private readonly front: Front) {
    const { ui, apiServer, apiServerPort } = front.flags;
    if (ui && apiServer === false) {
      throw new UserError('--ui needs the control API, which --api-server=false turns off.', {
        hint: 'Leave out one of them.',
      });
    }
    this.isWanted = apiServer ?? (front.command === 'dev' || !!ui || apiServerPort !== undefined);
  }

  async start(roster: Roster): Promise<void> {
    if (!this.isWanted) return;
    const { command, context, flags } = this.front;
    const { port, url, tokenFile } = await this.#serve(roster);
    // Whoever asked only for the dashboard gets only its link, but scripts wait for these lines of a single `dev`.
    const isAskedFor = flags.apiServer === true || flags.apiServerPort !== undefined;
    if (!flags.ui || isAskedFor || (command === 'dev' && !roster.options.isAll)) {
      context.emit({ type: 'info', text: `Control API at ${url}, token in ${tokenFile}` });
      context.emit({ type: 'marker', text: `API Server started at http://localhost:${port}/api/v1` });
    }
    if (flags.ui) await this.#showDashboard(roster);
  }

  /** For the key, whose failure must not end the session. */
  requestDashboard(roster: Roster): void {
    this.#showDashboard(roster).catch((error: unknown) => this.front.context.emit({ type: 'failure', error }));
  }

  #serve(roster: Roster): Promise<ApiServer> {
    const { context, flags } = this.front;
    const serve = async (): Promise<ApiServer> => {
      const { serveApi } = await import('../api/server.js');
      return serveApi(context, roster, { port: flags.apiServerPort });
    };
    return (this.#serving ??= serve().catch((error: unknown) => {
      this.#serving = undefined;
      throw error;
    }));
  }

  async #showDashboard(roster: Roster): Promise<void> {
    const { context, ui } = this.front;
    const { link, ...dashboard } = (await this.#serve(roster)).dashboard();
    // This context is the command's own, so no session's listener, and no client of the API, sees the link.
    context.emit({ type: 'dashboard', ...dashboard, terminalText: `Dashboard at ${link}` });
    const hasTerminal = stdout.isTerminal || stderr.isTerminal || process.stdin.isTTY;
    if (hasTerminal && !ui.json) (await import('../base/browser.js')).openInBrowser(dashboard.launchFile);
  }
}
