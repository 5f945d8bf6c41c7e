import { UserError } from '../../base/errors.js';
import { addVscodeEntries, LAUNCH_FILE, TASKS_FILE, type VscodeEntries, type VscodeFile } from '../editor-files.js';
import type { ExecCommand } from '../model.js';
import { positionOf } from '../places.js';
import { choicesHint } from '../rules/names.js';
import { convertVariables } from './containers.js';
import { type Conversion, converted } from './conversion.js';
import type { Action1, Command1, Devfile1 } from './format.js';
import { EDITOR_VARIABLE } from './groups.js';

const PROJECT_FOLDER = /\$\{(workspaceFolder|workspaceRoot|current\.project\.path)\}/g;

function convertText(action: Action1, key: 'command' | 'workdir', conversion: Conversion): string | undefined {
  const text = action[key];
  if (text === undefined) return undefined;
  const [variable] = EDITOR_VARIABLE.exec(text) ?? [];
  if (variable)
    conversion.drop(action, key, `The editor's variable ${variable}`, 'It is passed to the shell unchanged.');
  return convertVariables(text, action, key, conversion).replace(PROJECT_FOLDER, '${PROJECT_SOURCE}');
}

function addExec(command: Command1, action: Action1, aliases: string[], conversion: Conversion): void {
  if (action.component === undefined) return conversion.lacks(action, 'An exec action', '`component`');
  if (action.command === undefined) return conversion.lacks(action, 'An exec action', '`command`');
  const target = conversion.containers.get(action.component);
  if (!aliases.includes(action.component)) {
    const message = `No component has the alias "${action.component}".`;
    const hint = choicesHint(action.component, aliases, 'component');
    return conversion.findings.error(positionOf(action, 'component'), message, hint);
  }
  if (!target) return conversion.drop(action, 'component', `Running "${command.name}" in an editor or plug-in`);

  const id = conversion.commandIds.take(command.name);
  const exec: ExecCommand = {
    label: id === command.name ? undefined : command.name,
    component: target.name,
    commandLine: convertText(action, 'command', conversion)!,
    workingDir: convertText(action, 'workdir', conversion),
  };
  const { attributes: given, previewUrl } = command;
  const attributes = (given ?? previewUrl) && { ...given, ...(previewUrl && { previewUrl }) };
  conversion.commands.push(converted({ id, attributes, exec: converted(exec, action) }, command));
}

async function addEditorFile(file: VscodeFile, actions: Action1[], conversion: Conversion): Promise<void> {
  const entries: VscodeEntries = {};
  for (const action of actions) {
    const text = await conversion.contentOf(action, `A ${action.type} action`);
    try {
      if (text !== undefined) addVscodeEntries(entries, file, text, action.reference ?? '`referenceContent`');
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      // Only an editor reads this file, so an error in it must not block a push.
      conversion.findings.warn(positionOf(action), `This ${action.type} is left out. ${error.message}`, error.hint);
    }
  }
  if (Object.keys(entries).length === 0) return;
  conversion.attributes[file.path] = `${JSON.stringify({ version: file.version, ...entries }, null, 2)}\n`;
}

export async function addCommands({ commands = [], components = [] }: Devfile1, conversion: Conversion): Promise<void> {
  const aliases = components.flatMap(({ alias }) => alias ?? []);
  for (const command of commands) {
    for (const action of command.actions) {
      if ((action.type ?? 'exec') === 'exec') addExec(command, action, aliases, conversion);
    }
    if (command.actions.length !== 1) {
      const message = `Command "${command.name}" has ${command.actions.length} actions.`;
      conversion.findings.warn(positionOf(command, 'actions'), message, 'Each action becomes a command of its own.');
    }
  }
  const actionsOf = (type: Action1['type']): Action1[] =>
    commands.flatMap(({ actions }) => actions).filter((action) => action.type === type);
  await addEditorFile(TASKS_FILE, actionsOf('vscode-task'), conversion);
  await addEditorFile(LAUNCH_FILE, actionsOf('vscode-launch'), conversion);
}
