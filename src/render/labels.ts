import type { Labels } from '../base/kube-object.js';

export interface ComponentIdentity {
  name: string;
  app: string;
}

/** For every object that odo makes for a component. */
export function componentLabels(component: ComponentIdentity, mode: 'Dev' | 'Deploy'): Labels {
  throw new Error('not implemented');
}

/** Finds a component's objects of either mode, also those that odo 2 or 3 made. */
export function componentSelector(component: ComponentIdentity): Labels {
  throw new Error('not implemented');
}
