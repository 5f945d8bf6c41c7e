import release from 'virtual:release';
import type { Invocation } from './command.js';
import * as json from '../json/index.js';

/** `odo --version`, `odo --complete` and `odo --uncomplete`. */
export async function runRootFlags({ flags, context, ui }: Invocation<Record<string, unknown>>): Promise<void> {
  if (flags.version) {
    return ui.result(json.versions(release), () => `odo v${release.version} (${release.commit})`);
  }
  const { installCompletion, uninstallCompletion } = await import('../workflows/shell/install-completion.js');
  const files = await (flags.complete ? installCompletion : uninstallCompletion)(context, flags.yes === true);
  if (!files) ui.done('Nothing was changed');
  else if (flags.complete) ui.done(`Completion is installed in ${files.join(', ')}; start a new shell to use it`);
  else ui.done(files.length > 0 ? `Completion is removed from ${files.join(', ')}` : 'Completion is not installed');
}
