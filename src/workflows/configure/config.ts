import { UserError } from '../../base/errors.js';
import { withoutSecrets } from '../../base/http.js';
import { editDevfile } from '../../devfile/edit.js';
import { confirm } from '../../base/confirm.js';
import type { Context } from '../../base/context.js';
import { componentFolder, loadComponent, type ComponentQuery } from '../../load/component.js';
import { s2iSettings } from '../../edit/s2i-editor.js';
import { CONFIG_KEYS, requireSchema21 } from '../../edit/devfile-keys.js';
import {
  parseAssignments,
  parseNames,
  setEnvironment,
  unsetEnvironment,
  type EnvironmentFlags,
} from '../../edit/environment.js';
import { findKey, mayChange, notSet, UNCHANGED } from '../../edit/keys.js';
import { changeKey, type KeyChange } from './settings.js';

export interface ConfigOptions extends ComponentQuery, EnvironmentFlags {
  force?: boolean;
  now?: boolean;
}

type S2iSettings = NonNullable<ReturnType<typeof s2iSettings>>;

export function configNames(): string[] {
  return CONFIG_KEYS.map(({ name }) => name);
}

async function changeS2iKey(context: Context, s2i: S2iSettings, { key, value, force }: KeyChange): Promise<string> {
  const current = s2i.get(key);
  if (value === undefined && current === undefined && !force) throw notSet(key);
  if (current !== value && !(await mayChange(context, key, current, force))) return UNCHANGED;
  if (value !== undefined) s2i.set(key, value);
  else if (current !== undefined) s2i.unset(key);
  return value === undefined ? `${key} is unset` : `${key} is now ${withoutSecrets(value)}`;
}

async function changeOneKey(context: Context, options: ConfigOptions, change: KeyChange): Promise<string> {
  const s2i = s2iSettings(options);
  if (s2i) return changeS2iKey(context, s2i, change);
  const key = findKey(CONFIG_KEYS, change.key, 'key of the configuration');
  const component = await loadComponent(context, options);
  if (key.name !== 'Ports') return changeKey(context, component, key, change);
  if (change.value !== undefined) {
    key.set(context, component, change.value);
    return `Ports now include ${change.value}`;
  }
  const question = "Remove all the devfile's endpoints, and their URLs?";
  if (key.get(component) && !(await confirm(context, question, change.force))) return UNCHANGED;
  return changeKey(context, component, key, { ...change, force: change.force || !!key.get(component) });
}

async function changeEnvironment(context: Context, verb: 'set' | 'unset', options: ConfigOptions): Promise<string> {
  const usesAttributes = !!(options.envFromFile ?? options.envFrom);
  const s2i = s2iSettings(options);
  if (s2i && usesAttributes) {
    throw new UserError('--env-from-file and --env-from need a devfile.', {
      hint: 'Give this S2I component one with `odo utils convert-to-devfile`.',
    });
  }
  if (s2i && verb === 'set') s2i.setEnv(Object.fromEntries(parseAssignments(options.env ?? [])));
  else if (s2i) s2i.unsetEnv(parseNames(options.env ?? []));
  else {
    const component = await loadComponent(context, options);
    editDevfile(component, (editor) => {
      if (verb === 'unset') return unsetEnvironment(component, options, editor);
      setEnvironment(component, options, editor);
      if (usesAttributes) requireSchema21(context, component, editor);
    });
  }
  return 'The environment is updated';
}

/** `odo config set` and `odo config unset`. Returns what to tell the user. */
export async function changeConfig(
  context: Context,
  verb: 'set' | 'unset',
  [key, value]: string[],
  options: ConfigOptions,
): Promise<string> {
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

  let message = 'The configuration is as it was';
  if (ofEnvironment) message = await changeEnvironment(context, verb, options);
  else if (key !== undefined) message = await changeOneKey(context, options, { key, value, force: options.force });
  if (message === UNCHANGED) return message;
  if (!options.now) return `${message}; \`odo push\` applies it`;
  const { pushAgain } = await import('../../loop/push-again.js');
  await pushAgain(context, { ...options, folder: componentFolder(options) });
  return `${message}, and the component is pushed`;
}
