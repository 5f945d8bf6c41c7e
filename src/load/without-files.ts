import { checkDnsLabel } from '../base/names.js';
import type { Component } from '../component/component.js';
import { readPreferences } from '../component/preferences.js';
import { componentFolder, type ComponentQuery, DEFAULT_APP, DEFAULT_DEBUG_PORT } from './component.js';

/** A component of which we have no files, to find on a platform by its labels. */
export function componentWithoutFiles(name: string, query: ComponentQuery, neighbour?: Component): Component {
  const project = query.project ?? neighbour?.project;
  return {
    name: checkDnsLabel(name, 'component name'),
    app: checkDnsLabel(query.app ?? neighbour?.app ?? DEFAULT_APP, 'application name'),
    project: project && checkDnsLabel(project, 'project name'),
    folder: componentFolder(query),
    devfilePath: '',
    devfile: { schemaVersion: '2.2.0' },
    debugPort: DEFAULT_DEBUG_PORT,
    settings: { Platform: neighbour?.settings.Platform },
    preferences: readPreferences(),
    sourceFiles: [],
    warnings: [],
    locate: () => undefined,
  };
}

export function hasFiles(component: Component): boolean {
  return component.devfilePath !== '';
}
