import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isHttpUrl } from '../base/http.js';
import { shellQuote } from '../base/shell.js';
import { readTextIfPresent } from '../base/text.js';
import type { S2iSource } from './builder.js';

const COPIED_SOURCES = '/tmp/odo-source';
const COPIED_SCRIPTS = '/tmp/odo-scripts';
const USUAL_PLACES = '"$STI_SCRIPTS_PATH" /usr/libexec/s2i /usr/local/s2i';

function environmentLines(folder: string): string[] {
  const lines = readTextIfPresent(join(folder, '.s2i', 'environment'))?.text.split(/\r?\n/) ?? [];
  return lines.flatMap((line) => {
    const [, name, value = ''] = /^\s*([A-Za-z_][\w.]*)\s*=(.*)$/.exec(line) ?? [];
    return name ? `ENV ${name}="${value.trim().replace(/["\\$]/g, '\\$&')}"` : [];
  });
}

/** How one script gets into the image, if it is not there yet, and the shell words for where to look for it. */
function locateScript(script: string, folder: string, location?: string): { line?: string; places: string } {
  const copied = posix.join(COPIED_SCRIPTS, script);
  if (location?.startsWith('image://')) return { places: shellQuote(location.slice('image://'.length)) };
  if (location && isHttpUrl(location)) {
    const source = `${location.replace(/\/$/, '')}/${script}`;
    return { line: `ADD --chown=1001:0 ${JSON.stringify([source, copied])}`, places: COPIED_SCRIPTS };
  }
  const own = posix.join(location?.replace(/^file:\/\//, '') ?? '.s2i/bin', script);
  if (!existsSync(join(folder, own))) return { places: USUAL_PLACES };
  return { line: `COPY --chown=1001:0 ${JSON.stringify([own, copied])}`, places: COPIED_SCRIPTS };
}

function invocation(script: string, places: string): string {
  const search = `for place in ${places}; do script=$place/${script}; [ -f "$script" ] || continue`;
  const start = 'chmod +x "$script" 2>/dev/null; exec "$script"; done';
  return `${search}; ${start}; echo "The builder image has no ${script} script. Set scriptLocation." >&2; exit 1`;
}

/** A Dockerfile that does what source-to-image does, so that any builder can run an S2I build. */
export function s2iDockerfile({ builderImage, scriptLocation }: S2iSource, folder: string): string {
  const assemble = locateScript('assemble', folder, scriptLocation);
  const run = locateScript('run', folder, scriptLocation);
  const shell = (script: string): string => JSON.stringify(['sh', '-c', script]);
  // The image's user, whoever that is, must own the sources: `assemble` moves them.
  const takeSources = `mkdir -p /tmp/src && cp -R ${COPIED_SOURCES}/. /tmp/src || exit`;
  const lines = [
    `FROM ${builderImage}`,
    ...environmentLines(folder),
    assemble.line,
    run.line,
    `COPY --chown=1001:0 . ${COPIED_SOURCES}`,
    `RUN ${shell(`${takeSources}; ${invocation('assemble', assemble.places)}`)}`,
    `CMD ${shell(invocation('run', run.places))}`,
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}
