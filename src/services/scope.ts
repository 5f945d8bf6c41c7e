import { checkDnsLabel } from '../base/names.js';
import type { Component } from '../component/component.js';
import { readPreferences } from '../component/preferences.js';
import type { Platform } from '../platform/platform.js';
import { openPlatform } from '../load/connect.js';
import type { Context } from '../base/context.js';
import { type ComponentQuery, DEFAULT_APP, findComponent } from '../load/component.js';

/** The platform and application that services belong to, and the current component if there is one. */
export interface ServiceScope {
  platform: Platform;
  app: string;
  component?: Component;
}

export async function openScope(context: Context, query: ComponentQuery): Promise<ServiceScope> {
  const component = await findComponent(context, query);
  const app = component?.app ?? checkDnsLabel(query.app ?? DEFAULT_APP, 'application name');
  return { component, app, platform: await openPlatform(context, { component, project: query.project }) };
}

export function timeoutOf({ component }: Pick<ServiceScope, 'component'>): number {
  return (component?.preferences ?? readPreferences()).pushTimeoutMs;
}
