/** What `docker compose config` makes of a project's files. */
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { type Position, UserError } from '../../../base/errors.js';
import { parseTemplate } from '../../../component/interpolate.js';
import type { Findings } from '../../../devfile/findings.js';
import { choicesHint } from '../../../devfile/rules/names.js';
import { COMPOSE_NAMES } from '../../source-kind.js';
import { type ComposeHost, ComposeLoader } from './load.js';
import { Fields } from './fields.js';
import { fail, PROJECT_NAME, type Scope, usesDotenv } from './nodes.js';
import { type ComposeService, readService, serviceFields } from './service.js';

export interface ComposeProject {
  name: string;
  isNamedInDotenv: boolean;
  folder: string;
  /** In the order in which they were merged. */
  files: string[];
  services: ComposeService[];
  /** The services that are off, each with its profiles. */
  disabled: { name: string; profiles: string[] }[];
  /** Where the networks are defined, if they keep some services from reaching others. */
  separateNetworks?: Position;
}

export interface ComposeRequest {
  /** Absolute paths, as for `docker compose --file`. The first is in the project's folder. */
  files: string[];
  /** Adds the files that Compose adds when it is run with no `--file`: the override file, or those of COMPOSE_FILE. */
  withDefaults?: boolean;
  profiles?: string[];
}

const OVERRIDE_NAMES = ['compose', 'docker-compose'].flatMap((stem) => [
  `${stem}.override.yml`,
  `${stem}.override.yaml`,
]);

async function withCompanions(main: string, { folder, lookup }: Scope, host: ComposeHost): Promise<string[]> {
  const firstOf = async (names: string[]): Promise<string[]> => {
    for (const name of names) if (await host.read(join(folder, name))) return [join(folder, name)];
    return [];
  };
  const listed = lookup('COMPOSE_FILE')?.split(lookup('COMPOSE_PATH_SEPARATOR') || delimiter);
  const paths = listed?.map((path) => resolve(folder, path));
  if (paths?.includes(main)) return paths;
  if (OVERRIDE_NAMES.includes(basename(main))) return [...(await firstOf(COMPOSE_NAMES)), main];
  return COMPOSE_NAMES.includes(basename(main)) ? [main, ...(await firstOf(OVERRIDE_NAMES))] : [main];
}

function normalisedName(name = ''): string {
  return name
    .toLowerCase()
    .replace(/[^a-z0-9_-]/g, '')
    .replace(/^[_-]+/, '');
}

/** The project's name, and the scope in which a variable stands for it. */
async function withName(outer: Scope, files: string[], loader: ComposeLoader): Promise<{ name: string; scope: Scope }> {
  const given = outer.lookup(PROJECT_NAME);
  const stated = given
    ? { value: given, template: parseTemplate(`\${${PROJECT_NAME}}`), scope: outer }
    : await loader.statedName(files, outer);
  const name = normalisedName(stated?.value) || normalisedName(basename(outer.folder));
  const fromDotenv = stated && usesDotenv(stated) ? stated.template : undefined;
  const scope: Scope = {
    ...outer,
    lookup: (key) => (key === PROJECT_NAME ? name : outer.lookup(key)),
    isInDotenv: (key) => (key === PROJECT_NAME ? !!fromDotenv : outer.isInDotenv(key)),
    projectName: fromDotenv ?? [name],
  };
  return { name, scope };
}

function checkService(service: ComposeService, { services, disabled }: ComposeProject): void {
  if (!service.image && !service.build && !service.unread.some(({ key }) => key === 'provider')) {
    const hint = 'Add one. If this file only changes another, list both in COMPOSE_FILE, as Compose allows.';
    fail(service, `The service "${service.name}" has neither an \`image\` nor a \`build\`.`, hint);
  }
  const names = services.map(({ name }) => name);
  for (const dependency of service.dependencies.filter((each) => !names.includes(each.service))) {
    const off = disabled.find(({ name }) => name === dependency.service);
    if (off && !dependency.required) continue;
    const hint = off ? `Add --profile ${off.profiles[0]}.` : choicesHint(dependency.service, names, 'service');
    const state = off ? 'whose profile is off' : 'which is not a service';
    fail(dependency, `"${service.name}" depends on "${dependency.service}", ${state}.`, hint);
  }
}

function refuseCycles(services: readonly ComposeService[]): void {
  const cleared = new Set<ComposeService>();
  const visit = (service: ComposeService, path: string[]): void => {
    for (const dependency of cleared.has(service) ? [] : service.dependencies) {
      const way = [...path, dependency.service];
      if (path.includes(dependency.service)) {
        const cycle = way.slice(path.indexOf(dependency.service)).join(' → ');
        fail(dependency, `These services depend on each other: ${cycle}.`, 'Remove one of the dependencies.');
      }
      const next = services.find(({ name }) => name === dependency.service);
      if (next) visit(next, way);
    }
    cleared.add(service);
  };
  for (const service of services) visit(service, [service.name]);
}

export async function readProject(
  request: ComposeRequest,
  host: ComposeHost,
  findings: Findings,
): Promise<ComposeProject> {
  const loader = new ComposeLoader(host, findings);
  const main = request.files[0]!;
  const outer = await loader.scopeOf(dirname(main));
  const { folder } = outer;
  const files = request.withDefaults ? await withCompanions(main, outer, host) : request.files;
  const { name, scope } = await withName(outer, files, loader);
  const top = new Fields(
    await loader.load(
      files.map((path) => ({ path })),
      scope,
    ),
    '',
  );

  const given = request.profiles?.length ? request.profiles : scope.lookup('COMPOSE_PROFILES')?.split(',');
  const active = given?.map((profile) => profile.trim()) ?? [];
  const all = top.entries('services').map(([key, node]) => {
    if (!/^[\w.-]+$/.test(key))
      fail(node, `"${key}" cannot be a service's name.`, 'Use letters, digits, "_", "." and "-".');
    const fields = serviceFields(key, node);
    const profiles = fields.texts('profiles').map(({ value }) => value);
    const isOn = profiles.length === 0 || active.some((profile) => profile === '*' || profiles.includes(profile));
    return { name: key, fields, profiles, isOn };
  });
  if (all.length === 0) fail(top.node, 'The Compose file has no services.', 'Add one under `services`.');
  const known = [...new Set(all.flatMap(({ profiles }) => profiles))];
  const unknown = request.profiles?.find((profile) => profile !== '*' && !known.includes(profile));
  if (unknown !== undefined) {
    const hint = known.length > 0 ? choicesHint(unknown, known, 'profile') : 'Leave out --profile.';
    throw new UserError(`No service has the profile "${unknown}".`, { hint });
  }

  const services = all.filter(({ isOn }) => isOn).map((each) => readService(each.name, each.fields, top));
  const disabled = all.filter(({ isOn }) => !isOn).map((each) => ({ name: each.name, profiles: each.profiles }));
  const isApart = services.some((one) =>
    services.some((other) => !one.networks.some((each) => other.networks.includes(each))),
  );
  const project = {
    name,
    isNamedInDotenv: scope.isInDotenv(PROJECT_NAME),
    folder,
    files,
    services,
    disabled,
    separateNetworks: isApart ? top.positionOf('networks') : undefined,
  };
  for (const service of services) checkService(service, project);
  refuseCycles(services);
  return project;
}
