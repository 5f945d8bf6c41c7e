import { UserError } from '../base/errors.js';
import type { ComponentHealth } from '../base/health.js';
import { TYPES } from '../kube/object.js';
import type { Platform, PodState } from '../platform/platform.js';
import { devPods } from '../objects/pods.js';
import { listDevObjects, mainDeployment } from '../objects/read.js';
import type { Context } from '../base/context.js';
import { programStatus } from '../loop/files/inspect.js';
import { listUrls, urlAddress } from '../objects/urls.js';
import type { ComponentState } from './component-facts.js';
import { healthAmong } from './health.js';
import { type Replaced, replacedAmong } from './replaced.js';
import { answersHttp } from './probe.js';
import type { Subject } from '../load/subject.js';

interface PodStatus {
  name: string;
  uid: string;
  phase: string;
  labels: Record<string, string>;
  startTime?: string;
  containers: { name: string; ready: boolean; restartCount: number; state: object; lastState: object }[];
  initContainers: never[];
}

export interface UrlStatus {
  name: string;
  url: string;
  port?: number;
  secure: boolean;
  kind?: string;
  reachable: boolean;
}

export interface ComponentStatus {
  state: ComponentState;
  health?: ComponentHealth;
  replaces?: Replaced;
  pods: PodStatus[];
  programStatus: { program: string; status: string }[];
  urls: UrlStatus[];
}

function podStatus({ containers, ...pod }: PodState): PodStatus {
  const statuses = containers.map(({ name, running, restarts, lastExit }) => ({
    name,
    ready: running,
    restartCount: restarts,
    state: running ? { running: {} } : { waiting: {} },
    lastState: lastExit ? { terminated: { reason: lastExit.reason, exitCode: lastExit.code } } : {},
  }));
  const { name, uid, phase, labels, startTime } = pod;
  return { name, uid, phase, labels, startTime, containers: statuses, initContainers: [] };
}

async function urlStatuses(context: Context, { identity, local }: Subject, platform: Platform): Promise<UrlStatus[]> {
  const pushed = (await listUrls(local ?? identity, platform)).filter(({ state }) => state !== 'Not Pushed');
  return Promise.all(
    pushed.map(async (item) => {
      const { port, secure, kind } = item.spec;
      const url = urlAddress(item) ?? '';
      return { name: item.name, url, port, secure, kind, reachable: await answersHttp(url, context.signal) };
    }),
  );
}

async function programsOf(
  { local }: Subject,
  platform: Platform,
  pods: PodState[],
): Promise<ComponentStatus['programStatus']> {
  if (!local || !pods[0]?.containers.some(({ running }) => running)) return [];
  try {
    return await programStatus({ component: local, platform });
  } catch (error) {
    // The pod may disappear between the two requests. Its own status reports that.
    if (error instanceof UserError) return [];
    throw error;
  }
}

export async function currentStatus(context: Context, subject: Subject, platform: Platform): Promise<ComponentStatus> {
  const [deployments, pods, urls] = await Promise.all([
    listDevObjects(platform, subject.identity, [TYPES.deployment]),
    devPods(platform, subject.identity),
    urlStatuses(context, subject, platform),
  ]);
  const state = mainDeployment(deployments, subject.identity) ? 'Pushed' : 'Not Pushed';
  const [programStatus, health, replaces] = await Promise.all([
    programsOf(subject, platform, pods),
    healthAmong(platform, deployments, { local: subject.local, signal: context.signal }),
    replacedAmong(platform, subject.identity, deployments),
  ]);
  return { state, health, replaces, pods: pods.map(podStatus), programStatus, urls };
}
