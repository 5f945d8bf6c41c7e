import type { Devfile, DevfileCommand } from '../devfile/model.js';
import { groupOf, selectCommand } from '../devfile/query.js';
import { hideDevfileSecrets } from './hidden-secrets.js';

export interface CommandSummary {
  name: string;
  type?: string;
  group?: string;
  isDefault?: boolean;
  commandLine?: string;
  component?: string;
  componentType?: string;
  imageName?: string;
}

/** A devfile as odo 3's JSON presents it. */
export interface DevfileData {
  devfile: Devfile;
  commands?: CommandSummary[];
  supportedOdoFeatures: { dev: boolean; deploy: boolean; debug: boolean };
}

const COMMAND_TYPES = ['exec', 'apply', 'composite'] as const;
const COMPONENT_TYPES = ['container', 'kubernetes', 'openshift', 'image', 'helm'] as const;

function summariseCommand(devfile: Devfile, command: DevfileCommand): CommandSummary {
  const component = devfile.components?.find(({ name }) => name === (command.exec ?? command.apply)?.component);
  return {
    name: command.id,
    type: COMMAND_TYPES.find((type) => command[type]),
    group: groupOf(command)?.kind,
    isDefault: groupOf(command)?.isDefault,
    commandLine: command.exec?.commandLine,
    component: component?.name,
    componentType: COMPONENT_TYPES.find((type) => component?.[type]),
    imageName: component?.image?.imageName,
  };
}

export function devfileData(devfile: Devfile): DevfileData {
  return {
    devfile: hideDevfileSecrets(devfile),
    commands: devfile.commands?.map((command) => summariseCommand(devfile, command)),
    supportedOdoFeatures: {
      dev: !!selectCommand(devfile, 'run'),
      deploy: !!selectCommand(devfile, 'deploy'),
      debug: !!selectCommand(devfile, 'debug'),
    },
  };
}
