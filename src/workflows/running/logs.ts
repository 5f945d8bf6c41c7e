import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { findMembers, type Member, type MembersQuery, queryOf } from '../../load/members.js';
import { findListedComponent, hasFiles } from '../../load/named.js';
import { openToLook } from '../../load/reach.js';
import { type LogChoice, streamLogs } from '../../loop/logs.js';
import { chooseContainer } from '../../loop/running-containers.js';

export interface LogOptions extends ComponentQuery, Pick<LogChoice, 'follow' | 'dev' | 'deploy' | 'container'> {
  debug?: boolean;
  /** Negative for all lines, as in kubectl. */
  tail?: number;
}

/** The name is a component's, or a built-in service's: `db`, or `postgresql/db` as `odo service list` prints it. */
async function openNamed(context: Context, options: LogOptions): Promise<[ConnectedComponent, service?: string]> {
  const name = options.name?.replace(/^[^/]+\//, '');
  const component = await findListedComponent(context, { ...options, name: undefined, component: name });
  const platform = await openToLook(context, { component, project: options.project ?? component.project });
  return [{ component, platform }, hasFiles(component) ? undefined : name];
}

function tailLinesOf(tail: number | undefined): number | undefined {
  return tail !== undefined && tail >= 0 ? tail : undefined;
}

/** odo 2's `log`: the application's container. Following starts at its last line, and nothing to read is an error. */
export async function showLog(context: Context, options: LogOptions): Promise<void> {
  const [target, service] = await openNamed(context, options);
  const { follow, tail = follow ? 1 : undefined } = options;
  const container = hasFiles(target.component) ? chooseContainer(target.component, options) : options.container;
  await streamLogs(context, target, { dev: true, service, container, follow, tailLines: tailLinesOf(tail) });
}

/** odo 3's `logs`: every container. */
export async function showAllLogs(context: Context, options: LogOptions): Promise<void> {
  const [target, service] = await openNamed(context, options);
  const { dev, deploy, follow, tail } = options;
  await streamLogs(context, target, { dev, deploy, service, follow, tailLines: tailLinesOf(tail), mayBeAbsent: true });
}

/** `logs --all`: one component after the other, or all at once while following. */
export async function showMembersLogs(context: Context, options: LogOptions & MembersQuery): Promise<void> {
  const members = await findMembers(context, options);
  const stopper = new AbortController();
  const signal = AbortSignal.any([context.signal, stopper.signal]);
  const show = (member: Member): Promise<void> => showAllLogs({ ...member.context, signal }, queryOf(member, options));
  if (options.follow) await Promise.all(members.map(show)).finally(() => stopper.abort());
  else for (const member of members) await show(member);
}
