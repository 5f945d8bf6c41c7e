import { warn } from '../../base/context.js';
import type { CommandInfo } from '../../base/events.js';
import { projectIn } from '../../catalog/fit/project.js';
import { reloadingServer } from '../../catalog/fit/reloading.js';
import { patternsOf, WHEN_CHANGED } from '../../devfile/file-patterns.js';
import type { WatchSession } from './session.js';

function explain({ context, target, watchedFolder }: WatchSession, { commandId }: CommandInfo): void {
  const command = target.component.devfile.commands?.find(({ id }) => id === commandId);
  // A command with either setting restarts when its author wants it to.
  if (!command?.exec || command.exec.hotReloadCapable || patternsOf(command, WHEN_CHANGED)) return;
  const server = reloadingServer(command.exec.commandLine, projectIn(watchedFolder));
  if (!server) return;
  warn(context, `Every save restarts "${commandId}", although ${server.name} applies edits itself.`, {
    position: target.component.locate(['commands', commandId]),
    hint: 'To stop that, add this line to its `exec`: hotReloadCapable: true',
  });
}

/** Call it after the first push. At each run command's next start, says whether its server would have applied the edit itself. */
export function explainNeedlessRestarts(session: WatchSession): void {
  const seen = new Set<string>();
  session.subscribe((event) => {
    if (event.type !== 'command-end' || !['run', 'debug'].includes(event.command.groupKind)) return;
    if (seen.has(event.command.commandId)) return;
    seen.add(event.command.commandId);
    explain(session, event.command);
  });
}
