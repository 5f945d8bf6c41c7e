/** A service's user, limits and other settings of its container, and the keys that have no equivalent. */
import type { ServiceDraft } from './draft.js';
import type { UnreadKey } from './read/fields.js';
import { written } from './read/nodes.js';
import { toSeconds } from './read/units.js';
import { setVariablesOf } from './values.js';

/** The users of official images that Compose files often name. */
const KNOWN_USERS: Record<string, number> = { node: 1000, nobody: 65534 };

const AS_IN_A_POD: Record<string, RegExp> = {
  restart: /^(always|unless-stopped|on-failure.*)$/,
  'deploy.replicas': /^1$/,
  scale: /^1$/,
  'deploy.mode': /^replicated$/,
  network_mode: /^(bridge|default)$/,
};

const HINTS: [RegExp, string][] = [
  [/^network_mode$/, 'Each service has its own address. Reach the others by their names.'],
  [
    /^(privileged|cap_add|cap_drop|security_opt)$/,
    'Where the namespace allows it, set `securityContext` in `container-overrides`.',
  ],
  [/^(extra_hosts|dns.*|sysctls)$/, 'On a cluster, `pod-overrides` can set it.'],
  [/^(deploy\.replicas|scale)$/, 'A dev component has one pod.'],
  [/^volumes_from$/, 'Components share no volumes.'],
  [
    /^(platform|build\.(platforms|secrets|ssh|network|cache_from|additional_contexts))$/,
    "Add the option to `args` of the devfile's image, if it builds one.",
  ],
];

function toMemory(bytes: number): string {
  const power = [3, 2, 1].find((each) => bytes % 1024 ** each === 0);
  return power ? `${bytes / 1024 ** power}${' KMG'[power]}i` : String(bytes);
}

export function addResources(draft: ServiceDraft): void {
  for (const key of ['memoryLimit', 'memoryRequest', 'cpuLimit', 'cpuRequest'] as const) {
    const { value = 0, from } = draft.service.resources[key] ?? {};
    if (!from || value <= 0) continue;
    if (setVariablesOf(from).length > 0) {
      draft.leaveOut(from, `The limit ${written(from)}`, 'it comes from a variable', `Set \`${key}\` in the devfile.`);
    } else draft.container[key] = key.startsWith('cpu') ? String(value) : toMemory(value);
  }
}

function userOf(draft: ServiceDraft): { runAsUser: number; runAsGroup?: number } | undefined {
  const { user } = draft.service;
  if (!user?.value) return undefined;
  const ids = user.value
    .split(':')
    .map((id) => (Object.hasOwn(KNOWN_USERS, id) ? KNOWN_USERS[id]! : /^\d+$/.test(id) ? Number(id) : NaN));
  const [runAsUser = NaN, runAsGroup] = ids;
  const hint = 'If it matters, set `securityContext.runAsUser` in `container-overrides`.';
  if (setVariablesOf(user).length > 0) draft.leaveOut(user, '`user`', 'it comes from a variable', hint);
  else if (/^(root|0)(:|$)/.test(user.value))
    draft.leaveOut(user, '`user`', 'many namespaces refuse a pod that asks for root', hint);
  else if (ids.some(Number.isNaN)) draft.leaveOut(user, '`user`', 'a pod takes a number, not a name', hint);
  else return { runAsUser, runAsGroup };
  return undefined;
}

export function addSecurity(draft: ServiceDraft): void {
  const securityContext = { ...userOf(draft), ...(draft.service.readOnly && { readOnlyRootFilesystem: true }) };
  if (Object.keys(securityContext).length > 0) draft.extend('container-overrides', { securityContext });
}

function changesNothing({ key, node }: UnreadKey, { plan }: ServiceDraft): boolean {
  if (node.kind !== 'text')
    return (node.kind === 'list' ? node.items.length : node.kind === 'mapping' ? node.entries.size : 0) === 0;
  if (key === 'restart' && plan.isOneShot) return true;
  return node.value === 'false' || (Object.hasOwn(AS_IN_A_POD, key) && AS_IN_A_POD[key]!.test(node.value));
}

/** Carries `stop_grace_period` over, and warns of each other key that nothing has read. */
export function handleUnreadKeys(draft: ServiceDraft): void {
  for (const unread of draft.service.unread.filter((each) => !changesNothing(each, draft))) {
    const { key, node } = unread;
    if (key === 'stop_grace_period' && node.kind === 'text' && setVariablesOf(node).length === 0) {
      draft.extend('pod-overrides', { spec: { terminationGracePeriodSeconds: Math.ceil(toSeconds(node)) } });
    } else if (key === 'restart') draft.leaveOut(unread, '`restart`', 'a container that ends is always started again');
    else
      draft.leaveOut(
        unread,
        `\`${key}\``,
        'a devfile has no equivalent',
        HINTS.find(([pattern]) => pattern.test(key))?.[1],
      );
  }
}
