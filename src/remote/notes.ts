import { shellQuote } from '../base/shell.js';

/** Single lines kept in a container's state folder, which lasts as long as its pod. */

/**
 * `started`: postStart has succeeded. `built`: what the last successful build and start were made from.
 * `hosts`: the containers that were last given an application to run.
 */
export type NoteName = 'started' | 'built' | 'hosts';

export function readNote(name: NoteName): string {
  return `read -r odo_line 2>/dev/null <"$ODO_STATE_DIR/${name}" && echo "${name} $odo_line"`;
}

export function writeNote(name: NoteName, text: string): string {
  return `{ [ -d "$ODO_STATE_DIR" ] || mkdir -p "$ODO_STATE_DIR"; } && echo ${shellQuote(text)} >"$ODO_STATE_DIR/${name}"`;
}

/** The value on the line of a script's output that starts with this name. */
export function valueIn(lines: string[], name: string): string {
  return lines.find((line) => line.startsWith(`${name} `))?.slice(name.length + 1) ?? '';
}
