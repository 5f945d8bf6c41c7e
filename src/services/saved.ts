import { UserError } from '../base/errors.js';
import type { KubeObject } from '../kube/object.js';
import type { Component } from '../component/component.js';
import { manifestObjects } from '../devfile/manifests.js';
import type { DevfileComponent } from '../devfile/model.js';
import { type PartitionedManifests, partitionManifests } from './render/manifests.js';
import { automaticComponents } from '../objects/manifests.js';

/** An object that a push makes, and the devfile's component that holds it. */
export interface SavedManifest {
  entry: DevfileComponent;
  object: KubeObject;
}

export function savedManifests(component: Component): Record<keyof PartitionedManifests, SavedManifest[]> {
  const saved = automaticComponents(component).flatMap((entry) =>
    manifestObjects(entry).map((object) => ({ entry, object })),
  );
  const { bindings, records, others } = partitionManifests(saved.map(({ object }) => object));
  const among = (objects: KubeObject[]): SavedManifest[] => saved.filter(({ object }) => objects.includes(object));
  return { bindings: among(bindings), records: among(records), others: among(others) };
}

/** Reads a saved object. An error gets the position of the object's component in the devfile. */
export function readSaved<T>(
  component: Component,
  { entry, object }: SavedManifest,
  read: (object: KubeObject) => T,
): T {
  try {
    return read(object);
  } catch (error) {
    if (!(error instanceof UserError) || error.position) throw error;
    throw new UserError(error.message, { hint: error.hint, position: component.locate(['components', entry.name]) });
  }
}
