import { UserError } from '../../base/errors.js';
import { isS2iFolder } from '../../component/folder.js';
import { readPreferences } from '../../component/preferences.js';
import { updateS2iConfig } from '../../component/s2i-config.js';
import type { Context } from '../../base/context.js';
import { componentFolder, type ComponentQuery } from '../../load/component.js';
import { checkedConfig } from '../../load/s2i/load.js';
import { prepareSource, type SourceFlags, sourceSettings } from '../../load/s2i/source.js';
import { pushAgain } from '../../loop/push-again.js';

/** Points an S2I component at other sources, and pushes it. Nothing changes if they cannot be fetched. */
export async function updateSource(
  context: Context,
  options: ComponentQuery & SourceFlags & { showLog?: boolean },
): Promise<void> {
  const folder = componentFolder(options);
  if (!isS2iFolder(folder)) {
    throw new UserError(`${folder} holds no S2I component.`, {
      hint: 'A component with a devfile takes its sources from its own folder: run `odo push` there.',
    });
  }
  if ([options.local, options.git, options.binary].filter((source) => source !== undefined).length !== 1) {
    throw new UserError('Exactly one source is needed.', { hint: 'Give --local, --git or --binary.' });
  }
  const config = checkedConfig(folder);
  if (options.name && options.name !== config.Name) {
    throw new UserError(`The component in ${folder} is "${config.Name}", not "${options.name}".`, {
      hint: 'Name its folder with --context.',
    });
  }
  const source = sourceSettings(folder, options);
  await prepareSource(context, folder, source, readPreferences().buildTimeoutMs);
  updateS2iConfig(folder, source);
  await pushAgain(context, { ...options, folder }, { showLog: options.showLog, forceBuild: true });
}
