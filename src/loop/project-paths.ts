import type { Component } from '../component/component.js';
import { containersOf, mountsSources } from '../devfile/query.js';
import { podWith } from '../objects/pods.js';
import type { Platform, PodState } from '../platform/platform.js';
import { sourcePaths } from '../render/layout.js';

type Rewrite = (container: string, line: string) => string;

/**
 * On `local`, commands run in a scratch copy of the project, and a user who follows a stack trace there edits the
 * wrong file. Returns a function that puts the project's own path into a line of output.
 */
export function projectPaths(
  { component, platform }: { component: Component; platform: Platform },
  pods: readonly PodState[],
): Rewrite {
  if (platform.can.runImages) return (_container, line) => line;
  const copies = new Map<string, string | undefined>();
  const findCopy = (name: string): string | undefined => {
    const { container } = containersOf(component.devfile).find((each) => each.name === name) ?? {};
    const pod = podWith(pods, name);
    if (!container || !pod || !mountsSources(container)) return undefined;
    try {
      return platform.resolvePath({ pod, container: name }, sourcePaths(component.devfile, container).projectSource);
    } catch {
      // The pod has gone, and its last lines are still arriving.
      return undefined;
    }
  };
  return (container, line) => {
    if (!line.includes('/')) return line;
    if (!copies.has(container)) copies.set(container, findCopy(container));
    const copy = copies.get(container);
    return copy ? line.split(copy).join(component.syncFolder ?? component.folder) : line;
  };
}
