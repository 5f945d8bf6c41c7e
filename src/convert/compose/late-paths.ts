/**
 * Paths that come from `.env`. A service is converted with their present values, since what lies there decides much.
 * Then the devfile gets `{{NAME}}` in their place, which each push fills in.
 */
import { isAbsolute, posix, resolve } from 'node:path';
import { interpolate, namesIn, type Template } from '../../component/interpolate.js';
import { patternsOf, WHEN_CHANGED } from '../../devfile/file-patterns.js';
import {
  ENV_FILES_ATTRIBUTE,
  MOUNTED_FILES,
  type MountedSource,
  PUSH_PATH,
  pushPathsOf,
  SOURCES,
} from '../../devfile/local-inputs.js';
import { relativePosixPath } from '../../sync/host.js';
import { below } from '../dockerfile/paths.js';
import type { ServiceDraft } from './draft.js';
import { type Text, toPath, usesDotenv, written } from './read/nodes.js';
import { withDevfileVariables } from './values.js';

/** What does not come from `.env` is filled in now. */
function dotenvPartsOf({ template, scope }: Text): Template {
  return template.map((part) =>
    usesDotenv({ template: [part], scope }) ? part : interpolate([part], { lookup: scope.lookup }),
  );
}

/** The text, and each start of it that ends with a variable. A folder above a mount may be in the devfile too. */
function startsOf(text: Text): Text[] {
  const starts = text.template.map((_, index) => text.template.slice(0, index + 1));
  const isWanted = (start: Template): boolean =>
    start.length === starts.length || usesDotenv({ ...text, template: start.slice(-1) });
  return starts
    .filter(isWanted)
    .map((template) => ({ ...text, template, value: interpolate(template, { lookup: text.scope.lookup }) }));
}

class LatePaths {
  private readonly onMachine: Text[];
  private readonly inContainer: Text[];

  constructor(private readonly draft: ServiceDraft) {
    const { build, envFiles, mounts, files, watch, workingDir } = draft.service;
    const late = (texts: (Text | undefined)[]): Text[] => texts.filter((text) => text !== undefined).filter(usesDotenv);
    const placed = [...mounts, ...files, ...watch].map(({ from }) => from);
    this.onMachine = late([build?.from.context, ...envFiles.map(({ from }) => from), ...placed.map((it) => it.source)]);
    this.inContainer = late([workingDir, ...placed.map(({ target }) => target), ...draft.pathArguments]).flatMap(
      startsOf,
    );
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

  /** For a path that the Dockerfile copies. */
  copied(path: string): string {
    const text = this.draft.pathArguments.find(({ value }) => posix.join(value, '.') === path);
    return text && path !== '.' ? this.spelled(text) : this.machine(path, this.draft.plan.sources?.folder);
  }

  /** A pattern takes no variable, so it gets a wildcard for a folder that `.env` names. */
  pattern(pattern: string): string {
    const folders = [...this.onMachine, ...this.draft.pathArguments].flatMap(({ template, scope }) =>
      namesIn(template).flatMap((name) => (scope.isInDotenv(name) ? posix.join(scope.lookup(name) ?? '', '.') : [])),
    );
    return folders.reduce(
      (result, folder) =>
        result.replace(`/${folder}/`, (whole, at: number) => (at + whole.length < result.length ? '/**/' : whole)),
      pattern,
    );
  }

  /** For text that may have paths of the container in it. */
  words(text: string): string {
    return text.replace(/(?<![\w./}-])\/[\w./-]+/g, (path) => this.below(path) ?? path);
  }

  container(path: string): string {
    const relative = this.inContainer.find(({ value }) => value && !value.startsWith('/') && path.endsWith(value));
    return this.below(path) ?? (relative ? path.slice(0, -relative.value.length) + this.spelled(relative) : path);
  }

  private below(path: string): string | undefined {
    const texts = this.inContainer.filter(({ value }) => value.startsWith('/'));
    for (const text of texts.toSorted((a, b) => b.value.length - a.value.length)) {
      const rest = below(path, posix.resolve(text.value));
      if (rest !== undefined) return rest === '.' ? this.spelled(text) : `${this.spelled(text)}/${rest}`;
    }
    return undefined;
  }
}

function inContainer({ container, attributes, devfile }: ServiceDraft, late: LatePaths): void {
  const overrides = attributes['container-overrides'] as { workingDir?: string } | undefined;
  for (const owner of [overrides, ...devfile.commands.map(({ exec }) => exec)]) {
    if (owner?.workingDir) owner.workingDir = late.container(owner.workingDir);
  }
  for (const exec of devfile.commands.flatMap((command) => command.exec ?? [])) {
    exec.commandLine = late.words(exec.commandLine);
    for (const variable of exec.env ?? []) variable.value = late.words(variable.value);
  }
  container.sourceMapping &&= late.container(container.sourceMapping);
  for (const mount of container.volumeMounts ?? []) mount.path &&= late.container(mount.path);
}

function inAttributes({ attributes, devfile, runCommand }: ServiceDraft, late: LatePaths): void {
  const files = Object.entries((attributes[MOUNTED_FILES] ?? {}) as Record<string, MountedSource>);
  attributes[MOUNTED_FILES] &&= Object.fromEntries(
    files.map(([at, source]) => [late.container(at), typeof source === 'string' ? late.machine(source) : source]),
  );
  attributes[ENV_FILES_ATTRIBUTE] &&= (attributes[ENV_FILES_ATTRIBUTE] as string[]).map((path) => late.machine(path));
  devfile.attributes[SOURCES] &&= late.machine(devfile.attributes[SOURCES] as string);
  for (const [local, remote] of pushPathsOf(runCommand)) {
    delete runCommand!.attributes![PUSH_PATH + local];
    runCommand!.attributes![PUSH_PATH + late.copied(local)] = remote;
  }
  for (const owner of [...devfile.components, ...devfile.commands]) {
    const patterns = patternsOf(owner, WHEN_CHANGED);
    if (patterns) owner.attributes![WHEN_CHANGED] = patterns.map((pattern) => late.pattern(pattern));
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
