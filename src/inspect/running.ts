import { unlessEmpty } from '../base/data.js';
import type { ComponentHealth } from '../base/health.js';
import type { Deployment } from '../kube/kinds.js';
import { TYPES, type KubeObject, type Labels } from '../kube/object.js';
import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import { isManagedByOdo, labelOf, LABELS, modeOf, PROJECT_TYPE_ANNOTATION } from '../render/labels.js';
import { ofType } from '../render/names.js';
import { projectTypeOf } from '../render/workload.js';
import { listVisible } from '../objects/read.js';
import { typeOfObject } from './component-facts.js';
import { isBuiltInService, isPushedComponent } from './deployments.js';
import type { HealthSurvey } from './health.js';

export interface Modes {
  dev: boolean;
  deploy: boolean;
}

export interface ComponentSummary {
  name: string;
  managedBy: string;
  managedByVersion: string;
  runningIn: Modes;
  projectType: string;
  platform?: string;
  /** Of a pushed component. */
  health?: ComponentHealth;
}

export interface ComponentSummaries {
  componentInDevfile?: string;
  components?: ComponentSummary[];
}

/** Claims and Secrets are left out, because they outlive a component that has stopped. */
const RUNNING_TYPES = [
  TYPES.deployment,
  TYPES.statefulSet,
  { apiVersion: 'apps/v1', kind: 'DaemonSet' },
  { apiVersion: 'batch/v1', kind: 'CronJob' },
  TYPES.service,
  TYPES.ingress,
  TYPES.route,
];

/** The objects by which a component is seen to be running. */
export async function runningObjects(platform: Platform, labels: Labels = {}): Promise<KubeObject[]> {
  const lists = await Promise.all(RUNNING_TYPES.map((type) => listVisible(platform, type, labels)));
  return lists
    .flat()
    .filter((it) => labelOf(it, LABELS.instance) && !it.metadata.deletionTimestamp && !isBuiltInService(it));
}

export function modesOf(objects: KubeObject[]): Modes {
  const modes = objects.filter(isManagedByOdo).map(modeOf);
  return { dev: modes.includes('Dev'), deploy: modes.includes('Deploy') };
}

/** Only odo puts the type in the label `app.kubernetes.io/name`. Other tools put the application's name there. */
export function projectTypeOfObjects(objects: KubeObject[]): string {
  const typed = objects.filter(
    (object) => isManagedByOdo(object) || object.metadata.annotations?.[PROJECT_TYPE_ANNOTATION],
  );
  return typed.map(typeOfObject).find((type) => type !== 'Unknown') ?? 'Unknown';
}

function summarise(name: string, objects: KubeObject[], platform?: Platform): ComponentSummary {
  const first = (label: string): string => objects.map((object) => labelOf(object, label)).find(Boolean) ?? '';
  return {
    name,
    managedBy: first(LABELS.managedBy),
    managedByVersion: first(LABELS.version),
    runningIn: modesOf(objects),
    projectType: projectTypeOfObjects(objects),
    platform: platform?.name,
  };
}

export async function componentsOn(platform: Platform, survey: HealthSurvey): Promise<ComponentSummary[]> {
  const objects = await runningObjects(platform);
  const names = [...new Set(objects.flatMap((object) => labelOf(object, LABELS.instance) ?? []))].sort();
  const objectsOf = (name: string): KubeObject[] =>
    objects.filter((object) => labelOf(object, LABELS.instance) === name);
  return Promise.all(
    names.map(async (name) => {
      const own = objectsOf(name);
      const main = ofType<Deployment>(own, TYPES.deployment).find(isPushedComponent);
      return { ...summarise(name, own, platform), health: main && (await survey.of(platform, main, own)) };
    }),
  );
}

/** The folder's component is listed even if it runs nowhere. */
export function withLocalComponent(running: ComponentSummary[], local?: Component): ComponentSummaries {
  const components = [...running];
  if (local && !running.some(({ name }) => name === local.name)) {
    components.push({ ...summarise(local.name, []), projectType: projectTypeOf(local.devfile) });
  }
  return { componentInDevfile: local?.name, components: unlessEmpty(components) };
}
