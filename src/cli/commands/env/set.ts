import { defineCommand, type Argument } from '../../command.js';
import { contextFlag, forceFlag } from '../../flags.js';
import { keyMessage } from '../../change-messages.js';

const keyArgument: Argument = {
  name: 'key',
  description: 'Name, Application, Project, Platform, DebugPort or Ignore, in any case',
  complete: async () => (await import('../../../workflows/configure/settings.js')).settingNames(),
};

export default [
  defineCommand({
    path: 'env set',
    summary: "Set a key of the folder's own settings, leaving the devfile alone",
    description: "For the container's environment variables, see `odo config set --env`.",
    examples: [
      { title: 'Push this folder to another project', command: 'odo env set Project staging' },
      { title: 'Debug on another port', command: 'odo env set DebugPort 9229' },
    ],
    args: [keyArgument, { name: 'value', description: 'Its value' }],
    flags: { ...forceFlag, ...contextFlag },
    async run({ args: [key = '', value], flags, context, ui }) {
      const { changeSetting } = await import('../../../workflows/configure/settings.js');
      ui.done(keyMessage(await changeSetting(context, flags, { key, value, force: flags.force })));
    },
  }),
  defineCommand({
    path: 'env unset',
    summary: "Remove a key from the folder's own settings",
    examples: [{ title: 'Debug on the default port again', command: 'odo env unset DebugPort' }],
    args: [keyArgument],
    flags: { ...forceFlag, ...contextFlag },
    async run({ args: [key = ''], flags, context, ui }) {
      const { changeSetting } = await import('../../../workflows/configure/settings.js');
      ui.done(keyMessage(await changeSetting(context, flags, { key, force: flags.force })));
    },
  }),
];
