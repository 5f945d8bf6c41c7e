/** What the build of an image, or a chart, asks of the user's machine. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Position } from '../base/errors.js';
import { isHttpUrl } from '../base/http.js';
import { leadsOutOf, realLocation } from '../base/links.js';
import type { Component } from '../component/component.js';
import { type ConsentRequest, fileRequests, remoteRequests } from '../component/consent-request.js';
import { resolveLocation } from '../devfile/location.js';
import { expandForBuild } from './arguments.js';
import { optionRequests, variableRequests } from './host-options.js';
import type { ImageSource } from './image-names.js';

/** The files in a context that odo reads itself. The builder gets the others as they are, with links as links. */
const READ_IN_CONTEXT = ['.containerignore', '.dockerignore', '.s2i/environment'];

/** For a file that the devfile names by a path or a URL. An invalid reference is reported when it is read. */
export function referenceRequests(component: Component, reference: string, position?: Position): ConsentRequest[] {
  try {
    const location = resolveLocation(reference, component.devfilePath);
    // With --devfile the user has named a second folder.
    if (isHttpUrl(location) || !leadsOutOf(dirname(component.devfilePath), location)) return [];
    return fileRequests(component.folder, location, position);
  } catch {
    return [];
  }
}

export function imageRequests(component: Component, { image, contextFolder, locate }: ImageSource): ConsentRequest[] {
  const { folder, devfilePath } = component;
  const { uri, git, devfileRegistry, buildContext = '', args = [] } = image.dockerfile ?? {};
  const at = (field: string): Position | undefined => locate('dockerfile', field);
  const context = contextFolder ?? resolve(dirname(devfilePath), expandForBuild(buildContext, devfilePath));
  const inContext = referenceRequests(component, context, at('buildContext'));
  const dockerfiles = image.s2i || git || devfileRegistry ? [] : uri ? [uri] : ['Dockerfile', 'Containerfile'];
  const registry = devfileRegistry?.registryUrl;
  return [
    ...inContext,
    ...variableRequests(buildContext, process.env).map((request) => ({ ...request, position: at('buildContext') })),
    ...(inContext.length > 0 ? [] : READ_IN_CONTEXT).flatMap((name) =>
      referenceRequests(component, join(context, name)),
    ),
    ...dockerfiles.flatMap((reference) => {
      const own = referenceRequests(component, reference, at('uri'));
      return own.length > 0 ? own : referenceRequests(component, `${reference}.dockerignore`);
    }),
    ...Object.values(git?.remotes ?? {}).flatMap((address) => remoteRequests(folder, address, at('git'))),
    ...(registry && !isHttpUrl(registry) ? remoteRequests(folder, registry, at('devfileRegistry')) : []),
    ...optionRequests(args, process.env).map((request) => ({ ...request, position: at('args') })),
  ];
}

/** Helm follows the links in a chart, and its templates can read what they lead to. */
function linkRequests(component: Component, folder: string, seen: Set<string>): ConsentRequest[] {
  if (seen.has(folder) || !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  seen.add(folder);
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    const own = entry.isSymbolicLink() ? referenceRequests(component, path) : [];
    return own.length > 0 || entry.isFile() ? own : linkRequests(component, realLocation(path), seen);
  });
}

/** A chart's path, or else its name in a repository. Helm would take that for a path too, if there were such a file. */
export function locateChart({ devfilePath }: Component, written: string): string {
  const beside = resolve(dirname(devfilePath), written);
  if (existsSync(beside) || written.startsWith('.')) return beside;
  return existsSync(written) ? realLocation(written) : written;
}

export function chartRequests(component: Component, name: string, written: string): ConsentRequest[] {
  const chart = locateChart(component, written);
  if (!existsSync(chart)) return [];
  const own = referenceRequests(component, chart, component.locate(['components', name, 'helm', 'chart']));
  return own.length > 0 ? own : linkRequests(component, realLocation(chart), new Set());
}
