/** The attributes that odo reads, and where. Any other attribute belongs to another tool, unless its name is odo's. */
import { isRecord } from '../../base/data.js';
import { didYouMean } from '../../base/suggest.js';
import { keepsImageFiles } from '../../devfile/image-files.js';
import { isLocalPort } from '../../devfile/local-port.js';
import type { DevfileCommand, DevfileComponent } from '../../devfile/model.js';
import { groupOf, selectCommand } from '../../devfile/query.js';
import type { Notice, PushFacts } from './rule.js';

/** What has the attribute. With none of these, it is `metadata` or a project. */
export interface AttributeOwner {
  component?: DevfileComponent;
  command?: DevfileCommand;
  isDevfile?: boolean;
  isEndpoint?: boolean;
}

type Verdict = Pick<Notice, 'weight' | 'hint'> & { why: string; path?: string[] };

interface AttributeRule {
  belongsOn: string;
  fits: (owner: AttributeOwner, situation: PushFacts) => unknown;
  check?: (value: unknown, owner: AttributeOwner, situation: PushFacts) => Verdict | Verdict[] | false;
}

const ENGINE_SECURITY = ['runAsUser', 'runAsGroup', 'readOnlyRootFilesystem', 'allowPrivilegeEscalation'];

/** The fields of an override that a platform with no kubelet leaves out. */
function leftOut(patch: unknown, honoured: string[], { platform }: PushFacts, path: string[] = []): Verdict[] {
  if (platform.can.useKubernetesApi || !isRecord(patch)) return [];
  const paths = Object.entries(patch).flatMap(([key, value]) => {
    if (honoured.includes(key) || key.startsWith('$')) return [];
    const inner =
      platform.can.runImages && { securityContext: ENGINE_SECURITY, resources: ['limits', 'requests'] }[key];
    if (!inner || !isRecord(value)) return [[key]];
    return Object.keys(value).flatMap((each) => (inner.includes(each) ? [] : [[key, each]]));
  });
  const why = `the ${platform.name} platform does not support it`;
  return paths.map((rest) => ({ weight: 'limit', why, path: [...path, ...rest] }));
}

/** A command with no group can be chosen with --run-command, unless it is there as a step of the default one. */
function canStartApp({ command }: AttributeOwner, { component: { devfile }, flags }: PushFacts): boolean {
  if (!command) return false;
  const kind = groupOf(command)?.kind;
  if (kind) return kind === 'run' || kind === 'debug';
  const isStep = selectCommand(devfile, 'run')?.composite?.commands?.includes(command.id);
  return !isStep || flags?.runCommand === command.id;
}

const ON_CONTAINER: AttributeRule = {
  belongsOn: 'a container component',
  fits: ({ component }) => component?.container,
};
const ON_VOLUME: AttributeRule = { belongsOn: 'a volume component', fits: ({ component }) => component?.volume };
const ON_DEVFILE: AttributeRule = { belongsOn: 'the devfile itself', fits: ({ isDevfile }) => isDevfile };
const CHECKED_ON_LOAD: AttributeRule = { belongsOn: '', fits: () => true };

/** A name that ends in a colon stands for all that start with it. */
export const ATTRIBUTES: Record<string, AttributeRule> = {
  'container-overrides': {
    ...ON_CONTAINER,
    check: (patch, _, situation) => leftOut(patch, ['envFrom', 'workingDir'], situation),
  },
  'pod-overrides': {
    belongsOn: 'a container component or the devfile',
    fits: ({ component, isDevfile }) => isDevfile ?? component?.container,
    check: (patch, _, situation) =>
      leftOut(isRecord(patch) && patch.spec, ['terminationGracePeriodSeconds'], situation, ['spec']),
  },
  'dev.odo.workload': ON_CONTAINER,
  'dev.odo.env-from': ON_CONTAINER,
  'dev.odo.env-files': ON_CONTAINER,
  'dev.odo.env': ON_CONTAINER,
  'dev.odo.files': ON_CONTAINER,
  'dev.odo.dotenv': ON_DEVFILE,
  'dev.odo.sources': ON_DEVFILE,
  'dev.odo.hostnames': {
    ...ON_DEVFILE,
    check: (_names, _owner, { platform }) =>
      !platform.can.runImages && {
        weight: 'limit',
        why: `on the ${platform.name} platform every component is at localhost`,
      },
  },
  'dev.odo.local-port': {
    belongsOn: 'an endpoint',
    fits: ({ isEndpoint }) => isEndpoint,
    check: (value) => !isLocalPort(value) && { weight: 'fault', why: 'it is not a number from 1 to 65535' },
  },
  'dev.odo.keep-image-files': {
    ...ON_CONTAINER,
    check(value, { component }, { platform }) {
      if (typeof value !== 'boolean') return { weight: 'fault', why: 'it is neither true nor false' };
      if (value && !keepsImageFiles(component!)) return { weight: 'fault', why: 'the container mounts no sources' };
      return (
        value && !platform.can.runImages && { weight: 'limit', why: `the ${platform.name} platform runs no images` }
      );
    },
  },
  'dev.odo.cache': {
    ...ON_VOLUME,
    check: (value) => typeof value !== 'boolean' && { weight: 'fault', why: 'it is neither true nor false' },
  },
  'dev.odo.storage-class': {
    ...ON_VOLUME,
    check(value, { component }, { platform }) {
      if (typeof value !== 'string') return { weight: 'fault', why: 'it is not text', hint: 'Put it in quotes.' };
      if (component?.volume?.ephemeral) return { weight: 'fault', why: 'the volume is ephemeral' };
      return (
        !platform.can.useKubernetesApi && {
          weight: 'limit',
          why: `the ${platform.name} platform has no storage classes`,
        }
      );
    },
  },
  'dev.odo.push.path:': { belongsOn: 'the run or debug command itself', fits: canStartApp },
  'dev.odo.application': ON_DEVFILE,
  'dev.odo.depends-on': ON_DEVFILE,
  'dev.odo.start-timeout': CHECKED_ON_LOAD,
  'dev.odo.when-changed': CHECKED_ON_LOAD,
  'dev.odo.sync-back': CHECKED_ON_LOAD,
};

export function judgeAttribute(name: string, value: unknown, owner: AttributeOwner, situation: PushFacts): Verdict[] {
  const key = name.replace(/(?<=:).*/s, '');
  const rule = Object.hasOwn(ATTRIBUTES, key) ? ATTRIBUTES[key] : undefined;
  if (value === null) return [];
  if (!rule) {
    if (!/^dev\.odo\.|^(pod|container)[-_]?overrides?$/i.test(name)) return [];
    return [{ weight: 'fault', why: 'odo has no such attribute', hint: didYouMean(key, Object.keys(ATTRIBUTES)) }];
  }
  if (!rule.fits(owner, situation)) return [{ weight: 'fault', why: `it belongs on ${rule.belongsOn}` }];
  return [rule.check?.(value, owner, situation) || []].flat();
}
