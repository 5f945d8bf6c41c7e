import { warn } from '../../base/context.js';
import type { Scripts } from '../../catalog/fit/node/manifest.js';
import { programsBehind, textOf } from '../../catalog/fit/programs.js';
import { projectIn } from '../../catalog/fit/project.js';
import { scriptsOf } from '../../catalog/fit/reloading.js';
import { patternsOf, WHEN_CHANGED } from '../../devfile/file-patterns.js';
import type { WatchSession } from './session.js';

const NODE_WATCH = /^node (-\S+ )*--watch( |$)/;

/** A sync replaces a file, and `node --watch` goes on watching the old one. */
export function warnOfNodeWatch({ context, target: { component }, watchedFolder }: WatchSession): void {
  let scripts: Scripts | undefined;
  for (const command of component.devfile.commands ?? []) {
    const { id, exec } = command;
    if (!exec?.hotReloadCapable || patternsOf(command, WHEN_CHANGED)) continue;
    scripts ??= scriptsOf(projectIn(watchedFolder));
    const programs = programsBehind(exec.commandLine, scripts);
    if (!programs.some((program) => NODE_WATCH.test(textOf(program)))) continue;
    warn(context, `"${id}" relies on \`node --watch\`, which in Node.js 20 on Linux sees only a file's first change.`, {
      position: component.locate(['commands', id]),
      hint: 'Remove --watch and `hotReloadCapable`, and odo restarts it after each save.',
    });
  }
}
