import { existsSync, readdirSync } from 'node:fs';
import { UserError } from '../../base/errors.js';
import { isDnsLabel } from '../../base/names.js';
import { type Detected, detectProject, projectsBelow } from '../../catalog/detect.js';
import { defaultVersion, type Stack } from '../../catalog/stack.js';
import type { Devfile } from '../../devfile/model.js';
import { type ChosenStack, listStacks, supports } from '../../load/catalog/stacks.js';
import { stackFor } from '../../load/catalog/suggest-stack.js';
import type { Context, Prompter } from '../../base/context.js';

const LISTED_PROJECTS = 5;

/** The project's language is unknown, or no registry has a stack for it. */
export class NoStackFits extends UserError {}

/** Whether the folder holds anything that looks like a project. */
export function hasSources(folder: string): boolean {
  return existsSync(folder) && readdirSync(folder).some((name) => !name.startsWith('.'));
}

export function askName(prompter: Prompter, question: string, initial: string): Promise<string> {
  const check = (answer: string): string | undefined =>
    isDnsLabel(answer) ? undefined : 'Use at most 63 lowercase letters, digits and inner dashes.';
  return prompter.text(question, { initial, check });
}

export async function askStarter(prompter: Prompter, { starterProjects = [] }: Devfile): Promise<string | undefined> {
  if (starterProjects.length === 0) return undefined;
  const choices = starterProjects.map(({ name, description }) => ({ value: name, label: name, hint: description }));
  const answer = await prompter.select('Which starter project?', [...choices, { value: '', label: 'None' }]);
  return answer || undefined;
}

async function askStack(prompter: Prompter, stacks: Stack[]): Promise<ChosenStack> {
  const languageOf = (stack: Stack): string => stack.language || 'Other';
  const languages = [...new Set(stacks.map(languageOf))].sort((a, b) => a.localeCompare(b));
  const language = await prompter.select(
    'Which language?',
    languages.map((value) => ({ value, label: value })),
  );
  const choices = stacks
    .filter((stack) => languageOf(stack) === language)
    .map((value) => ({ value, label: `${value.name} (${value.registry.name})`, hint: value.description }));
  const stack = choices.length === 1 ? choices[0]!.value : await prompter.select('Which stack?', choices);
  const versions = stack.versions.map((value) => ({ value, label: value.version }));
  const usual = defaultVersion(stack);
  return { stack, version: versions.length === 1 ? usual : await prompter.select('Which version?', versions, usual) };
}

/** The stack that suits the folder's sources, confirmed or chosen on a terminal. */
export async function suggestStack(
  context: Context,
  folder: string,
  options: { registry?: string; withCluster: boolean; architectures?: string[] },
): Promise<ChosenStack & { detected?: Detected }> {
  const { prompter } = context;
  const detected = detectProject(folder);
  const hint = 'Name a stack, as in `odo create nodejs`. `odo catalog list components` shows them.';
  if (!detected && !prompter) {
    const below = projectsBelow(folder).slice(0, LISTED_PROJECTS).join(', ');
    throw new NoStackFits(`Cannot tell what kind of project ${folder} holds.`, {
      hint: below ? `Run the command in a project's own folder, such as: ${below}.` : hint,
    });
  }
  const all = await listStacks(context, options);
  const stacks = all.filter((stack) => stack.type === 'stack' && supports(stack.architectures, options.architectures));
  const stack = detected && stackFor(stacks, detected);
  if (stack) {
    const uses = detected.frameworks.length > 0 ? ` that uses ${detected.frameworks.join(' and ')}` : '';
    context.emit({ type: 'info', text: `This looks like a ${detected.language} project${uses}.` });
    const question = `Use the stack ${stack.name} from the registry ${stack.registry.name}?`;
    if (!prompter || (await prompter.confirm(question, true)))
      return { stack, version: defaultVersion(stack), detected };
  }
  if (prompter && stacks.length > 0) return askStack(prompter, stacks);
  const wanted = detected?.frameworks.includes('Gradle') ? 'Java with Gradle' : detected?.language;
  throw new NoStackFits(`No registry has a stack for ${wanted ?? 'this project'}.`, { hint });
}
