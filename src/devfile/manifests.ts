import { join } from 'node:path';
import { type DataPath, isList, isRecord, valueAt } from '../base/data.js';
import { formatPosition, type Position, UserError } from '../base/errors.js';
import { describeObject, groupKindOf, type KubeObject } from '../kube/object.js';
import { parseYamlDocuments, type YamlFile } from '../base/yaml.js';
import { displayLocation, resolveLocation } from './location.js';
import { isJoined, originOfLine } from './manifest-folder.js';
import type { DevfileComponent } from './model.js';
import { placeOf } from './places.js';

export interface LocatedObject {
  object: KubeObject;
  locate: (path?: DataPath) => Position;
}

function objectsAt(document: YamlFile, path: DataPath): LocatedObject[] {
  const value = valueAt(document.value, path);
  const locate = (inner: DataPath = []): Position => document.locate([...path, ...inner]);
  if (!isRecord(value)) {
    const hint = 'An object is a mapping with `apiVersion`, `kind` and `metadata`.';
    throw new UserError('The manifest contains a value that is not a Kubernetes object.', { position: locate(), hint });
  }
  const isObjectList = value.kind === 'List' || (String(value.kind).endsWith('List') && isList(value.items));
  if (isObjectList) {
    return isList(value.items) ? value.items.flatMap((_, index) => objectsAt(document, [...path, 'items', index])) : [];
  }
  for (const field of [['apiVersion'], ['kind'], ['metadata', 'name']]) {
    const given = valueAt(value, field);
    if (typeof given === 'string' && given) continue;
    const message = `An object in the manifest needs a non-empty string for \`${field.join('.')}\`.`;
    const hint = valueAt(value, ['metadata', 'generateName'])
      ? 'odo tracks objects by name, so use `name` instead of `generateName`.'
      : 'Every object needs `apiVersion`, `kind` and `metadata.name`.';
    throw new UserError(message, { position: locate(field), hint });
  }
  return [{ object: value as KubeObject, locate }];
}

/** Parses the objects of a multi-document manifest and expands Lists, as kubectl does. */
export function parseManifest(text: string, file: string): LocatedObject[] {
  const documents = parseYamlDocuments(text, file, { asKubectl: true, placeholders: true, warn: () => undefined });
  return documents.flatMap((document) => objectsAt(document, []));
}

/** Of two files that define one object, the order of their names would decide which is applied. */
export function refuseDuplicates(objects: LocatedObject[]): LocatedObject[] {
  const seen = new Map<string, LocatedObject>();
  for (const located of objects) {
    const { object, locate } = located;
    const key = [groupKindOf(object), object.metadata.namespace, object.metadata.name].join('/');
    const first = seen.get(key);
    if (first) {
      throw new UserError(`${describeObject(object)} is defined in ${formatPosition(first.locate())} too.`, {
        position: locate(['metadata', 'name']),
        hint: 'Name a folder that has each object once, or choose among the files with a kustomization.',
      });
    }
    seen.set(key, located);
  }
  return objects;
}

/** Converts a position in a component's manifest text to a position in the file that the user would open. */
export function manifestPosition(component: DevfileComponent, position: Position): Position {
  const manifest = component.kubernetes ?? component.openshift;
  const place = manifest && placeOf(manifest, [manifest.uri === undefined ? 'inlined' : 'uri']);
  if (!place) return position;
  if (manifest.rendered) return place.source.yaml.locate(place.path);
  if (manifest.uri === undefined) return place.source.yaml.locateInside(place.path, position.line, position.column);
  const file = displayLocation(resolveLocation(manifest.uri, place.source.location));
  const origin = originOfLine(manifest.inlined ?? '', position.line);
  return origin ? { ...position, file: join(file, origin.name), line: origin.line } : { ...position, file };
}

/** Pass `text` to parse it instead of the component's manifest, such as after placeholders were filled in. */
export function locatedManifestObjects(component: DevfileComponent, text?: string): LocatedObject[] {
  const manifest = component.kubernetes ?? component.openshift;
  let located: LocatedObject[];
  try {
    const objects = parseManifest(text ?? manifest?.inlined ?? '', manifest?.uri ?? `component ${component.name}`);
    located = objects.map(({ object, locate }) => ({
      object,
      locate: (path) => manifestPosition(component, locate(path)),
    }));
  } catch (error) {
    if (!(error instanceof UserError) || !error.position) throw error;
    const position = manifestPosition(component, error.position);
    throw new UserError(`Component "${component.name}": ${error.message}`, { position, hint: error.hint });
  }
  return isJoined(manifest?.inlined ?? '') ? refuseDuplicates(located) : located;
}

/** The objects of a `kubernetes` or `openshift` component; none for any other. */
export function manifestObjects(component: DevfileComponent): KubeObject[] {
  return locatedManifestObjects(component).map(({ object }) => object);
}
