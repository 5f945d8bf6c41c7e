import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import type { Context } from './context.js';
import type { ComponentQuery } from './load.js';

export interface ConnectedComponent {
  component: Component;
  platform: Platform;
}

/** Chooses the platform and namespace, and closes it when the command ends. It sends no request to a cluster. */
export function openPlatform(context: Context, where: { component?: Component; project?: string }): Promise<Platform> {
  throw new Error('not implemented');
}

export function openComponent(context: Context, query: ComponentQuery): Promise<ConnectedComponent> {
  throw new Error('not implemented');
}
