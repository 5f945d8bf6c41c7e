/** Most devfiles have nothing to render, so the code that renders is loaded on use. */
import type { Context } from '../../base/context.js';
import type { Component } from '../../component/component.js';
import { namedWorkload } from '../../devfile/workload.js';
import type { ConnectedComponent } from '../../load/connect.js';
import type { RenderOptions } from './render.js';

function needsRendering({ devfile }: Component): boolean {
  return !!devfile.components?.some(({ kubernetes, openshift, helm }) => {
    const manifest = kubernetes ?? openshift;
    return manifest ? (manifest.kustomization ?? namedWorkload(devfile)) : helm?.deployByDefault;
  });
}

/** The component with its manifests as a push applies them. */
export async function withDevManifests(
  context: Context,
  target: ConnectedComponent,
  options?: RenderOptions,
): Promise<ConnectedComponent> {
  if (!needsRendering(target.component)) return target;
  return (await import('./render.js')).renderForPush(context, target, options);
}

/** As `withDevManifests`, for commands that reach no platform. */
export async function withOfflineManifests(context: Context, component: Component): Promise<Component> {
  return needsRendering(component) ? (await import('./render.js')).renderOffline(context, component) : component;
}

/** The component with its manifests as a deploy applies them. */
export async function withDeployManifests(context: Context, component: Component): Promise<Component> {
  return needsRendering(component) ? (await import('./render.js')).renderForDeploy(context, component) : component;
}
