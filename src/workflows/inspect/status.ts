import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { ConnectionError } from '../../base/errors.js';
import type { ComponentHealth } from '../../base/health.js';
import { sameHealth } from '../../loop/health/decide.js';
import { warn, type Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { findMembers, type MembersQuery, queryOf } from '../../load/members.js';
import { openToLook } from '../../load/reach.js';
import { findSubject, noSuchComponent } from '../../load/subject.js';
import { type ComponentStatus, currentStatus, type UrlStatus } from '../../inspect/status.js';

/** Programs and URLs have no events to wait for, so a followed status looks this often. */
const LOOK_INTERVAL_MS = 2000;

/** By the keys of odo's event stream. */
export type StatusChange =
  | { key: 'kubernetesPodStatus'; payload: Pick<ComponentStatus, 'pods'> }
  | { key: 'supervisordStatus'; payload: Pick<ComponentStatus, 'programStatus'> }
  | { key: 'urlReachable'; payload: UrlStatus }
  | { key: 'health'; payload: ComponentHealth };

export type NamedStatus = ComponentStatus & { name: string; namespace: string };

export async function readStatus(context: Context, query: ComponentQuery, name?: string): Promise<NamedStatus> {
  const subject = await findSubject(context, query, name);
  const platform = await openToLook(context, subject.where);
  const status = await currentStatus(context, subject, platform);
  if (!subject.local && status.state !== 'Pushed') throw noSuchComponent(subject.identity, platform.namespace);
  return { ...status, name: subject.identity.name, namespace: platform.namespace };
}

export function changesOf(now: ComponentStatus, before?: ComponentStatus): StatusChange[] {
  const { pods, programStatus, urls, health } = now;
  const changes: StatusChange[] = [];
  if (!isDeepStrictEqual(pods, before?.pods)) changes.push({ key: 'kubernetesPodStatus', payload: { pods } });
  if (!isDeepStrictEqual(programStatus, before?.programStatus ?? [])) {
    changes.push({ key: 'supervisordStatus', payload: { programStatus } });
  }
  for (const url of urls) {
    if (!before?.urls.some((old) => isDeepStrictEqual(old, url))) changes.push({ key: 'urlReachable', payload: url });
  }
  if (health && !sameHealth(health, before?.health)) changes.push({ key: 'health', payload: health });
  return changes;
}

/** The status, then each change to it, until the signal fires. It keeps trying while the platform is unreachable. */
export async function* followStatus(
  context: Context,
  query: ComponentQuery,
  name?: string,
): AsyncGenerator<StatusChange> {
  const subject = await findSubject(context, query, name);
  const platform = await openToLook(context, subject.where);
  let last: ComponentStatus | undefined;
  let isUnreachable = false;
  for (;;) {
    try {
      const now = await currentStatus(context, subject, platform);
      context.signal.throwIfAborted();
      yield* changesOf(now, last);
      [last, isUnreachable] = [now, false];
    } catch (error) {
      if (!(error instanceof ConnectionError) || !last) throw error;
      if (!isUnreachable) warn(context, `${error.message} Trying again.`);
      isUnreachable = true;
    }
    await delay(LOOK_INTERVAL_MS, undefined, { signal: context.signal });
  }
}

/** `status --all`. */
export async function readStatuses(context: Context, query: MembersQuery): Promise<NamedStatus[]> {
  const members = await findMembers(context, query);
  return Promise.all(members.map((member) => readStatus(member.context, queryOf(member, query))));
}

/** `status --all --follow`. */
export async function followStatuses(
  context: Context,
  query: MembersQuery,
  report: (change: StatusChange, component: string) => void,
): Promise<void> {
  const stopper = new AbortController();
  const signal = AbortSignal.any([context.signal, stopper.signal]);
  const following = (await findMembers(context, query)).map(async (member) => {
    const changes = followStatus({ ...member.context, signal }, queryOf(member, query));
    for await (const change of changes) report(change, member.component.name);
  });
  await Promise.all(following).finally(() => stopper.abort());
}
