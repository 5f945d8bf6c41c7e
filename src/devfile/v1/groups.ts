/** Devfile 1.0 has no command groups, so they are inferred from the commands' names. */
import type { DevfileCommand, GroupKind, Project } from '../model.js';
import type { Conversion } from './conversion.js';

type Role = 'install' | Exclude<GroupKind, 'deploy'>;

/** The first match decides. */
const ROLES: [RegExp, Role | undefined][] = [
  [/\b(stop|restart|kill|clean|lint|deploy|migrat\w*|repl|attach)\b/, undefined],
  [/\b(dev(elopment)? mode|hot reload)\b/, 'run'],
  [/\bdebug/, 'debug'],
  [/\b(tests?|verify)\b/, 'test'],
  [/\b(run|start|serve|launch)\b/, 'run'],
  [/\b(build|compile|package)\b/, 'build'],
  [/\b(install|dependencies|restore)\b/, 'install'],
];

/** Only an editor knows which file is open. */
export const EDITOR_VARIABLE =
  /\$\{((?:relativeFile|file)(?:[A-Z]\w*)?|lineNumber|selectedText|(?:input|config):[^}]*)\}/;

function roleOf({ id }: DevfileCommand): Role | undefined {
  const words = id.replaceAll('-', ' ');
  return ROLES.find(([pattern]) => pattern.test(words))?.[1];
}

/** A push syncs only the first project, so a command that works in another project cannot run. */
function canRunOnPush({ exec }: DevfileCommand, projects: Project[]): boolean {
  if (!exec || EDITOR_VARIABLE.test(`${exec.commandLine} ${exec.workingDir}`)) return false;
  const worksIn = projects.find(({ name, clonePath = name }) => `${exec.workingDir}/`.includes(`/${clonePath}/`));
  return !worksIn || worksIn === projects[0];
}

/** Only the chosen commands get a group, so that `--run-command` and similar flags can select any other command. */
export function inferGroups(conversion: Conversion, projects: Project[]): Partial<Record<GroupKind, string>> {
  const candidates = conversion.commands.filter((command) => canRunOnPush(command, projects));
  const first = (role: Role): DevfileCommand | undefined => candidates.find((command) => roleOf(command) === role);
  const [install, build] = [first('install'), first('build')];
  const both = install && build && [install.id, build.id];
  const composite = both && { id: conversion.commandIds.take('install-and-build'), composite: { commands: both } };
  if (composite) conversion.commands.push(composite);

  const chosen = {
    build: composite ?? build ?? install,
    run: first('run'),
    debug: first('debug'),
    test: first('test'),
  };
  const ids: Partial<Record<GroupKind, string>> = {};
  for (const [kind, command] of Object.entries(chosen) as [GroupKind, DevfileCommand | undefined][]) {
    if (!command) continue;
    (command.exec ?? command.composite)!.group = { kind, isDefault: true };
    ids[kind] = command.id;
  }
  return ids;
}
