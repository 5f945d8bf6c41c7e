/** The lifecycle commands of a dev container. */
import { type DataPath, isList } from '../../base/data.js';
import { programsIn, textOf } from '../../catalog/fit/programs.js';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { word } from '../../catalog/fit/recipe.js';
import { reloadingServer } from '../../catalog/fit/reloading.js';
import type { DevContainerFile } from './read.js';
import type { Variables } from './variables.js';

export interface Step {
  /** Such as `post-create`, or `post-create-db` for one of several. */
  id: string;
  commandLine: string;
}

export interface Lifecycle {
  /** In order. The steps of one hook run at once. */
  hooks: { id: string; steps: Step[] }[];
  /** The steps that start the application, and so never end. */
  servers: Step[];
}

const HOOKS = {
  onCreateCommand: 'on-create',
  updateContentCommand: 'update-content',
  postCreateCommand: 'post-create',
  postStartCommand: 'post-start',
  postAttachCommand: 'post-attach',
} as const;

const STARTS_SERVER = [
  /^(npm|pnpm|yarn|bun) (run )?(start|dev|serve)\b/,
  /(^|\b(-m|run|exec) )(flask\b.* run|streamlit run|uvicorn|gunicorn|http\.server|(mkdocs|jekyll) serve|rails s(erver)?)\b/,
  /\bmanage\.py runserver\b/,
  /^(hugo server|php (-S|artisan serve)|dotnet (run|watch)|mvnw? .*spring-boot:run|gradlew? .*bootRun)\b/,
];
/** Codespaces' templates give these names to the member of a hook that runs the application. */
const SERVER_ID = /^post-(start|attach)-(server|serve|app)$/;
const NEEDS_EDITOR = /^(code|code-insiders|gh (codespace|cs))( |$)/;
/** The supervisor keeps the command running, so it must stay in the foreground. */
const IN_BACKGROUND = /^nohup\s+|\s*(&?>>?\s*\S+\s*(2>&1)?\s*)?&\s*$/g;

function startsServer(commandLine: string, project: ProjectFolder): boolean {
  const programs = programsIn(commandLine).map(textOf);
  const isKnown = programs.some((program) => STARTS_SERVER.some((pattern) => pattern.test(program)));
  return isKnown || reloadingServer(commandLine, project) !== undefined;
}

function lineOf(command: string | string[], path: DataPath, variables: Variables): string {
  if (isList(command)) return command.map((each, index) => word(variables.text(each, [...path, index]))).join(' ');
  return variables.text(command, path, ({ name, fallback }) => `\${${name}:-${fallback}}`).trim();
}

export function lifecycleOf(file: DevContainerFile, variables: Variables, project: ProjectFolder): Lifecycle {
  const lifecycle: Lifecycle = { hooks: [], servers: [] };
  for (const [key, hook] of Object.entries(HOOKS)) {
    const stated = file.settings[key as keyof typeof HOOKS] ?? {};
    const named: [string, DataPath, string | string[]][] =
      typeof stated === 'string' || isList(stated)
        ? [[hook, [key], stated]]
        : Object.entries(stated).map(([name, command]) => [`${hook}-${name}`, [key, name], command]);
    const steps: Step[] = [];
    for (const [id, path, command] of named) {
      const commandLine = lineOf(command, path, variables);
      const inForeground = commandLine.replace(IN_BACKGROUND, '');
      if (programsIn(commandLine).some((program) => NEEDS_EDITOR.test(textOf(program)))) {
        file.findings.warn(file.locate(...path), 'This command is left out: it needs an editor or Codespaces.');
      } else if (commandLine && (SERVER_ID.test(id) || startsServer(inForeground, project))) {
        lifecycle.servers.push({ id, commandLine: inForeground });
      } else if (commandLine) steps.push({ id, commandLine });
    }
    if (steps.length > 0) lifecycle.hooks.push({ id: hook, steps });
  }
  return lifecycle;
}
