/** Finds what a component's files and a push's flags say that has no effect on the platform. */
import { type DataPath, valueAt } from '../../base/data.js';
import type { Attributes } from '../../devfile/model.js';
import { declaredUrls } from '../urls.js';
import { type AttributeOwner, judgeAttribute } from './attributes.js';
import { COMPONENT_RULES, ENDPOINT_RULES, URL_RULES } from './fields.js';
import type { Notice, PushFlags, Rule, PushFacts } from './rule.js';

interface Holder {
  /** Such as `"runtime"` or `the URL "shop"`. */
  title: string;
  file: 'devfile' | 'settings';
  path: DataPath;
  data: object;
}

/** The keys that stand for the whole of what holds them. */
const KINDS = ['volume', 'image', 'helm', 'Name'];

function noticeAt(
  { title, file, path, data }: Holder,
  keys: string[],
  shown: string,
  why: string,
): Omit<Notice, 'weight'> {
  const subject = KINDS.includes(shown) ? title.replace(/^the/, 'The') : `\`${shown}\` of ${title}`;
  return {
    message: `${subject} has no effect: ${why}.`,
    place: { file, path: [...path, ...keys] },
    value: valueAt(data, keys),
  };
}

function byRules<T>(rules: Rule<T>[], subject: T, holder: Holder, situation: PushFacts): Notice[] {
  return rules.flatMap(({ field, weight, why, hint }) => {
    const keys = field.split('.');
    const reason = valueAt(holder.data, keys) !== undefined && why(subject, situation);
    const shown = field.replace(/^(container|kubernetes|openshift|attributes)\./, '');
    return reason ? { ...noticeAt(holder, keys, shown, reason), weight, hint } : [];
  });
}

function byAttributes(holder: Holder, owner: AttributeOwner, situation: PushFacts): Notice[] {
  const { attributes = {} } = holder.data as { attributes?: Attributes };
  return Object.entries(attributes).flatMap(([name, value]) =>
    judgeAttribute(name, value, owner, situation).map(({ why, path = [], weight, hint }) => ({
      ...noticeAt(holder, ['attributes', name, ...path], [name, ...path].join('.'), why),
      weight,
      hint,
    })),
  );
}

function inDevfile(situation: PushFacts): Notice[] {
  const { devfile } = situation.component;
  const holder = (title: string, data: object, ...path: string[]): Holder => ({ title, file: 'devfile', path, data });
  const components = (devfile.components ?? []).flatMap((component) => {
    const { name, container } = component;
    const whole = holder(`the component "${name}"`, component, 'components', name);
    const endpoints = (container?.endpoints ?? []).flatMap((endpoint) => {
      const part = holder(
        `the endpoint "${endpoint.name}"`,
        endpoint,
        'components',
        name,
        'container',
        'endpoints',
        endpoint.name,
      );
      return [
        ...byRules(ENDPOINT_RULES, endpoint, part, situation),
        ...byAttributes(part, { isEndpoint: true }, situation),
      ];
    });
    return [
      ...byRules(COMPONENT_RULES, component, whole, situation),
      ...byAttributes(whole, { component }, situation),
      ...endpoints,
    ];
  });
  return [
    ...byAttributes(holder('the devfile', devfile), { isDevfile: true }, situation),
    ...byAttributes(holder('`metadata`', devfile.metadata ?? {}, 'metadata'), {}, situation),
    ...components,
    ...(devfile.commands ?? []).flatMap((command) =>
      byAttributes(holder(`the command "${command.id}"`, command, 'commands', command.id), { command }, situation),
    ),
  ];
}

function inSettings(situation: PushFacts): Notice[] {
  const urls = declaredUrls(situation.component);
  return (situation.component.settings.Url ?? []).flatMap((settings, index) => {
    const holder: Holder = {
      title: `the URL "${settings.Name}"`,
      file: 'settings',
      path: ['Url', index],
      data: settings,
    };
    return byRules(URL_RULES, { settings, url: urls.find((url) => url.settings === settings) }, holder, situation);
  });
}

const debugs = ({ debug, debugCommand }: PushFlags): boolean => debug ?? debugCommand !== undefined;
const runsNothing = ({ noCommands }: PushFlags): string | undefined =>
  noCommands ? '--no-commands is given' : undefined;

const FLAG_RULES: [key: keyof PushFlags, shown: string, why: Rule<PushFlags>['why']][] = [
  [
    'name',
    'The name',
    ({ name }, { component }) =>
      name !== component.name &&
      `this folder's component is "${component.name}", until \`odo env set Name\` renames it`,
  ],
  ['initCommand', '--init-command', () => 'devfiles have no init commands. The `postStart` event takes their place'],
  ['buildCommand', '--build-command', runsNothing],
  ['runCommand', '--run-command', (flags) => debugs(flags) && 'the debug command runs in its place'],
  ['debugCommand', '--debug-command', (flags) => !debugs(flags) && 'debugging is off'],
];

function inFlags(situation: PushFacts): Notice[] {
  const { flags = {} } = situation;
  return FLAG_RULES.flatMap(([key, shown, why]) => {
    const reason = flags[key] !== undefined && why(flags, situation);
    return reason ? { weight: 'fault', message: `${shown} "${flags[key]}" has no effect: ${reason}.` } : [];
  });
}

export function findUnheeded(situation: PushFacts): Notice[] {
  return [...inFlags(situation), ...inDevfile(situation), ...inSettings(situation)];
}
