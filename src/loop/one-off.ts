import { IDLE } from '../convert/commands.js';
import type { Devfile } from '../devfile/model.js';
import { endpointsOf } from '../devfile/query.js';
import { lastingContainers } from '../render/pod-groups.js';
import { execsIn } from './actions.js';
import type { CommandPlan } from './command-plan.js';

const idles = (line: string): boolean => line.replace(/^exec /, '') === IDLE.join(' ');

/** Whether all of the component's work happens during a push, as a migration's does. Its containers then only wait. */
export function isOneOff(devfile: Devfile, { build, postStart, servers }: CommandPlan): boolean {
  const steps = execsIn([...postStart, ...build]);
  const hasWork = steps.length > 0 || (devfile.events?.preStart?.length ?? 0) > 0;
  if (!hasWork || endpointsOf(devfile).length > 0 || !servers.every(({ exec }) => idles(exec.commandLine)))
    return false;
  return lastingContainers(devfile).every(({ name, container: { command = [], args = [] } }) => {
    const line = [...command, ...args].join(' ');
    return line ? idles(line) : [...steps, ...servers].some(({ exec }) => exec.component === name);
  });
}
