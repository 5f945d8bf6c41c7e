import type { Findings } from '../findings.js';
import type { Devfile, DevfileCommand, DevfileComponent, EventName } from '../model.js';
import { positionOf } from '../places.js';
import { groupOf } from '../query.js';
import { checkUnique, choicesHint, isMalformed } from './names.js';

const MAX_COMPOSITE_DEPTH = 100;
const MAX_COMPOSITE_STEPS = 10_000;
const EVENT_KINDS = { preStart: 'apply', postStart: 'exec', preStop: 'exec', postStop: 'apply' } as const;

type Commands = Map<string, DevfileCommand>;

function checkTarget({ exec, apply }: DevfileCommand, components: DevfileComponent[], findings: Findings): void {
  const command = exec ?? apply;
  if (!command || isMalformed(findings, 'components', command.component)) return;
  const suitable = components.filter((each) => (exec ? each.container : !each.volume)).map(({ name }) => name);
  if (suitable.includes(command.component)) return;
  const message = components.some(({ name }) => name === command.component)
    ? `Component "${command.component}" ${exec ? 'is not a container' : 'is a volume, which cannot be applied'}.`
    : `There is no component "${command.component}".`;
  const hint = choicesHint(command.component, suitable, exec ? 'container' : 'component');
  findings.error(positionOf(command, 'component'), message, hint);
}

function checkReference(id: string, owner: object, key: string, commands: Commands, findings: Findings): void {
  if (commands.has(id)) return;
  const hint = choicesHint(id, [...commands.keys()], 'command');
  findings.error(positionOf(owner, key, id), `There is no command "${id}".`, hint);
}

function checkComposites(commands: Commands, findings: Findings): void {
  const steps = new Map<string, number>();
  const countSteps = (id: string, chain: string[]): number => {
    const composite = commands.get(id)?.composite;
    if (!composite || steps.has(id)) return steps.get(id) ?? 1;
    let count = 0;
    for (const member of composite.commands ?? []) {
      checkReference(member, composite, 'commands', commands, findings);
      if (chain.includes(member)) {
        const cycle = [...chain.slice(chain.indexOf(member)), member].join(' -> ');
        const message = `The composite command "${member}" contains itself: ${cycle}.`;
        findings.error(positionOf(composite, 'commands', member), message, `Remove "${member}" from this list.`);
      } else {
        count += chain.length < MAX_COMPOSITE_DEPTH ? countSteps(member, [...chain, member]) : Infinity;
      }
    }
    if (count > MAX_COMPOSITE_STEPS) {
      const message = `A composite command can nest at most ${MAX_COMPOSITE_DEPTH} levels deep and run at most ${MAX_COMPOSITE_STEPS} commands.`;
      findings.error(positionOf(composite), message, `Simplify "${id}".`);
      count = 0;
    }
    steps.set(id, count);
    return count;
  };
  for (const id of commands.keys()) countSteps(id, [id]);
}

function checkDefaults(commands: DevfileCommand[], findings: Findings): void {
  for (const kind of new Set(commands.flatMap((command) => groupOf(command)?.kind ?? []))) {
    const members = commands.filter((command) => groupOf(command)?.kind === kind);
    const defaults = members.filter((command) => groupOf(command)?.isDefault);
    if (members.length < 2 || defaults.length === 1) continue;
    if (members.some(({ id }) => isMalformed(findings, 'commands', id))) continue;
    const culprits = defaults.length > 0 ? defaults : members;
    const fault = defaults.length > 0 ? 'several defaults' : 'several commands and no default';
    const message = `The ${kind} group has ${fault}: ${culprits.map(({ id }) => id).join(', ')}.`;
    findings.error(positionOf(groupOf(culprits.at(-1)!)!), message, 'Give exactly one of them `isDefault: true`.');
  }
}

function checkEvents({ events = {} }: Devfile, commands: Commands, findings: Findings): void {
  for (const [event, ids] of Object.entries(events)) {
    const kind = EVENT_KINDS[event as EventName];
    const isUnsuitable = (id: string): boolean =>
      commands.has(id) && !commands.get(id)![kind] && !isMalformed(findings, 'commands', id);
    for (const id of ids) {
      checkReference(id, events, event, commands, findings);
      const composite = commands.get(id)?.composite;
      const unsuitable = (composite ? (composite.commands ?? []) : [id]).find(isUnsuitable);
      if (unsuitable === undefined) continue;
      const message = `\`${event}\` takes \`${kind}\` commands, and "${unsuitable}" is not one.`;
      const hint = `Name an \`${kind}\` command, or a composite whose own members are all \`${kind}\` commands.`;
      findings.error(positionOf(events, event, id), message, hint);
    }
  }
}

export function checkCommands(devfile: Devfile, findings: Findings): void {
  const { commands = [], components = [] } = devfile;
  const wellFormed = commands.filter(({ id }) => !isMalformed(findings, 'commands', id));
  const byId = new Map(commands.map((command) => [command.id, command]));
  checkUnique(wellFormed, 'id', 'command', findings);
  for (const command of wellFormed) checkTarget(command, components, findings);
  checkComposites(byId, findings);
  checkDefaults(commands, findings);
  checkEvents(devfile, byId, findings);
}
