import { UserError } from '../../base/errors.js';
import type { Context } from '../../base/context.js';
import { componentFolder, type ComponentQuery } from '../../load/component.js';
import { CONFIG_KEYS } from '../../edit/devfile-keys.js';
import type { EnvironmentFlags } from '../../edit/environment.js';
import { changeKey, type KeyOutcome } from '../../edit/keys.js';
import { editComponent } from '../../edit/open.js';

export interface ConfigOptions extends ComponentQuery, EnvironmentFlags {
  force?: boolean;
  now?: boolean;
}

export function configNames(): string[] {
  return CONFIG_KEYS.map(({ name }) => name);
}

export type ConfigOutcome = KeyOutcome | { action: 'environment' | 'none' };

/** `odo config set` and `odo config unset`. */
export async function changeConfig(
  context: Context,
  verb: 'set' | 'unset',
  [key, value]: string[],
  options: ConfigOptions,
): Promise<ConfigOutcome> {
  const ofEnvironment = !!(options.env ?? options.envFromFile ?? options.envFrom);
  const usage = `Write \`odo config ${verb} ${verb === 'set' ? 'KEY VALUE' : 'KEY'}\`, or give --env, --env-from-file or --env-from.`;
  if (key !== undefined && (ofEnvironment || options.container)) {
    throw new UserError('A key cannot be given with --env, --env-from-file, --env-from or --container.', {
      hint: usage,
    });
  }
  if (key !== undefined && verb === 'set' && value === undefined)
    throw new UserError(`${key} needs a value.`, { hint: usage });
  if (key === undefined && !ofEnvironment && !options.now) throw new UserError(`Nothing to ${verb}.`, { hint: usage });

  let outcome: ConfigOutcome = { action: 'none' };
  if (ofEnvironment) {
    await editComponent(context, options, (editor) =>
      verb === 'set' ? editor.setEnvironment(options) : editor.unsetEnvironment(options),
    );
    outcome = { action: 'environment' };
  } else if (key !== undefined) {
    const change = { value, force: options.force };
    outcome = await editComponent(context, options, (editor) => changeKey(context, editor.key(key), change));
  }
  if (outcome.action === 'declined' || !options.now) return outcome;
  const { pushAgain } = await import('../../loop/push-again.js');
  await pushAgain(context, { ...options, folder: componentFolder(options) });
  return outcome;
}
