/** JSON that odo keeps in an object's annotation or data, where anyone with rights may have changed it. */
import { isList, isRecord, tryParseJson } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { describeObject, type KubeObject, type ObjectRef } from './object.js';

export class DamagedRecordError extends UserError {
  /** @param place such as `annotation odo.dev/objects`. The text is never quoted, since it may be a secret. */
  constructor(object: KubeObject, place: string) {
    super(`The ${place} of ${describeObject(object)} is damaged: it is not the JSON that odo wrote.`, {
      hint:
        `Correct or remove it, with \`kubectl edit ${object.kind.toLowerCase()} ${object.metadata.name}\` on a cluster, ` +
        'or in ~/.odo/platforms elsewhere. `odo delete` works without it.',
    });
  }
}

/** Returns undefined if there is no such annotation. */
export function readAnnotation<T>(
  object: KubeObject | undefined,
  annotation: string,
  hasShape: (value: unknown) => value is T,
): T | undefined {
  const text = object?.metadata.annotations?.[annotation];
  if (!object || !text) return undefined;
  const value = tryParseJson(text);
  if (hasShape(value)) return value;
  throw new DamagedRecordError(object, `annotation ${annotation}`);
}

export function isListOf<T>(isItem: (item: unknown) => item is T): (value: unknown) => value is T[] {
  return (value): value is T[] => isList(value) && value.every(isItem);
}

export function isText(value: unknown): value is string {
  return typeof value === 'string';
}

export function isTextMap(value: unknown): value is Record<string, string> {
  return isRecord(value) && Object.values(value).every(isText);
}

export function isObjectRef(value: unknown): value is ObjectRef {
  return isRecord(value) && [value.apiVersion, value.kind, value.name, value.namespace ?? ''].every(isText);
}

export function isObject(value: unknown): value is KubeObject {
  if (!isRecord(value) || !isRecord(value.metadata)) return false;
  const { name, labels = {}, annotations = {} } = value.metadata;
  return [value.apiVersion, value.kind, name].every(isText) && isRecord(labels) && isRecord(annotations);
}
