/** Shapes a component's part of the overview. */
import { UserError } from '../base/errors.js';
import type { ForwardedPort } from '../base/events.js';
import type { Component } from '../component/component.js';
import { dependenciesOf } from '../devfile/depends-on.js';
import { groupOf, selectCommand } from '../devfile/query.js';
import { neededServices, type NeededService } from '../inspect/needed-services.js';
import type { CommandPlan } from '../loop/command-plan.js';
import { lastingContainers } from '../render/pod-groups.js';
import { linkedComponentNames } from '../services/links/links.js';
import { canDebug } from '../workflows/control.js';
import type { Command, ComponentOverview, Endpoint, Need, Service } from './contract.js';
import { componentOf, type Entry, type Roster } from './roster.js';
import type { Surroundings } from './surroundings.js';
import { healthOf, problemsOf, verdictOf } from './verdict.js';

interface Relations {
  linked: string[];
  services: NeededService[];
}

/** Reading them parses the devfile's manifests, so it is done once for each version of a component. */
const relations = new WeakMap<Component, Relations>();

function relationsOf(component: Component): Relations {
  try {
    const found = relations.get(component) ?? {
      linked: linkedComponentNames(component),
      services: neededServices(component),
    };
    relations.set(component, found);
    return found;
  } catch (error) {
    // The push reports a link that cannot be read.
    if (error instanceof UserError) return { linked: [], services: [] };
    throw error;
  }
}

function needsOf(entry: Entry, { entries }: Roster): Need[] {
  const component = componentOf(entry);
  const { linked, services } = relationsOf(component);
  const inSession = (name: string): string | undefined =>
    entries.find((other) => componentOf(other).name === name && componentOf(other).app === component.app)?.name;
  const components = [...new Set([...linked, ...dependenciesOf(component.devfile)])];
  return [
    ...components.map((name): Need => ({
      kind: 'component',
      name: inSession(name) ?? name,
      isLinked: linked.includes(name),
    })),
    ...services.map(({ name, isLinked }): Need => ({ kind: 'service', name, isLinked })),
  ];
}

function starterOf({ id, group, isDefault }: Command, plan: CommandPlan | undefined): Command['startedBy'] {
  if (!plan) return undefined;
  if (plan.runCommand?.id === id || plan.servers.some((server) => server.id === id)) return { kind: 'restart' };
  const isOtherMode = isDefault && (group === 'run' || group === 'debug') && group !== plan.mode;
  return isOtherMode ? { kind: 'debug', enabled: group === 'debug' } : undefined;
}

function commandsOf({ devfile }: Component, plan: CommandPlan | undefined): Command[] {
  return (devfile.commands ?? []).flatMap((command) => {
    const body = command.exec ?? command.composite ?? command.apply;
    const group = groupOf(command)?.kind;
    const isDefault = group !== undefined && selectCommand(devfile, group) === command;
    const shown = { id: command.id, label: body?.label, group, isDefault };
    return body ? [{ ...shown, startedBy: starterOf(shown, plan) }] : [];
  });
}

function endpointOf({ endpoint, isDebug, localAddress, localPort, url }: ForwardedPort): Endpoint {
  const host =
    /^\w+:\/\/(.+?):\d+(\/|$)/.exec(url)?.[1] ?? (localAddress.includes(':') ? `[${localAddress}]` : localAddress);
  return {
    name: endpoint,
    kind: isDebug ? 'debug' : 'forward',
    address: `${host}:${localPort}`,
    url: /^https?:\/\//.test(url) ? url : undefined,
  };
}

function servicesOf(entry: Entry, { services }: Surroundings): Service[] {
  const unread = relationsOf(componentOf(entry)).services.map(({ name, type }): Service => ({
    name,
    type,
    condition: 'idle',
    status: 'Unknown',
  }));
  // The first push is still making them.
  const isEarly = entry.phase === 'starting' && entry.history.isPushing;
  const shown = (service: Service): Service =>
    isEarly && service.condition === 'broken' ? { ...service, condition: 'busy', status: 'Starting' } : service;
  return services?.map(shown) ?? unread;
}

function componentOverview(entry: Entry, roster: Roster, surroundings: Surroundings): ComponentOverview {
  const { name, phase, session, history } = entry;
  const component = componentOf(entry);
  const problems = problemsOf(entry);
  const isNeededBy = (other: Entry): boolean =>
    needsOf(other, roster).some((need) => need.kind === 'component' && need.name === name);
  const isDebugging = session?.plan?.mode === 'debug';
  return {
    name,
    folder: component.folder,
    place: session?.target.platform.place,
    phase,
    ...verdictOf(entry, problems),
    health: healthOf(entry),
    problems,
    endpoints: [...(session?.ports.map(endpointOf) ?? []), ...(surroundings.urls ?? [])],
    containers: lastingContainers(component.devfile).map((container) => container.name),
    restarts: history.restarts.total,
    services: servicesOf(entry, surroundings),
    needs: needsOf(entry, roster),
    neededBy: roster.entries.filter(isNeededBy).map((other) => other.name),
    commands: commandsOf(component, session?.plan),
    debug: isDebugging ? 'on' : canDebug(component, session?.options) ? 'off' : 'unavailable',
    paused: session?.isPaused ?? false,
    saves: history.saves,
  };
}

/** The broken ones come first. Other conditions do not count, so that a save moves nothing. */
export function componentOverviews(
  roster: Roster,
  surroundingsOf: (entry: Entry) => Surroundings = () => ({}),
): ComponentOverview[] {
  const rank = ({ condition }: ComponentOverview): number => (condition === 'broken' ? 0 : 1);
  return roster.entries
    .map((entry) => componentOverview(entry, roster, surroundingsOf(entry)))
    .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name));
}
