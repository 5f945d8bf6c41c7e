/** The annotations that say which folder made an object, and which pushed a component last. */
import { isRecord, tryParseJson } from '../base/data.js';
import type { KubeObject } from '../kube/object.js';

export const MADE_BY_ANNOTATION = 'odo.dev/made-by';
/** On the main Deployment, once the last push has come from elsewhere than the first. */
export const PUSHED_BY_ANNOTATION = 'odo.dev/pushed-by';

/** A folder, as objects name it. Only `id` is compared; the rest is for people. */
export interface Mark {
  id: string;
  user: string;
  folder: string;
  /** A CI job's folder is gone when the job ends. */
  ci?: true;
}

/** No folder has this id, so nothing is removed on the word of a damaged annotation. */
const DAMAGED: Mark = { id: 'damaged', user: 'unknown', folder: 'unknown' };

function readMark(object: KubeObject | undefined, annotation: string): Mark | undefined {
  const text = object?.metadata.annotations?.[annotation];
  if (text === undefined) return undefined;
  const mark = tryParseJson(text);
  if (!isRecord(mark) || typeof mark.id !== 'string') return DAMAGED;
  return { id: mark.id, user: String(mark.user), folder: String(mark.folder), ...(mark.ci === true && { ci: true }) };
}

export function makerOf(object: KubeObject | undefined): Mark | undefined {
  return readMark(object, MADE_BY_ANNOTATION);
}

export function lastPusherOf(main: KubeObject | undefined): Mark | undefined {
  return readMark(main, PUSHED_BY_ANNOTATION) ?? makerOf(main);
}

export function madeBy(mark: Mark | undefined): Record<string, string> {
  return mark ? { [MADE_BY_ANNOTATION]: JSON.stringify(mark) } : {};
}

/** An apply removes the annotations that it does not repeat. */
export function marksOn({ metadata }: KubeObject): Record<string, string> {
  const marks = [MADE_BY_ANNOTATION, PUSHED_BY_ANNOTATION];
  return Object.fromEntries(Object.entries(metadata.annotations ?? {}).filter(([key]) => marks.includes(key)));
}

/** As in "pushed by …". */
export function describeMark(mark: Mark | undefined): string {
  if (!mark) return 'an earlier odo in another folder';
  if (mark.id === DAMAGED.id) {
    return `an unknown folder (the annotation ${MADE_BY_ANNOTATION} or ${PUSHED_BY_ANNOTATION} is damaged)`;
  }
  return `${mark.ci ? `a CI job (${mark.user})` : mark.user} in ${mark.folder}`;
}
