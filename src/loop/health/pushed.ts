import { isDebugEndpoint } from '../../base/names.js';
import { containersOf } from '../../devfile/query.js';
import type { ConnectedComponent } from '../../load/connect.js';
import type { ContainerRef } from '../../platform/platform.js';
import { inSubshell } from '../../remote/health.js';
import { type CommandPlan, isImageOnly } from '../command-plan.js';
import type { Containers } from '../containers.js';
import { projectPaths } from '../project-paths.js';
import type { WantedContainer } from './facts.js';
import { HealthObserver } from './observer.js';

/** A component that this process has pushed, and is connected to. */
export interface Pushed {
  target: ConnectedComponent;
  plan: CommandPlan;
  containers: Containers;
  /** Nothing was sent or run since the channels were opened, so a look that was taken then still holds. */
  isUnchanged?: boolean;
}

function wantedContainers({ target, plan, containers }: Pushed): WantedContainer[] {
  const present = containers.pods.flatMap((pod) => pod.containers.map(({ name }) => name));
  const runsOwnProgram = isImageOnly(plan);
  return containersOf(target.component.devfile)
    .filter(({ name }) => present.includes(name))
    .map(({ name, container }) => {
      const commands = [...new Set(plan.servers.filter(({ exec }) => exec.component === name).map(({ id }) => id))];
      const endpoints = (container.endpoints ?? []).map((endpoint) => ({
        name: endpoint.name,
        port: endpoint.targetPort,
        protocol: endpoint.protocol === 'udp' ? ('udp' as const) : ('tcp' as const),
        isDebug: isDebugEndpoint(endpoint),
        isExposed: endpoint.exposure !== 'none',
      }));
      const isExamined = runsOwnProgram ? endpoints.length > 0 : commands.length > 0 || name === plan.home;
      return { name, endpoints, commands, isExamined, runsOwnProgram };
    });
}

/** @param branch names the channels to use. A session has its own for this, so that no save queues behind a look. */
export function observerOf(pushed: Pushed, signal: AbortSignal, branch = ''): HealthObserver {
  const { target, containers } = pushed;
  const run = async ({ container }: ContainerRef, script: string): Promise<string[]> => {
    // A channel that is opened after the others were closed would stay open.
    signal.throwIfAborted();
    const request = inSubshell(script);
    const earlier = pushed.isUnchanged && (await containers.answerAhead(container, request));
    return earlier || (await (await containers.channel(container, branch)).run(request)).stdout;
  };
  const show = projectPaths(target, containers.pods);
  return new HealthObserver({
    platform: target.platform,
    containers: wantedContainers(pushed),
    signal,
    run,
    show,
    tolerant: isImageOnly(pushed.plan),
  });
}
