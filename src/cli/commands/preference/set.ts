import { defineCommand, type Argument } from '../../command.js';
import { forceFlag } from '../../flags.js';
import { keyMessage } from '../../change-messages.js';

const keyArgument: Argument = {
  name: 'key',
  description: 'A preference, in any case; `odo preference view` lists them',
  complete: async () => (await import('../../../workflows/configure/preferences.js')).preferenceNames(),
};

export default [
  defineCommand({
    path: 'preference set',
    summary: 'Set a preference',
    examples: [
      { title: 'Wait up to ten minutes for a pod', command: 'odo preference set PushTimeout 10m' },
      { title: 'Run new components on Podman', command: 'odo preference set Platform podman' },
    ],
    args: [keyArgument, { name: 'value', description: 'Its value' }],
    flags: forceFlag,
    async run({ args: [key = '', value = ''], flags, context, ui }) {
      const { setPreference } = await import('../../../workflows/configure/preferences.js');
      ui.done(keyMessage(await setPreference(context, key, value, flags.force), 'Preference '));
    },
  }),
  defineCommand({
    path: 'preference unset',
    summary: 'Return a preference to its default',
    examples: [{ title: 'Use the default time-out again', command: 'odo preference unset Timeout' }],
    args: [keyArgument],
    flags: forceFlag,
    async run({ args: [key = ''], flags, context, ui }) {
      const { unsetPreference } = await import('../../../workflows/configure/preferences.js');
      ui.done(keyMessage(await unsetPreference(context, key, flags.force), 'Preference '));
    },
  }),
];
