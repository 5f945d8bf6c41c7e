import type { KubeObject, ObjectType } from '../kube/object.js';
import { fitName } from '../base/names.js';
import { type ComponentIdentity, labelOf, LABELS } from './labels.js';

/** The name of the dev Deployment, or of the Deployment of a container that has a dedicated pod. */
export function workloadName({ name, app }: ComponentIdentity, dedicated?: string): string {
  return fitName(dedicated ? `${name}-${app}-${dedicated}` : `${name}-${app}`);
}

/** A Service's name must start with a letter, unlike other names. */
export function toServiceName(name: string): string {
  return /^[a-z]/.test(name) ? name : fitName(`x${name}`);
}

export function ofType<T extends KubeObject = KubeObject>(objects: readonly KubeObject[], type: ObjectType): T[] {
  return objects.filter((object): object is T => object.kind === type.kind && object.apiVersion === type.apiVersion);
}

/** Among a component's dev objects, the Deployment or Service of its main pod, or of a dedicated one. */
export function findForPod<T extends KubeObject = KubeObject>(
  objects: readonly KubeObject[],
  type: ObjectType,
  component: ComponentIdentity,
  dedicated?: string,
): T | undefined {
  const candidates = ofType<T>(objects, type).filter(
    (object) =>
      labelOf(object, LABELS.component) === componentLabelOf(component, dedicated) &&
      labelOf(object, LABELS.dedicatedPod) === dedicated &&
      !labelOf(object, LABELS.manifest),
  );
  return candidates.find(({ metadata }) => metadata.name === workloadName(component, dedicated)) ?? candidates[0];
}

/** A dedicated pod gets another value, because odo 2 and 3 select the main pod by this label alone. */
export function componentLabelOf({ name }: ComponentIdentity, dedicated?: string): string {
  return dedicated ? fitName(`${name}-${dedicated}`) : name;
}
