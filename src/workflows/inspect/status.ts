import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { ODO_API_VERSION } from '../../base/api-version.js';
import { ConnectionError, UserError } from '../../base/errors.js';
import { TYPES } from '../../kube/object.js';
import type { Platform, PodState } from '../../platform/platform.js';
import { devPods } from '../../objects/pods.js';
import { listDevObjects, mainDeployment } from '../../objects/read.js';
import { warn, type Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { programStatus } from '../../loop/files/inspect.js';
import { listUrls, urlAddress } from '../../objects/urls.js';
import { type ComponentState } from './documents.js';
import { answers } from './probe.js';
import { openToLook } from '../../load/reach.js';
import { findSubject, noSuchComponent, type Subject } from '../../load/subject.js';

/** Programs and URLs have no events to wait for, so a followed status looks this often. */
const LOOK_INTERVAL_MS = 2000;

interface PodStatus {
  name: string;
  uid: string;
  phase: string;
  labels: Record<string, string>;
  startTime?: string;
  containers: { name: string; ready: boolean; restartCount: number; state: object; lastState: object }[];
  initContainers: never[];
}

interface UrlStatus {
  name: string;
  url: string;
  port?: number;
  secure: boolean;
  kind?: string;
  reachable: boolean;
}

export interface ComponentStatus {
  state: ComponentState;
  pods: PodStatus[];
  programStatus: { program: string; status: string }[];
  urls: UrlStatus[];
}

/** By the keys of odo's event stream. */
export type StatusChange =
  | { key: 'kubernetesPodStatus'; payload: Pick<ComponentStatus, 'pods'> }
  | { key: 'supervisordStatus'; payload: Pick<ComponentStatus, 'programStatus'> }
  | { key: 'urlReachable'; payload: UrlStatus };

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
  const pushed = (await listUrls(local ?? identity, platform)).filter(({ status }) => status.state !== 'Not Pushed');
  return Promise.all(
    pushed.map(async (item) => {
      const { port, secure, kind } = item.spec;
      const url = urlAddress(item) ?? '';
      return { name: item.metadata.name, url, port, secure, kind, reachable: await answers(url, context.signal) };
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
    // The pod may go between the two questions; its own status tells that.
    if (error instanceof UserError) return [];
    throw error;
  }
}

async function look(context: Context, subject: Subject, platform: Platform): Promise<ComponentStatus> {
  const [deployments, pods, urls] = await Promise.all([
    listDevObjects(platform, subject.identity, [TYPES.deployment]),
    devPods(platform, subject.identity),
    urlStatuses(context, subject, platform),
  ]);
  const state = mainDeployment(deployments, subject.identity) ? 'Pushed' : 'Not Pushed';
  return { state, pods: pods.map(podStatus), programStatus: await programsOf(subject, platform, pods), urls };
}

export async function readStatus(
  context: Context,
  query: ComponentQuery,
  name?: string,
): Promise<{
  kind: string;
  apiVersion: string;
  metadata: { name: string; namespace: string };
  status: ComponentStatus;
}> {
  const subject = await findSubject(context, query, name);
  const platform = await openToLook(context, subject.where);
  const status = await look(context, subject, platform);
  if (!subject.local && status.state !== 'Pushed') throw noSuchComponent(subject.identity, platform.namespace);
  const metadata = { name: subject.identity.name, namespace: platform.namespace };
  return { kind: 'ComponentStatus', apiVersion: ODO_API_VERSION, metadata, status };
}

export function changesOf(now: ComponentStatus, before?: ComponentStatus): StatusChange[] {
  const { pods, programStatus, urls } = now;
  const changes: StatusChange[] = [];
  if (!isDeepStrictEqual(pods, before?.pods)) changes.push({ key: 'kubernetesPodStatus', payload: { pods } });
  if (!isDeepStrictEqual(programStatus, before?.programStatus ?? [])) {
    changes.push({ key: 'supervisordStatus', payload: { programStatus } });
  }
  for (const url of urls) {
    if (!before?.urls.some((old) => isDeepStrictEqual(old, url))) changes.push({ key: 'urlReachable', payload: url });
  }
  return changes;
}

/** The status, then each change to it, until the signal fires. It outlasts a platform that is away for a while. */
export async function* followStatus(
  context: Context,
  query: ComponentQuery,
  name?: string,
): AsyncGenerator<StatusChange> {
  const subject = await findSubject(context, query, name);
  const platform = await openToLook(context, subject.where);
  let last: ComponentStatus | undefined;
  let isAway = false;
  for (;;) {
    try {
      const now = await look(context, subject, platform);
      context.signal.throwIfAborted();
      yield* changesOf(now, last);
      [last, isAway] = [now, false];
    } catch (error) {
      if (!(error instanceof ConnectionError) || !last) throw error;
      if (!isAway) warn(context, `${error.message} Trying again.`);
      isAway = true;
    }
    await delay(LOOK_INTERVAL_MS, undefined, { signal: context.signal });
  }
}
