import { accessSync, constants } from 'node:fs';
import type { Component } from '../component/component.js';
import type { ComponentEditor } from './editor.js';
import { type ComponentQuery, componentFolder, loadComponent } from '../load/component.js';
import type { Context } from '../base/context.js';
import { DevfileEditor } from './devfile-editor.js';
import { S2iEditor } from './s2i-editor.js';
import { isS2iFolder } from '../component/folder.js';
import { withLock } from '../base/lock.js';
import { editLockPath } from '../base/state-paths.js';

export function editorOf(context: Context, component: Component): ComponentEditor {
  return component.s2i ? new S2iEditor(component.folder) : new DevfileEditor(context, component);
}

/** Does not load an S2I component, so that a setting that keeps it from loading can still be corrected. */
export async function openEditor(context: Context, query: ComponentQuery): Promise<ComponentEditor> {
  const folder = componentFolder(query);
  return isS2iFolder(folder) ? new S2iEditor(folder) : editorOf(context, await loadComponent(context, query));
}

function isWritable(folder: string): boolean {
  try {
    accessSync(`${folder}/.`, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Runs `edit` with an editor of the component as it is now, while other odo commands wait with their edits. An edit
 * that is worked out from an earlier reading, such as a list with one more item, would undo theirs.
 */
export async function editComponent<T>(
  context: Context,
  query: ComponentQuery,
  edit: (editor: ComponentEditor) => T | Promise<T>,
): Promise<T> {
  const folder = componentFolder(query);
  const work = async (): Promise<T> => edit(await openEditor(context, query));
  // Loading or saving then gives the better error.
  if (!isWritable(folder)) return work();
  const onWait = (pid: number): void => context.emit({ type: 'info', text: `Waiting for the edit of process ${pid}` });
  return withLock(editLockPath(folder), { signal: context.signal, onWait }, work);
}

/** As `editComponent`, for a component that is loaded already, and whose warnings have been shown. */
export function editLoaded(
  context: Context,
  { folder, app, project }: Component,
  edit: (editor: ComponentEditor) => void,
): Promise<void> {
  const emit: Context['emit'] = (event) => event.type !== 'warning' && context.emit(event);
  return editComponent({ ...context, emit }, { context: folder, app, project }, edit);
}
