import type { Component } from '../../component/component.js';
import { type Binding, linkedComponent, readBinding } from '../render/binding.js';
import { readSaved, type SavedManifest, savedManifests } from '../saved.js';

export interface LinkSummary {
  name: string;
  kind: 'component' | 'service';
  /** The target in the form that `odo link` and `odo unlink` accept. */
  target: string;
  port?: number;
  asFiles: boolean;
}

export interface SavedLink extends SavedManifest {
  binding: Binding;
}

export function savedLinks(component: Component): SavedLink[] {
  return savedManifests(component).bindings.map((saved) => ({
    ...saved,
    binding: readSaved(component, saved, readBinding),
  }));
}

export function summarize(binding: Binding, app: string): LinkSummary {
  const component = linkedComponent(binding, app);
  const target = component ?? binding.service ?? binding.services.map(({ kind, name }) => `${kind}/${name}`).join(', ');
  const { name, port, asFiles } = binding;
  return { name, kind: component ? 'component' : 'service', target, port, asFiles };
}

/** The links that the devfile holds. */
export function listLinks(component: Component): LinkSummary[] {
  return savedLinks(component).map(({ binding }) => summarize(binding, component.app));
}

export function linkedComponentNames(component: Component): string[] {
  return listLinks(component).flatMap(({ kind, target }) => (kind === 'component' ? [target] : []));
}
