import { ConnectionError, messageOf } from '../base/errors.js';
import type { ComponentHealth } from '../base/health.js';
import { eachLine } from '../base/lines.js';
import { isDebugEndpoint } from '../base/names.js';
import { withTimeLimit } from '../base/time-limit.js';
import type { Component } from '../component/component.js';
import type { Deployment } from '../kube/kinds.js';
import { hasLabels, TYPES, type KubeObject } from '../kube/object.js';
import type { WantedContainer } from '../loop/health/facts.js';
import { HealthObserver } from '../loop/health/observer.js';
import { projectPaths } from '../loop/project-paths.js';
import { devPods } from '../objects/pods.js';
import type { ContainerRef, Platform, PodState } from '../platform/platform.js';
import { isSupervised } from '../remote/supervisor.js';
import { componentSelector, labelOf, LABELS, modeOf, type ComponentIdentity } from '../render/labels.js';
import { ofType } from '../render/names.js';
import { endpointsOf } from '../devfile/query.js';
import { componentNameOf } from './component-facts.js';
import { isPushedComponent } from './deployments.js';

const AT_ONCE = 8;
const COMPONENT_LIMIT_MS = 10_000;
const LIST_LIMIT_MS = 20_000;
const NO_ANSWER = 'The container did not answer in time.';

/** What the pushed pods should have. The folder's devfile, if there is one, adds which endpoints are exposed. */
function wantedContainers(workloads: Deployment[], local: Component | undefined): WantedContainer[] {
  const declared = local ? endpointsOf(local.devfile) : [];
  const specs = workloads.flatMap(({ spec }) => spec?.template.spec.containers ?? []);
  const hasSupervisor = specs.some(isSupervised);
  return specs.map((spec) => {
    const endpoints = (spec.ports ?? []).map(({ name = '', containerPort: port, protocol }) => ({
      name,
      port,
      protocol: protocol === 'UDP' ? ('udp' as const) : ('tcp' as const),
      isDebug: isDebugEndpoint({ name }),
      isExposed: declared.find(({ targetPort }) => targetPort === port)?.exposure !== 'none',
    }));
    const isExamined = hasSupervisor ? isSupervised(spec) : endpoints.length > 0;
    return { name: spec.name, endpoints, isExamined, runsOwnProgram: !hasSupervisor };
  });
}

async function runScript(
  platform: Platform,
  target: ContainerRef,
  script: string,
  signal: AbortSignal,
): Promise<string[]> {
  const stream = await platform.exec(target, ['sh', '-c', script], { signal });
  const lines: string[] = [];
  const errors: string[] = [];
  const read = [
    eachLine(stream.stdout, (line) => lines.push(line)),
    eachLine(stream.stderr, (line) => errors.push(line)),
  ];
  try {
    const [status] = await Promise.all([stream.exited, ...read]);
    if (lines.at(-1) !== 'end') throw new ConnectionError(errors.at(-1) ?? `its shell ended with status ${status}.`);
    return lines;
  } finally {
    stream.close();
  }
}

async function observe(
  platform: Platform,
  identity: ComponentIdentity,
  workloads: Deployment[],
  { local, signal }: { local?: Component; signal: AbortSignal },
): Promise<ComponentHealth> {
  signal.throwIfAborted();
  const pods = (await devPods(platform, identity)).filter(({ ended }) => !ended);
  const stateOf = (name: string): PodState['containers'][number] | undefined =>
    pods.flatMap(({ containers }) => containers).find((container) => container.name === name);
  // `local` leaves out the containers that need an image.
  const mayLeaveOut = !platform.can.runImages && pods.some(({ containers }) => containers.length > 0);
  const containers = wantedContainers(workloads, local).filter(({ name }) => !mayLeaveOut || stateOf(name));
  const stopped = containers.find(({ name }) => !stateOf(name)?.running);
  const stuck = workloads.find(({ spec }) => spec?.template.spec.containers.some(({ name }) => name === stopped?.name));
  const obstacle =
    stuck && (await (await import('../platform/kubernetes/explain.js')).explainWorkload(platform, stuck));
  const observer = new HealthObserver({
    platform,
    containers,
    signal,
    tolerant: true,
    run: (target, script) => runScript(platform, target, script, signal),
    show: local && projectPaths({ component: local, platform }, pods),
  });
  return (await observer.look(pods, obstacle)).health;
}

interface HealthQuery {
  /** The folder's component. It is used if it is the one that is read. */
  local?: Component;
  signal?: AbortSignal;
}

/**
 * The health of the component that a Deployment stands for. It never fails and takes a bounded time: what cannot be
 * seen is `unknown`.
 * @param objects hold the Deployments of its dedicated pods
 */
async function readHealth(
  platform: Platform,
  main: Deployment,
  objects: KubeObject[],
  { local, signal: outer }: HealthQuery = {},
): Promise<ComponentHealth> {
  const identity = { name: componentNameOf(main), app: labelOf(main, LABELS.partOf) ?? '' };
  const dedicated = ofType<Deployment>(objects, TYPES.deployment).filter(
    (it) => hasLabels(it, componentSelector(identity)) && modeOf(it) === 'Dev' && labelOf(it, LABELS.dedicatedPod),
  );
  const isLocal = local?.name === identity.name && local.app === identity.app;
  const signal = withTimeLimit(outer, COMPONENT_LIMIT_MS);
  const unknown = (reason: string): ComponentHealth => ({ status: 'unknown', reason, commands: [] });
  return new Promise((resolve) => {
    signal.addEventListener('abort', () => resolve(unknown(NO_ANSWER)));
    observe(platform, identity, [main, ...dedicated], { local: isLocal ? local : undefined, signal }).then(
      resolve,
      (error) => resolve(unknown(signal.aborted ? NO_ANSWER : messageOf(error))),
    );
  });
}

/** The health of the pushed component among these objects of one component, if there is one. */
export async function healthAmong(
  platform: Platform,
  objects: KubeObject[],
  query: HealthQuery,
): Promise<ComponentHealth | undefined> {
  const main = ofType<Deployment>(objects, TYPES.deployment).find(isPushedComponent);
  return main && readHealth(platform, main, objects, query);
}

/** Reads the health of many components for one listing: each once, a few at a time, and within one limit for all. */
export class HealthSurvey {
  private readonly answers = new Map<string, Promise<ComponentHealth>>();
  private readonly waiting: (() => void)[] = [];
  private running = 0;
  private signal?: AbortSignal;

  constructor(private readonly query: HealthQuery = {}) {}

  of(platform: Platform, main: Deployment, objects: KubeObject[]): Promise<ComponentHealth> {
    const key = `${platform.name} ${platform.namespace} ${main.metadata.name}`;
    const answer = this.answers.get(key) ?? this.read(platform, main, objects);
    this.answers.set(key, answer);
    return answer;
  }

  private async read(platform: Platform, main: Deployment, objects: KubeObject[]): Promise<ComponentHealth> {
    const { local, signal: outer } = this.query;
    this.signal ??= withTimeLimit(outer, LIST_LIMIT_MS);
    if (this.running < AT_ONCE) this.running++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    const health = await readHealth(platform, main, objects, { local, signal: this.signal });
    const next = this.waiting.shift();
    if (next) next();
    else this.running--;
    return health;
  }
}
