/** The questions of `odo service create` with no arguments. */
import { shellQuote } from '../base/shell.js';
import { isDnsLabel, toDnsLabel } from '../base/names.js';
import { validateParameter, missingParameters, type Parameter, parametersOf, type Schema } from './render/schema.js';
import { valueText } from './render/text-of.js';
import type { Context, Prompter } from '../base/context.js';
import { readCatalog } from './catalog.js';
import { isSecretParameter, type ServiceRequest } from './draft.js';
import { describeKind, type OperatorKind } from './providers/operators.js';
import type { Offering } from './providers/provider.js';
import type { ServiceScope } from './scope.js';

interface Entry {
  word: string;
  category: string;
  description?: string;
  offering?: Offering;
  kind?: OperatorKind;
}

type Answer = { path: string; text: string; secret: boolean };

async function askEntry(context: Context, prompter: Prompter, scope: ServiceScope): Promise<Entry> {
  const { offerings, operators } = await readCatalog(context, scope);
  const entries: Entry[] = [
    ...offerings.filter(({ hidden }) => !hidden).map((offering) => ({ ...offering, word: offering.name, offering })),
    ...operators.flatMap(({ name, kinds }) =>
      kinds.map((kind) => ({
        word: `${name}/${kind.kind}`,
        category: 'operator',
        description: kind.owned?.description,
        kind,
      })),
    ),
  ];
  const categories = [...new Set(entries.map(({ category }) => category))].map((value) => ({ value, label: value }));
  const category =
    categories.length > 1 && (await prompter.select('Which kind of service do you wish to create?', categories));
  const choices = entries
    .filter((entry) => !category || entry.category === category)
    .map((value) => ({ value, label: value.word, hint: value.description?.split('\n')[0]?.slice(0, 70) }));
  return prompter.select('Which service?', choices);
}

async function askValue(prompter: Prompter, { path, schema }: Parameter, needed: boolean): Promise<Answer[]> {
  const question = `${path}${schema.title ? ` (${schema.title})` : ''}`;
  const initial = schema.default === undefined ? undefined : valueText(schema.default);
  const secret = isSecretParameter(path, schema);
  const check = (answer: string): string | undefined => {
    const complaint = answer ? validateParameter(schema, answer) : needed && 'is required';
    return complaint ? `It ${complaint}.` : undefined;
  };
  let text: string;
  do text = secret ? await prompter.password(question) : await prompter.text(question, { initial, check });
  while (check(text || (initial ?? '')));
  return text && text !== initial ? [{ path, text, secret }] : [];
}

async function askParameters(prompter: Prompter, schema: Schema | undefined): Promise<Answer[]> {
  const leaves = parametersOf(schema).filter(({ path, schema }) => !schema.properties && !path.includes('[0]'));
  const top = missingParameters(schema, {});
  const isRequired = ({ path, required }: Parameter): boolean =>
    required && (!path.includes('.') || top.some((parent) => path.startsWith(`${parent}.`)));
  const answers: Answer[] = [];
  for (const parameter of leaves.filter(isRequired)) answers.push(...(await askValue(prompter, parameter, true)));
  const optional = leaves.filter((parameter) => !isRequired(parameter));
  if (optional.length === 0 || !(await prompter.confirm('Give values for optional parameters?', false))) return answers;
  for (const parameter of optional) answers.push(...(await askValue(prompter, parameter, false)));
  return answers;
}

/** Builds the equivalent command. A credential is shown as a shell variable, so that its value is not printed. */
function commandLine(words: string[], plan: string | undefined, answers: Answer[], wait: boolean): string {
  const quote = (word: string): string => (/^[\w./=:@-]+$/.test(word) ? word : shellQuote(word));
  const parameters = answers.map(({ path, text, secret }) =>
    secret ? `-p ${quote(path)}="$${path.toUpperCase().replace(/\W/g, '_')}"` : `-p ${quote(`${path}=${text}`)}`,
  );
  const flags = [...(plan ? ['--plan', quote(plan)] : []), ...parameters, ...(wait ? ['--wait'] : [])];
  return ['odo service create', ...words.map(quote), ...flags].join(' ');
}

export async function askService(
  context: Context,
  prompter: Prompter,
  scope: ServiceScope,
): Promise<Pick<ServiceRequest, 'words' | 'plan' | 'parameters'> & { wait: boolean }> {
  const { word, offering, kind } = await askEntry(context, prompter, scope);
  const plans = offering?.plans.map((value) => ({ value, label: value.name, hint: value.description })) ?? [];
  const chosenPlan = plans.length > 1 ? await prompter.select('Which plan?', plans) : plans[0]?.value;
  const fromExample = kind?.example && (await prompter.confirm("Use the operator's example as it is?", true));
  const schema = kind ? (await describeKind(context, scope.platform, kind)).schema : chosenPlan?.schema;
  const answers = fromExample ? [] : await askParameters(prompter, schema);
  const name = await prompter.text('What is the service to be called?', {
    initial: toDnsLabel(kind?.kind ?? word),
    check: (answer) => (isDnsLabel(answer) ? undefined : 'Use lowercase letters, digits and inner dashes.'),
  });
  const print = await prompter.confirm('Print the non-interactive form of this command?', false);
  const wait = await prompter.confirm('Wait for the service to be ready?', false);

  const words = [word, name];
  const plan = offering?.source === 'builtin' ? undefined : chosenPlan?.name;
  if (print) context.emit({ type: 'info', text: commandLine(words, plan, answers, wait) });
  return { words, plan, parameters: answers.map(({ path, text }) => `${path}=${text}`), wait };
}
