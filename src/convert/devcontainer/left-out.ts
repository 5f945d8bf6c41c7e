/** Names the settings of a dev container that a devfile has no place for. */
import { isList, isRecord } from '../../base/data.js';
import { didYouMean } from '../../base/suggest.js';
import { mountsProjectAsUsual } from './mounts.js';
import { CONVERTED_BUILD_KEYS, CONVERTED_KEYS, type DevContainerFile } from './read.js';
import type { Variables } from './variables.js';

/** These name the container, or steer an editor in what odo does anyway. */
const WITHOUT_EFFECT = ['$schema', 'name', 'init', 'shutdownAction', 'waitFor', 'overrideFeatureInstallOrder'];

const FOR_EDITORS = 'It is for an editor.';
const NO_PRIVILEGES = 'A container gets none. On a cluster that allows it, set it in `container-overrides`.';
const REASONS = new Map([
  ['customizations', FOR_EDITORS],
  ['extensions', FOR_EDITORS],
  ['settings', FOR_EDITORS],
  ['otherPortsAttributes', FOR_EDITORS],
  ['userEnvProbe', "odo's commands read no shell profile."],
  ['updateRemoteUserUID', 'The files are synced, so their owner on this machine does not matter.'],
  ['initializeCommand', 'odo runs no command of a project on this machine. Run it yourself if it is needed.'],
  ['hostRequirements', '`odo config set` sets memory and CPU.'],
  ['secrets', 'Put them in a file, and run `odo config set --env-from-file FILE`.'],
  ['privileged', NO_PRIVILEGES],
  ['capAdd', NO_PRIVILEGES],
  ['securityOpt', NO_PRIVILEGES],
  ['overrideCommand', "The image's own command is not started. Make it the devfile's run command."],
]);

function asksForNothing(key: string, value: unknown): boolean {
  if (key === 'overrideCommand') return value !== false;
  return !value || ((isList(value) || isRecord(value)) && Object.keys(value).length === 0);
}

export function warnOfLeftOut(file: DevContainerFile, variables: Variables): void {
  const { settings, findings, locate } = file;
  for (const [key, value] of Object.entries(settings)) {
    if ([...CONVERTED_KEYS, ...WITHOUT_EFFECT].includes(key) || asksForNothing(key, value)) continue;
    const hint = REASONS.get(key) ?? didYouMean(key, [...CONVERTED_KEYS, ...REASONS.keys()]);
    findings.warn(locate(key), `\`${key}\` is left out.`, hint);
  }
  for (const key of Object.keys(settings.build ?? {}).filter((each) => !CONVERTED_BUILD_KEYS.includes(each))) {
    findings.warn(locate('build', key), `\`build.${key}\` is left out.`, didYouMean(key, CONVERTED_BUILD_KEYS));
  }
  for (const [feature, options] of Object.entries(settings.features ?? {})) {
    if (options === false) continue;
    findings.warn(
      locate('features', feature),
      `The feature ${feature} is left out.`,
      'If the application needs it, install it in a Dockerfile, or use an image that `devcontainer build` made.',
    );
  }
  if (settings.workspaceMount && !mountsProjectAsUsual(settings.workspaceMount, variables)) {
    findings.warn(
      locate('workspaceMount'),
      `\`workspaceMount\` is left out: the project is synced to ${variables.workspace}.`,
    );
  }
}
