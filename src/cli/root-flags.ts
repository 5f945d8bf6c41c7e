import release from 'virtual:release';
import type { Invocation } from './command.js';

/** `odo --version`, `odo --complete` and `odo --uncomplete`. */
export async function runRootFlags({ flags, context, ui }: Invocation<Record<string, unknown>>): Promise<void> {
  if (flags.version) {
    const version = `v${release.version}`;
    return ui.result({ version, gitCommit: release.commit }, () => `odo ${version} (${release.commit})`);
  }
  const { installCompletion, uninstallCompletion } = await import('../workflows/shell/install-completion.js');
  ui.done(await (flags.complete ? installCompletion : uninstallCompletion)(context, flags.yes === true));
}
