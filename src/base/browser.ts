import { pathToFileURL } from 'node:url';
import { messageOf } from './errors.js';
import { findProgram } from './launch.js';
import { startProgram } from './program.js';
import { SYSTEM } from './system.js';
import { trace } from './trace.js';

function commandFor(file: string): string[] | undefined {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME, SSH_CONNECTION } = process.env;
  if (BROWSER) return BROWSER === 'none' ? undefined : [BROWSER, pathToFileURL(file).href];
  if (WSL_DISTRO_NAME && findProgram('wslview')) return ['wslview', file];
  // With no display, xdg-open starts a text browser. Over SSH, the other systems would use a screen that is elsewhere.
  const hasScreen = SYSTEM.opener === 'xdg-open' ? DISPLAY || WAYLAND_DISPLAY : !SSH_CONNECTION;
  return hasScreen ? [SYSTEM.opener, file] : undefined;
}

/** Shows an HTML file in the user's browser, if there is one. The browser outlives odo. */
export function openInBrowser(file: string): void {
  const argv = commandFor(file);
  if (!argv) return;
  const failed = (error: unknown): void => trace(`no browser was opened: ${messageOf(error)}`);
  try {
    startProgram(argv, { detached: true, stdio: 'ignore' }).on('error', failed).unref();
  } catch (error) {
    failed(error);
  }
}
