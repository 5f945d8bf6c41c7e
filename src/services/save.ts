import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UserError } from '../base/errors.js';
import { writeAtomically } from '../base/files.js';
import type { KubeObject } from '../kube/object.js';
import { toDnsLabel } from '../base/names.js';
import { recordWritten } from '../base/written-files.js';
import { toYaml } from '../base/yaml.js';
import type { Component } from '../component/component.js';
import { editDevfile } from '../devfile/edit.js';
import { manifestObjects } from '../devfile/manifests.js';
import type { SavedManifest } from './saved.js';
import { leadsOutOf, refuseLinkOut } from '../base/links.js';

const FOLDER = 'kubernetes';

/** Names the devfile component after the object, as odo does. If that name is taken, a number is appended. */
function entryName({ devfile }: Component, object: KubeObject): string {
  const taken = new Set(devfile.components?.map(({ name }) => name));
  let name = toDnsLabel(object.metadata.name);
  for (let count = 2; taken.has(name); count++) name = toDnsLabel(`${object.metadata.name}-${count}`);
  return name;
}

/** Adds a `kubernetes` component to the devfile, with the manifest inlined or in a file beside it. */
export function saveManifest(component: Component, object: KubeObject, inlined?: boolean): void {
  const name = entryName(component, object);
  const add = (kubernetes: object): void =>
    editDevfile(component, (editor) => editor.append(['components'], { name, kubernetes }));
  if (inlined) return add({ inlined: toYaml(object) });

  const uri = `${FOLDER}/odo-service-${name}.yaml`;
  const path = join(dirname(component.devfilePath), uri);
  refuseLinkOut(dirname(component.devfilePath), path);
  if (existsSync(path)) {
    throw new UserError(`${path} exists already.`, { hint: 'Move it away, choose another name, or add --inlined.' });
  }
  writeAtomically(path, toYaml(object));
  try {
    add({ uri });
  } catch (error) {
    removeFile(path);
    throw error;
  }
  recordWritten(component.folder, [path]);
}

function removeFile(path: string): void {
  rmSync(path, { force: true });
  if (readdirSync(dirname(path)).length === 0) rmdirSync(dirname(path));
}

/** Removes the components from the devfile in one edit. Their manifest files are deleted only if odo wrote them. */
export function removeManifests(component: Component, saved: SavedManifest[]): void {
  if (saved.length === 0) return;
  for (const { entry, object } of saved) {
    if (manifestObjects(entry).length === 1) continue;
    throw new UserError(`${object.kind} "${object.metadata.name}" shares its manifest with other objects.`, {
      hint: `Remove it from the devfile's component "${entry.name}" by hand, then push.`,
      position: component.locate(['components', entry.name]),
    });
  }
  editDevfile(component, (editor) => {
    for (const { entry } of saved) editor.remove(['components', entry.name]);
  });
  const kept = component.devfile.components?.filter((other) => !saved.some(({ entry }) => entry === other));
  for (const { entry } of saved) {
    const uri = entry.kubernetes?.uri ?? '';
    const path = resolve(dirname(component.devfilePath), uri);
    const isOurs =
      new RegExp(`^${FOLDER}[/\\\\]odo-service-[^/\\\\]+\\.yaml$`).test(uri) &&
      existsSync(path) &&
      !leadsOutOf(dirname(component.devfilePath), path);
    if (isOurs && !kept?.some(({ kubernetes }) => kubernetes?.uri === uri)) removeFile(path);
  }
}
