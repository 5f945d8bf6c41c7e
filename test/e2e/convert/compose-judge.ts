/** What odo's reader and `docker compose config` make of a project, in one shape. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decodeText } from '../../../src/base/text.js';
import { EnvFiles } from '../../../src/component/env-file.js';
import { readProject } from '../../../src/convert/compose/read/project.js';
import { Findings } from '../../../src/devfile/findings.js';
import { ROOT } from '../../support/index.js';

export interface Question {
  folder: string;
  main?: string;
  shell?: Record<string, string>;
  profiles?: string[];
}

let program;
const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record ?? {}).map(([key, value]) => [key, change(value, key)]));
const withoutUnset = (entries) => Object.fromEntries(entries.filter(([, value]) => value != null));
const sorted = (items) => [...new Set<string>(items)].sort();
const textOf = (path) => decodeText(readFileSync(path)).text;

export function askCompose({ folder, shell = {}, profiles = [] }: Question) {
  program ??= execFileSync(join(ROOT, 'test/cluster/conda-packages'), ['docker-compose=5'], { encoding: 'utf8' });
  const args = [...profiles.flatMap((profile) => ['--profile', profile]), 'config', '--format=json'];
  const options = { cwd: folder, env: shell, encoding: 'utf8', stdio: 'pipe' } as const;
  // Compose writes each dollar sign twice, so that its output can be read again.
  const project = JSON.parse(execFileSync(join(program.trim(), 'docker-compose'), args, options).split('$$').join('$'));
  const granted = (service, section, parent) =>
    (service[section] ?? []).map(({ source, target = source }) => {
      const { file, content, environment } = project[section][source];
      return `${resolve(parent, target)} ${file ?? (environment ? 'variable' : content)}`;
    });
  const services = mapValues(project.services, (service) => ({
    image: service.image,
    build: service.build && {
      context: service.build.context,
      dockerfile: resolve(service.build.context, service.build.dockerfile ?? 'Dockerfile'),
      target: service.build.target,
      args: withoutUnset(Object.entries(service.build.args ?? {})),
    },
    entrypoint: service.entrypoint ?? undefined,
    command: service.command ?? undefined,
    workingDir: service.working_dir,
    user: service.user,
    environment: withoutUnset(Object.entries(service.environment ?? {})),
    ports: sorted((service.ports ?? []).map((it) => [it.host_ip, it.published, it.target, it.protocol].join())),
    mounts: sorted([
      ...(service.volumes ?? []).map((it) =>
        [it.type, it.source?.replace(/(?<=.)\/$/, ''), it.target, !!it.read_only].join(),
      ),
      ...(service.tmpfs ?? []).map((path) => ['tmpfs', '', path.split(':')[0], false].join()),
    ]),
    files: sorted([...granted(service, 'secrets', '/run/secrets'), ...granted(service, 'configs', '/')]),
    memory: Number(service.deploy?.resources?.limits?.memory ?? service.mem_limit ?? 0),
    cpus: Number(service.deploy?.resources?.limits?.cpus ?? service.cpus ?? 0),
    dependencies: mapValues(service.depends_on, ({ condition }) => condition),
    aliases: sorted(
      [
        service.container_name,
        service.hostname,
        ...Object.values<{ aliases: string[] }>(service.networks ?? {}).flatMap((it) => it?.aliases),
      ].filter(Boolean),
    ),
    test:
      service.healthcheck?.disable || service.healthcheck?.test?.[0] === 'NONE' ? undefined : service.healthcheck?.test,
    watch: (service.develop?.watch ?? []).map(({ action, path, target }) => [action, path, target].join()),
  }));
  return { name: project.name, services };
}

function environmentOf({ environment, envFiles, scope }) {
  const stated = new Map<string, string>(
    environment.map(({ name, text }) => [name, text ? text.value : scope.lookup(name)]),
  );
  const files = new EnvFiles((name) => scope.lookup(name) ?? stated.get(name));
  for (const { path } of envFiles.filter(({ path }) => existsSync(path))) files.read(textOf(path), path);
  return withoutUnset([...new Map([...files.variables, ...stated])]);
}

export async function askOdo({ folder, main = 'compose.yaml', shell = {}, profiles }: Question) {
  const read = (file) => Promise.resolve(existsSync(file) ? { text: textOf(file), file } : undefined);
  const request = { files: [join(folder, main)], withDefaults: true, profiles };
  const project = await readProject(request, { read, shell: (name) => shell[name] }, new Findings(main));
  const services = project.services.map(({ name, build, scope, ...service }) => [
    name,
    {
      image: service.image?.value,
      build: build && {
        context: build.context,
        dockerfile: build.dockerfile,
        target: build.target?.value || undefined,
        args: withoutUnset(build.args.map(({ name, text }) => [name, text ? text.value : scope.lookup(name)])),
      },
      entrypoint: service.entrypoint?.words,
      command: service.command?.words,
      workingDir: service.workingDir?.value,
      user: service.user?.value || undefined,
      environment: environmentOf({ ...service, scope }),
      ports: sorted(
        service.ports
          .filter(({ published }) => published !== undefined)
          .map((it) => [it.hostAddress, it.published, it.target, it.protocol].join()),
      ),
      mounts: sorted(service.mounts.map((it) => [it.type, it.source, it.target, it.readOnly].join())),
      files: sorted(
        service.files.map(({ target, file, text }) => {
          const isVariable = text?.template.length === 1 && typeof text.template[0] !== 'string';
          return `${target} ${file ?? (isVariable ? 'variable' : text?.value)}`;
        }),
      ),
      memory: service.resources.memoryLimit?.value ?? 0,
      cpus: service.resources.cpuLimit?.value ?? 0,
      dependencies: Object.fromEntries(service.dependencies.toReversed().map((it) => [it.service, it.condition])),
      aliases: sorted(service.aliases.map(({ value }) => value).filter(Boolean)),
      test: service.healthCheck?.test.map(({ value }) => value),
      watch: service.watch.map(({ action, path, target }) => [action, path, target].join()),
    },
  ]);
  return { name: project.name, services: Object.fromEntries(services) };
}
