import { isRecord, listAt } from '../../base/data.js';
import { type KubeObject, type ObjectRef, TYPES } from '../../kube/object.js';
import { splitOffWorkload } from './own-workload.js';

/**
 * The dev pod runs in the project, so a push moves there whatever shares the workload's namespace, and leaves out that
 * Namespace. Returns nothing if no object changes.
 */
export function movedToProject(ref: ObjectRef, objects: KubeObject[], project: string): KubeObject[] | undefined {
  const { workload } = splitOffWorkload(ref, objects);
  const home = workload?.metadata.namespace || project;
  const isHome = ({ kind, metadata }: KubeObject): boolean =>
    kind === TYPES.namespace.kind && [home, project].includes(metadata.name);
  if (!workload || (home === project && !objects.some(isHome))) return undefined;
  const moved = structuredClone(objects.filter((object) => !isHome(object)));
  for (const object of moved) {
    for (const owner of [object.metadata, ...listAt(object, 'subjects').filter(isRecord)]) {
      if (owner.namespace === home) owner.namespace = project;
    }
  }
  return moved;
}
