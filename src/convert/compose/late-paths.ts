/**
 * Paths that come from `.env`. A service is converted with their present values, since what lies there decides much.
 * Then the devfile gets `{{NAME}}` in their place, which each push fills in.
 */
import { isAbsolute, posix, resolve } from 'node:path';
import { interpolate, type Template } from '../../component/interpolate.js';
import {
  ENV_FILES_ATTRIBUTE,
  MOUNTED_FILES,
  type MountedSource,
  PUSH_PATH,
  SOURCES,
} from '../../devfile/local-inputs.js';
import { relativePosixPath } from '../../sync/host.js';
import { below } from '../dockerfile/paths.js';
import { pushPathsOf } from './build.js';
import type { ServiceDraft } from './draft.js';
import { type Text, toPath, usesDotenv, written } from './read/nodes.js';
import { withDevfileVariables } from './values.js';

/** What does not come from `.env` is filled in now. */
function dotenvPartsOf({ template, scope }: Text): Template {
  return template.map((part) =>
    usesDotenv({ template: [part], scope }) ? part : interpolate([part], { lookup: scope.lookup }),
  );
}

class LatePaths {
  private readonly onMachine: Text[];
  private readonly inContainer: Text[];

  constructor(private readonly draft: ServiceDraft) {
    const { build, envFiles, mounts, files, watch, workingDir } = draft.service;
    const late = (texts: (Text | undefined)[]): Text[] => texts.filter((text) => text !== undefined).filter(usesDotenv);
    const placed = [...mounts, ...files, ...watch].map(({ from }) => from);
    this.onMachine = late([build?.from.context, ...envFiles.map(({ from }) => from), ...placed.map((it) => it.source)]);
    this.inContainer = late([workingDir, ...placed.map(({ target }) => target)]);
  }

  spelled(text: Text): string {
    return withDevfileVariables(this.draft, { ...text, template: dotenvPartsOf(text) }, () => undefined);
  }

  /** @param base what a relative `text` starts from, as the devfile has it */
  private joined(base: string, text: Text): string {
    const spelled = this.spelled(text);
    return isAbsolute(text.value) || base === '.' ? spelled : `${base}/${spelled.replace(/^\.\//, '')}`;
  }

  /** @param path relative to `folder`, as is the result */
  machine(path: string, folder = this.draft.plan.folder): string {
    const text = this.onMachine.find((each) => toPath(each, each.value) === resolve(folder, path));
    if (!text || path === '.') return path;
    const template = dotenvPartsOf(text);
    const first = template.findIndex((part) => typeof part !== 'string');
    const [, lead = '', start = ''] = /^(.*\/)?(.*)$/s.exec((template.slice(0, first) as string[]).join(''))!;
    if (!lead && text.value.startsWith('~')) {
      const message = `${written(text)} starts with "~", which a devfile does not expand.`;
      this.draft.findings.error(text.position, message, 'Write the whole path in the .env file.');
    }
    const rest = { ...text, template: [start, ...template.slice(first)], value: lead ? '' : text.value };
    return this.joined(relativePosixPath(folder, toPath(text, lead)), rest);
  }

  dockerfile(uri: string): string {
    const { build } = this.draft.service;
    const { context, dockerfile } = build?.from ?? {};
    if (!build || ![context, dockerfile].some((text) => text && usesDotenv(text))) return uri;
    const base = this.machine(relativePosixPath(this.draft.plan.folder, build.context));
    return dockerfile?.value ? this.joined(base, dockerfile) : posix.join(base, 'Dockerfile');
  }

  container(path: string): string {
    const texts = this.inContainer.filter(({ value }) => value.startsWith('/'));
    for (const text of texts.toSorted((a, b) => b.value.length - a.value.length)) {
      const rest = below(path, posix.resolve(text.value));
      if (rest !== undefined) return rest === '.' ? this.spelled(text) : `${this.spelled(text)}/${rest}`;
    }
    const relative = this.inContainer.find(({ value }) => value && !value.startsWith('/') && path.endsWith(value));
    return relative ? path.slice(0, -relative.value.length) + this.spelled(relative) : path;
  }
}

function inContainer({ container, attributes, devfile }: ServiceDraft, late: LatePaths): void {
  const overrides = attributes['container-overrides'] as { workingDir?: string } | undefined;
  for (const owner of [overrides, ...devfile.commands.map(({ exec }) => exec)]) {
    if (owner?.workingDir) owner.workingDir = late.container(owner.workingDir);
  }
  container.sourceMapping &&= late.container(container.sourceMapping);
  for (const mount of container.volumeMounts ?? []) mount.path &&= late.container(mount.path);
}

function inAttributes({ attributes, devfile, plan, runCommand }: ServiceDraft, late: LatePaths): void {
  const files = Object.entries((attributes[MOUNTED_FILES] ?? {}) as Record<string, MountedSource>);
  attributes[MOUNTED_FILES] &&= Object.fromEntries(
    files.map(([at, source]) => [late.container(at), typeof source === 'string' ? late.machine(source) : source]),
  );
  attributes[ENV_FILES_ATTRIBUTE] &&= (attributes[ENV_FILES_ATTRIBUTE] as string[]).map((path) => late.machine(path));
  devfile.attributes[SOURCES] &&= late.machine(devfile.attributes[SOURCES] as string);
  for (const [local, remote] of pushPathsOf(runCommand)) {
    delete runCommand!.attributes![PUSH_PATH + local];
    runCommand!.attributes![PUSH_PATH + late.machine(local, plan.sources?.folder)] = remote;
  }
}

function inImages({ devfile, service, findings }: ServiceDraft, late: LatePaths): void {
  const { target, from } = service.build ?? {};
  for (const dockerfile of devfile.components.flatMap(({ image }) => image?.dockerfile ?? [])) {
    dockerfile.uri &&= late.dockerfile(dockerfile.uri);
    dockerfile.buildContext &&= late.machine(dockerfile.buildContext);
    if (!target || !usesDotenv(target)) continue;
    dockerfile.args = dockerfile.args?.map((arg) =>
      arg === `--target=${target.value}` ? `--target=${late.spelled(target)}` : arg,
    );
  }
  const chosen = [target, from?.dockerfile, from?.context].find((text) => text && usesDotenv(text));
  if (!chosen) return;
  const message = `The commands of "${service.name}" are those of the build that ${written(chosen)} names now.`;
  findings.warn(chosen.position, message, 'If you change it in the .env file, check them in the devfile.');
}

export function deferPaths(draft: ServiceDraft): void {
  const late = new LatePaths(draft);
  inContainer(draft, late);
  inAttributes(draft, late);
  inImages(draft, late);
}
