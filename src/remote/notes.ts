import { shellQuote } from '../base/shell.js';
import { FIRST_SYNC_MARKER } from '../base/state-paths.js';

/** Short texts kept in a container's state folder, which lasts as long as its pod. */

/**
 * - `started`: postStart has succeeded, and in which instance of each container.
 * - `built`: what the last successful build and start were made from.
 * - `hosts`: the containers that were last given an application to run.
 * - `up-to-date`: a sync token, then a line for each `when-changed` command that need not run for those files.
 * - `build`: that a push is running its commands, or how one of them failed. Empty after a success.
 */
export type NoteName = 'started' | 'built' | 'hosts' | 'up-to-date' | 'build';

/** Prints the start time of the container's first process, which changes when the container restarts. */
export const PRINT_INSTANCE =
  'read -r odo_line 2>/dev/null </proc/1/stat && odo_instance() { echo "instance ${20}"; } && odo_instance ${odo_line##*) }';

/** Lets containers start that wait for the sources. */
export const MARK_FIRST_SYNC = `true >"$PROJECT_SOURCE/${FIRST_SYNC_MARKER}"`;

export function readNote(name: NoteName): string {
  const file = `"$ODO_STATE_DIR/${name}"`;
  return `[ -f ${file} ] && while read -r odo_line; do echo "${name} $odo_line"; done <${file}`;
}

/** @param script prints the note */
export function printToNote(name: NoteName, script: string): string {
  return `{ [ -d "$ODO_STATE_DIR" ] || mkdir -p "$ODO_STATE_DIR"; } && ${script} >"$ODO_STATE_DIR/${name}"`;
}

export function writeNote(name: NoteName, text: string): string {
  return printToNote(name, `echo ${shellQuote(text)}`);
}

export function appendToNote(name: NoteName, line: string): string {
  return `echo ${shellQuote(line)} >>"$ODO_STATE_DIR/${name}"`;
}

/** The values on the lines of a script's output that start with this name. */
export function valuesIn(lines: string[], name: string): string[] {
  return lines.filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length + 1));
}

export function valueIn(lines: string[], name: string): string {
  return valuesIn(lines, name)[0] ?? '';
}
