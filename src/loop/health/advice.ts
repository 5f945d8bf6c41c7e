/** Turns a command's health into what `push`, `watch` and `dev` tell the user. */
import { warn, type Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import type { CommandHealth } from '../../base/health.js';
import type { ExecAction } from '../actions.js';
import { lineEndsHint } from '../line-ends.js';
import type { Pushed } from './pushed.js';
import { startLimitSeconds } from './start-wait.js';

const serverOf = ({ plan }: Pushed, { id }: CommandHealth): ExecAction | undefined =>
  plan.servers.find((server) => server.id === id);

const withLines = (message: string, lines: string[] = []): string =>
  [message, ...lines.map((line) => `    ${line}`)].join('\n');

export function crashError(pushed: Pushed, command: CommandHealth, nextStep: string): UserError {
  const { reason, lastLines = [] } = command;
  const exec = serverOf(pushed, command)?.exec;
  const hint = (exec && lineEndsHint(pushed.target.component, exec, lastLines)) ?? nextStep;
  return new UserError(reason, { detail: lastLines.join('\n') || undefined, hint });
}

async function hintFor(pushed: Pushed, command: CommandHealth): Promise<string | undefined> {
  const { component } = pushed.target;
  const { cause, hint } = command;
  // An S2I component has a plain list of ports.
  if (cause === 'wrong-port' && component.s2i) return hint?.replace(/Ports \S+=(\d+)/, 'Ports $1 --force');
  const server = serverOf(pushed, command);
  if (cause !== 'loopback' || !server) return hint;
  return (await import('./listen-everywhere.js')).listenEverywhereHint(component, server) ?? hint;
}

/**
 * Says what is amiss with a command that has not crashed, if anything.
 * @param timedOut whether it has had all its time to open a port
 */
export async function advise(
  context: Context,
  pushed: Pushed,
  command: CommandHealth,
  timedOut: boolean,
): Promise<void> {
  const { id, container, status, cause, reason, lastLines } = command;
  const { locate } = pushed.target.component;
  if (status === 'exited') return warn(context, withLines(reason, lastLines));
  if (cause === 'debugger') return context.emit({ type: 'info', text: reason });
  if (cause) {
    const part = cause === 'wrong-port' ? ['components', container, 'container', 'endpoints'] : ['commands', id];
    const position = cause === 'restarted' ? undefined : locate(part);
    return warn(context, reason, { hint: await hintFor(pushed, command), position });
  }
  if (status === 'serving') return;
  if (!timedOut || status !== 'starting') return warn(context, reason);
  const seconds = startLimitSeconds(serverOf(pushed, command));
  warn(context, withLines(`${reason} odo has stopped waiting after ${seconds} s.`, lastLines), {
    hint:
      '`odo status` shows when it serves. If it needs longer, set the attribute `dev.odo.start-timeout: SECONDS` on ' +
      'the command. If it opens no port, remove the endpoint.',
  });
}
