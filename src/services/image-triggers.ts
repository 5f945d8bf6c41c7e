/** A Template leaves a workload's image blank, and OpenShift fills it in from the ImageStreamTag of a trigger. */
import type { Context } from '../base/context.js';
import { isList, tryParseJson, valueAt } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { poll } from '../base/poll.js';
import type { Deployment } from '../kube/kinds.js';
import { describeObject, type ObjectRef } from '../kube/object.js';
import { allContainers } from '../kube/pod-spec.js';
import { type ServiceScope, timeoutOf } from './scope.js';

const TRIGGERS = 'image.openshift.io/triggers';

/** The tags from which the workload has yet to get an image, as `[namespace/]name:tag`. */
function awaitedTags(workload: Deployment | undefined): string[] {
  const pod = workload?.spec?.template.spec;
  const triggers = tryParseJson(workload?.metadata.annotations?.[TRIGGERS] ?? '');
  if (!pod || !isList(triggers) || allContainers(pod).every(({ image }) => image?.trim())) return [];
  return triggers.map((trigger) =>
    ['namespace', 'name']
      .map((field) => valueAt(trigger, ['from', field]))
      .filter(Boolean)
      .join('/'),
  );
}

/** Reads a workload once it has its images. Until then the cluster refuses its pods, which is no failure. */
export async function readWhenResolved(
  context: Context,
  scope: ServiceScope,
  reference: ObjectRef,
  onProgress: (text: string) => void,
): Promise<Deployment | undefined> {
  const look = (): Promise<Deployment | undefined> => scope.platform.get<Deployment>(reference);
  const workload = await poll(context, timeoutOf(scope), look, (stored) => {
    const tags = awaitedTags(stored);
    if (tags.length > 0) onProgress(`waiting for the ImageStreamTag ${tags.join(', ')}`);
    return tags.length === 0;
  });
  const tags = awaitedTags(workload).join(', ');
  if (!workload || !tags) return workload;
  throw new UserError(`${describeObject(workload)} has no image, because OpenShift has found none under ${tags}.`, {
    hint: "`oc get imagestreamtags` in that namespace lists the imported tags. Delete the service, and create it with one of them in the Template's version parameter.",
  });
}
