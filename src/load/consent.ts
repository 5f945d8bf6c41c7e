/** What a loaded component asks of the user's machine, apart from its images and charts. */
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { isHttpUrl } from '../base/http.js';
import { leadsOutOf } from '../base/links.js';
import type { ProjectSource } from '../catalog/stack.js';
import type { Component } from '../component/component.js';
import { requireConsent } from '../component/consent.js';
import { type ConsentRequest, fileRequests, remoteRequests, RUN_LOCALLY } from '../component/consent-request.js';
import type { Position } from '../base/errors.js';
import { zipAddress } from '../catalog/zip-address.js';
import { readS2iConfig } from '../component/s2i-config.js';
import { namesIn, parseTemplate } from '../component/interpolate.js';
import {
  DOTENV,
  dotenvPathsOf,
  ENV_FILES_ATTRIBUTE,
  ENV_TEMPLATES,
  envTemplatesOf,
  MOUNTED_FILES,
  mountedFilesOf,
  SOURCES,
  sourcesOf,
} from '../devfile/local-inputs.js';
import { containersOf } from '../devfile/query.js';
import type { Platform } from '../platform/platform.js';

/** For work that takes place on a cluster or an engine, whichever platform the user has named. */
export function awayFromLocal(context: Context): Context {
  return { ...context, platform: 'cluster' };
}

export function envFileRequests({ folder, devfile, locate }: Component): ConsentRequest[] {
  return containersOf(devfile).flatMap(({ name, attributes }) => {
    const paths = [attributes?.[ENV_FILES_ATTRIBUTE]].flat().filter((path) => typeof path === 'string');
    const requests = paths.flatMap((path) => fileRequests(folder, path));
    return requests.map((request) => ({
      ...request,
      position: locate(['components', name, 'attributes', ENV_FILES_ATTRIBUTE]),
    }));
  });
}

export function dotenvRequests({
  folder,
  devfile,
  locate,
}: Pick<Component, 'folder' | 'devfile' | 'locate'>): ConsentRequest[] {
  return (dotenvPathsOf(devfile) ?? []).flatMap((path) => fileRequests(folder, path, locate(['attributes', DOTENV])));
}

export function mountedFileRequests({ folder, devfile, locate }: Component): ConsentRequest[] {
  return containersOf(devfile).flatMap((container) =>
    mountedFilesOf(container).flatMap(([target, source]) => {
      const position = locate(['components', container.name, 'attributes', MOUNTED_FILES, target]);
      return typeof source === 'string' ? fileRequests(folder, source, position) : [];
    }),
  );
}

/** For the variables that `dev.odo.env` and `dev.odo.files` refer to, and that the user's shell has. */
export function shellRequests({ devfile, locate }: Component): ConsentRequest[] {
  return containersOf(devfile).flatMap((container) => {
    const requests = (attribute: string, key: string, template: string | null): ConsentRequest[] => {
      const position = locate(['components', container.name, 'attributes', attribute, key]);
      const names = template === null ? [key] : namesIn(parseTemplate(template, position));
      const set = names.filter((name) => Object.hasOwn(process.env, name));
      return set.map((subject) => ({ kind: 'container-variable', subject, position }));
    };
    return [
      ...envTemplatesOf(container).flatMap(([name, template]) => requests(ENV_TEMPLATES, name, template)),
      ...mountedFilesOf(container).flatMap(([target, source]) =>
        typeof source === 'string' ? [] : requests(MOUNTED_FILES, target, source.text),
      ),
    ];
  });
}

function syncFolderRequests({ folder, devfile, locate }: Component): ConsentRequest[] {
  const path = sourcesOf(devfile);
  if (!path) return [];
  const own = fileRequests(folder, path, locate(['attributes', SOURCES]));
  const root = resolve(folder, path);
  // Consent for the folder covers its files, but not a link out of it.
  const rules = join(root, '.odoignore');
  return [...own, ...(leadsOutOf(root, rules) ? fileRequests(folder, rules) : [])];
}

/** For a project or a starter whose source is on this machine. A relative archive is found from `base`. */
export function projectRequests(
  folder: string,
  base: string,
  { git, zip }: ProjectSource,
  position?: Position,
): ConsentRequest[] {
  if (git) return Object.values(git.remotes).flatMap((address) => remoteRequests(folder, address, position));
  const address = zip?.location && zipAddress(zip.location, base);
  return address && !isHttpUrl(address) && isAbsolute(address) ? fileRequests(folder, address, position) : [];
}

function s2iRequests({ folder, syncFolder = folder }: Component): ConsentRequest[] {
  const { SourceType, SourceLocation = '.' } = readS2iConfig(folder) ?? {};
  if (SourceType === 'git') return remoteRequests(folder, SourceLocation);
  const binary = resolve(folder, SourceLocation.replace(/^file:\/\//, ''));
  return fileRequests(folder, SourceType === 'binary' ? binary : syncFolder);
}

/** The files that a push or a deploy reads besides the devfile's own parts. */
export function sourceRequests(component: Component): ConsentRequest[] {
  const { folder, devfile, devfilePath, locate } = component;
  const projects = (['projects', 'dependentProjects'] as const).flatMap((list) =>
    (devfile[list] ?? []).flatMap((project) =>
      projectRequests(folder, dirname(devfilePath), project, locate([list, project.name])),
    ),
  );
  return [
    ...envFileRequests(component),
    ...dotenvRequests(component),
    ...mountedFileRequests(component),
    ...shellRequests(component),
    ...syncFolderRequests(component),
    ...projects,
    ...(component.s2i ? s2iRequests(component) : []),
    ...fileRequests(folder, join(folder, '.odoignore')),
  ];
}

/** Call it before anything of the component runs in its containers, which on `local` are this machine. */
export async function requireConsentToRun(
  context: Context,
  { component, platform }: { component: Component; platform: Platform },
): Promise<void> {
  if (!platform.can.runImages) await requireConsent(context, component.folder, [RUN_LOCALLY]);
}
