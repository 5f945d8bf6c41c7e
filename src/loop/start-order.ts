/** Starts several components at once, each after those that it needs. */
import type { Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import { dependenciesOf } from '../devfile/depends-on.js';
import { namedPlatform } from '../load/connect.js';
import type { Member } from '../load/members.js';
import { linkedComponentNames } from '../services/links/links.js';
import { requirePushConsent } from './push-consent.js';

export interface Start {
  member: Member;
  /** The names of the members that wait for it. */
  neededBy: string[];
  /** Fires when any member has failed. */
  failure: AbortSignal;
}

function needs(component: Component, other: Component): boolean {
  if (component.app === other.app && dependenciesOf(component.devfile).includes(other.name)) return true;
  return linkedComponentNames(component).includes(other.name);
}

/** What each member waits for. Of a cycle, the last step does not count. */
function orderOf(members: Member[]): Map<Member, Member[]> {
  const order = new Map(members.map((member): [Member, Member[]] => [member, []]));
  const reaches = (from: Member, to: Member): boolean =>
    from === to || order.get(from)!.some((next) => reaches(next, to));
  for (const [member, before] of order) {
    for (const other of members) {
      if (needs(member.component, other.component) && !reaches(other, member)) before.push(other);
    }
  }
  return order;
}

/**
 * Runs `work` for each member when that of the members that it needs has ended. Fails if any does.
 * @param begin runs first, once the user has been asked all that is to be asked
 */
export async function inStartOrder(
  context: Context,
  members: Member[],
  work: (start: Start) => Promise<void>,
  begin?: (order: ReadonlyMap<Member, Member[]>) => Promise<void>,
): Promise<void> {
  // The members cannot prompt. Without a terminal, each that lacks consent fails by itself.
  for (const { component } of context.prompter ? members : []) {
    await requirePushConsent(context, component, namedPlatform(context, component));
  }
  const order = orderOf(members);
  await begin?.(order);
  const failure = new AbortController();
  const nameOf = ({ component }: Member): string => component.name;
  const outcomes = new Map<Member, Promise<boolean>>();
  const failedAmong = async (some: Member[]): Promise<string[]> => {
    const succeeded = await Promise.all(some.map(outcomeOf));
    return some.filter((_, position) => !succeeded[position]).map(nameOf);
  };
  const attempt = async (member: Member): Promise<boolean> => {
    try {
      const [failed] = await failedAmong(order.get(member)!);
      if (failed) throw new UserError(`Skipped, because it needs "${failed}", which has failed.`);
      const neededBy = members.filter((other) => order.get(other)!.includes(member)).map(nameOf);
      await work({ member, neededBy, failure: failure.signal });
      return true;
    } catch (error) {
      member.context.signal.throwIfAborted();
      member.context.emit({ type: 'failure', error });
      failure.abort();
      return false;
    }
  };
  const outcomeOf = (member: Member): Promise<boolean> => {
    const outcome = outcomes.get(member) ?? attempt(member);
    outcomes.set(member, outcome);
    return outcome;
  };
  await Promise.allSettled(members.map(outcomeOf));
  const failed = await failedAmong(members);
  if (failed.length > 0)
    throw new UserError(`${failed.length} of ${members.length} components failed: ${failed.join(', ')}.`);
}
