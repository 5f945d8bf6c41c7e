import { defineCommand, type Argument, type Flag } from '../../command.js';
import { contextFlag, forceFlag, nowFlag } from '../../flags.js';
import { configMessage } from '../../change-messages.js';

const keyArgument: Argument = {
  name: 'key',
  description:
    'Name, Application, Project, Type, Ports, DebugPort, Memory, MinMemory, MaxMemory, CPU, MinCPU, MaxCPU or ' +
    'Ignore, in any case; for an S2I component also SourceType, SourceLocation and Ref',
  optional: true,
  complete: async () => (await import('../../../workflows/configure/config.js')).configNames(),
};

const sharedFlags = {
  // Not --env-file, which Node takes for itself wherever it stands.
  envFromFile: {
    type: 'repeat',
    value: 'FILE',
    description: 'A file of NAME=VALUE lines. The devfile holds its path alone; each push reads it into a Secret',
    complete: 'file',
  },
  envFrom: { type: 'list', value: 'KIND/NAME', description: 'Every key of secret/NAME or configmap/NAME' },
  container: { type: 'string', value: 'NAME', description: 'Change the environment of this container alone' },
  ...forceFlag,
  ...nowFlag,
  ...contextFlag,
} as const satisfies Record<string, Flag>;

export default [
  defineCommand({
    path: 'config set',
    summary: "Set a key of the component's configuration, or add to its environment",
    examples: [
      { title: 'Limit the memory', command: 'odo config set Memory 512Mi' },
      { title: 'Set two variables, and push', command: 'odo config set --env KAFKA_HOST=kafka,KAFKA_PORT=6639 --now' },
      {
        title: 'Take variables from a file and a Secret',
        command: 'odo config set --env-from-file .env --env-from secret/db',
      },
    ],
    args: [keyArgument, { name: 'value', description: 'Its value', optional: true }],
    flags: {
      env: { type: 'repeat', short: 'e', value: 'NAME=VALUE', description: 'A variable, written into the devfile' },
      ...sharedFlags,
    },
    async run({ args, flags, context, ui }) {
      const { changeConfig } = await import('../../../workflows/configure/config.js');
      ui.done(configMessage(await changeConfig(context, 'set', args, flags), flags.now));
    },
  }),
  defineCommand({
    path: 'config unset',
    summary: "Remove a key from the component's configuration, or take from its environment",
    examples: [
      { title: 'Lift the memory limit', command: 'odo config unset Memory' },
      { title: 'Remove two variables', command: 'odo config unset --env KAFKA_HOST --env KAFKA_PORT' },
    ],
    args: [keyArgument],
    flags: {
      env: {
        type: 'repeat',
        short: 'e',
        value: 'NAME',
        description: 'A variable',
        complete: async (context, flags) =>
          (await import('../../../workflows/shell/names.js')).variableNames(context, flags),
      },
      ...sharedFlags,
    },
    async run({ args, flags, context, ui }) {
      const { changeConfig } = await import('../../../workflows/configure/config.js');
      ui.done(configMessage(await changeConfig(context, 'unset', args, flags), flags.now));
    },
  }),
];
