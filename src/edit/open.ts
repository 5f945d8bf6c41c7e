import type { Component } from '../component/component.js';
import type { ComponentEditor } from './editor.js';
import { type ComponentQuery, componentFolder, loadComponent } from '../load/component.js';
import type { Context } from '../base/context.js';
import { DevfileEditor } from './devfile-editor.js';
import { S2iEditor } from './s2i-editor.js';
import { isS2iFolder } from '../component/folder.js';

export function editorOf(context: Context, component: Component): ComponentEditor {
  return component.s2i ? new S2iEditor(component.folder) : new DevfileEditor(context, component);
}

/** Does not load an S2I component, so that a setting that keeps it from loading can still be corrected. */
export async function openEditor(context: Context, query: ComponentQuery): Promise<ComponentEditor> {
  const folder = componentFolder(query);
  return isS2iFolder(folder) ? new S2iEditor(folder) : editorOf(context, await loadComponent(context, query));
}
