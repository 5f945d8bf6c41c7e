import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { describeObject, type KubeObject } from '../kube/object.js';
import { toDnsLabel } from '../base/names.js';
import { isAsWritten, recordWritten } from '../base/written-files.js';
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

/** An earlier removal may have kept a file of this name. It is used again if it has this text, and never overwritten. */
function fileFor(
  { devfilePath }: Component,
  name: string,
  text: string,
): { uri: string; path: string; exists: boolean } {
  for (let count = 1; ; count++) {
    const uri = `${FOLDER}/odo-service-${name}${count > 1 ? `-${count}` : ''}.yaml`;
    const path = join(dirname(devfilePath), uri);
    refuseLinkOut(dirname(devfilePath), path);
    const present = readIfPresent(path)?.toString();
    if (present === undefined || present === text) return { uri, path, exists: present !== undefined };
  }
}

/** Adds a `kubernetes` component to the devfile, with the manifest inlined or in a file beside it. */
export function saveManifest(component: Component, object: KubeObject, inlined?: boolean): void {
  const name = entryName(component, object);
  const add = (kubernetes: object): void =>
    editDevfile(component, (editor) => editor.append(['components'], { name, kubernetes }));
  const text = toYaml(object);
  if (inlined) return add({ inlined: text });
  const { uri, path, exists } = fileFor(component, name, text);
  if (!exists) writeAtomically(path, text);
  try {
    add({ uri });
  } catch (error) {
    if (!exists) removeFile(path);
    throw error;
  }
  recordWritten(component.folder, [path]);
}

function removeFile(path: string): void {
  rmSync(path, { force: true });
  if (readdirSync(dirname(path)).length === 0) rmdirSync(dirname(path));
}

/** Removes the components from the devfile in one edit. A file is deleted only if it is still as odo wrote it. */
export function removeManifests(context: Context, component: Component, saved: SavedManifest[]): void {
  if (saved.length === 0) return;
  for (const { entry, object } of saved) {
    if (manifestObjects(entry).length === 1) continue;
    throw new UserError(`${describeObject(object)} shares its manifest with other objects.`, {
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
    const hasOurName =
      new RegExp(`^${FOLDER}[/\\\\]odo-service-[^/\\\\]+\\.yaml$`).test(uri) &&
      existsSync(path) &&
      !leadsOutOf(dirname(component.devfilePath), path);
    if (!hasOurName || kept?.some(({ kubernetes }) => kubernetes?.uri === uri)) continue;
    if (isAsWritten(component.folder, path)) removeFile(path);
    else
      context.emit({
        type: 'info',
        text: `Kept ${relative(component.folder, path)}, which may hold your work. The component no longer uses it`,
      });
  }
}
