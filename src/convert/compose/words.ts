/** A service's commands as a container's arguments, and as lines of shell. */
import { interpolate, type Template } from '../../component/interpolate.js';
import type { Devfile } from '../../devfile/model.js';
import { RUNTIME } from '../commands.js';
import type { ServiceDraft } from './draft.js';
import type { Text } from './read/nodes.js';
import type { Command } from './read/service.js';
import { splitWords } from './read/words.js';
import { inVariable, plainText, withProjectName } from './values.js';

const SCRIPT_OPTION = /^-[a-z]*c$/;
const SHELL = /(^|\/)(ba|da|a|z)?sh$/;
const STAND_IN = /'?@(ODO_ARG_\d+)@'?/g;

/** Compose splits a command after it has filled in the variables. Here they are filled in later, each within its word. */
function splitTemplate(draft: ServiceDraft, text: Text, { words: wanted }: Command): Template[] {
  const { scope, position } = text;
  const isExact = (words: Template[]): boolean =>
    JSON.stringify(words.map((word) => interpolate(word, { lookup: scope.lookup }))) === JSON.stringify(wanted);
  const template = withProjectName(text.template, text);
  const { words, stoppedAt } = splitWords({ template, position });
  if (stoppedAt) {
    const message = `Compose reads this command only up to its "${stoppedAt}", since no shell runs it, and so does odo.`;
    draft.findings.warn(position, message, "To run all of it, write sh -c '…'.");
  }
  if (isExact(words)) return words;
  const withDefaults = template.map((part) =>
    typeof part !== 'string' && !scope.lookup(part.name) && part.operand.every((each) => typeof each === 'string')
      ? interpolate([part], { lookup: scope.lookup })
      : part,
  );
  const fixed = splitWords({ template: withDefaults, position }).words;
  const message = isExact(fixed)
    ? 'The variables of this command that are not set now will not be read later, since each is no single word.'
    : 'Each variable of this command stays within one word, though Compose would split its value.';
  draft.findings.warn(position, message, 'Write the command as a list, or edit it in the devfile.');
  return fixed;
}

function templatesOf(draft: ServiceDraft, command: Command): Template[] {
  const { written } = command;
  return Array.isArray(written)
    ? written.map((text) => withProjectName(text.template, text))
    : splitTemplate(draft, written, command);
}

/** For `command` and `args` of a container. */
export function containerWords(draft: ServiceDraft, command: Command | undefined): string[] | undefined {
  return command && templatesOf(draft, command).map((word) => plainText(word) ?? `$(${inVariable(draft, word)})`);
}

/** Words for a line of shell. One that has a variable is a stand-in, which `withVariables` replaces once the line is quoted. */
export function shellWords(
  draft: ServiceDraft,
  command: Command | undefined,
  before: string[] = [],
): string[] | undefined {
  const words = command && templatesOf(draft, command);
  const texts = words?.map((word) => (word.every((part) => typeof part === 'string') ? word.join('') : undefined));
  return words?.map((word, index) => {
    const text = texts?.[index];
    if (text !== undefined && !text.includes('{{')) return text;
    const [shell = '', option = ''] = [...before, ...(texts ?? []).slice(0, index)].slice(-2);
    const name = inVariable(draft, word);
    return SHELL.test(shell) && SCRIPT_OPTION.test(option) ? `exec ${shell} ${option} "$${name}"` : `@${name}@`;
  });
}

export function withVariables(line: string): string {
  return line.replace(STAND_IN, (_, name: string) => `"$${name}"`);
}

/** Takes over the container, images and commands that were made from `shellWords`. */
export function adopt(
  draft: ServiceDraft,
  made: Pick<Devfile, 'variables' | 'components' | 'commands'> & { reasons: string[] },
): void {
  const { components = [], commands = [], reasons } = made;
  const runtime = components.find(({ name }) => name === RUNTIME);
  const withReferences = (words?: string[]): string[] | undefined =>
    words?.map((word) => word.replace(STAND_IN, (_, name: string) => `$(${name})`));
  const { command, args } = runtime?.container ?? {};
  Object.assign(draft.container, runtime?.container, { command: withReferences(command), args: withReferences(args) });
  Object.assign(draft.attributes, runtime?.attributes);
  for (const { exec } of commands) if (exec) exec.commandLine = withVariables(exec.commandLine);
  draft.devfile.components.push(...components.filter((each) => each !== runtime));
  draft.devfile.commands.push(...commands);
  if (made.variables) draft.devfile.variables = { ...draft.devfile.variables, ...made.variables };
  draft.reasons.push(...reasons.map(withVariables));
}
