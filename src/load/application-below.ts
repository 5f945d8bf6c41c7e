import type { Component } from '../component/component.js';
import { componentFolder, type ComponentQuery, DEFAULT_APP } from './component.js';
import { componentsNearBelow } from './components-below.js';
import { componentOfSettings } from './neighbour.js';

/**
 * For a command that only looks, in a folder above components, such as that of a Compose file. Returns them as far as
 * their settings tell, if all belong to one named application in one project. Those that were pushed come first.
 */
export function namedApplicationBelow(query: ComponentQuery): Component[] {
  if (query.app) return [];
  const components = componentsNearBelow(componentFolder(query)).flatMap((context) => {
    try {
      return componentOfSettings({ ...query, context }) ?? [];
    } catch {
      // Damaged settings are for that component's own commands to report.
      return [];
    }
  });
  const isOne = new Set(components.map(({ app, project }) => `${app} ${project}`)).size === 1;
  if (!isOne || components[0]?.app === DEFAULT_APP) return [];
  return components.toSorted((a, b) => Number(!a.settings.Platform) - Number(!b.settings.Platform));
}
