import { readIfPresent, writeAtomically } from '../base/files.js';
import type { YamlEditor } from '../base/yaml-edit.js';
import type { Component, UrlSettings } from '../component/component.js';
import { updateSettings } from '../component/settings.js';
import { editDevfile } from '../devfile/edit.js';
import { ignoreLocalState } from '../load/component.js';

export function endpointsPath(container: string): string[] {
  return ['components', container, 'container', 'endpoints'];
}

/** The name of an endpoint made for a URL whose own name is too long for one. */
export function standInName(port: number): string {
  return `port-${port}`;
}

/** A URL lives in two files. Both change, or neither. */
export function saveUrls(component: Component, entries: UrlSettings[], edit?: (editor: YamlEditor) => void): void {
  const original = edit && readIfPresent(component.devfilePath);
  if (edit) editDevfile(component, edit);
  try {
    updateSettings(component.folder, { Url: entries.length > 0 ? entries : undefined });
  } catch (error) {
    if (original) writeAtomically(component.devfilePath, original);
    throw error;
  }
  ignoreLocalState(component.folder);
}
