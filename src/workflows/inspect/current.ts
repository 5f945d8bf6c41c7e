import type { Component } from '../../component/component.js';
import { type ComponentQuery, loadComponent } from '../../load/component.js';
import type { Context } from '../../base/context.js';

/** `odo component get`. */
export async function findCurrentComponent(
  context: Context,
  query: ComponentQuery,
): Promise<Pick<Component, 'name' | 'project' | 'app'>> {
  const { name, project, app } = await loadComponent(context, query);
  return { name, project, app };
}
