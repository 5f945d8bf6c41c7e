/** Carries a service's values over so that none that comes from `.env` or the shell is written into the devfile. */
import { setOwn } from '../../base/data.js';
import { formatTemplate, namesIn, type Reference, type Template } from '../../component/interpolate.js';
import { DOTENV, ENV_TEMPLATES } from '../../devfile/local-inputs.js';
import type { ServiceDraft } from './draft.js';
import { PROJECT_NAME, refersToVariables, type Text } from './read/nodes.js';

/** Kubernetes or the devfile would expand this. */
const EXPANDED = /\$[($]|\{\{/;

/** The variables behind a value that `.env` or the shell sets now. */
export function setVariablesOf({ template, scope }: Text): string[] {
  // PWD only says where the project is.
  return namesIn(withProjectName(template, { scope })).filter(
    (name) => name !== 'PWD' && scope.lookup(name) !== undefined,
  );
}

/** For a value that shapes the devfile, such as a path. What the shell gives stays; `deferPaths` takes out the rest. */
export function settled(draft: ServiceDraft, text: Text, what: string): string {
  const names = setVariablesOf(text).filter((name) => !text.scope.isInDotenv(name));
  if (names.length > 0) {
    const message = `${what} of "${draft.service.name}" is settled now, and will not follow ${names.join(' or ')}.`;
    draft.findings.warn(text.position, message, 'After a change, edit the devfile.');
  }
  return text.value;
}

export function useDotenv(draft: ServiceDraft): void {
  draft.devfile.attributes[DOTENV] ??= draft.service.scope.dotenv.map((path) => draft.input(path));
}

/** A push does not know the project's name, so it is filled in now. */
export function withProjectName(template: Template, { scope }: Pick<Text, 'scope'>): Template {
  return template.flatMap((part) => {
    if (typeof part === 'string' || part.name !== PROJECT_NAME) return part;
    return part.operator?.endsWith('+') ? withProjectName(part.operand, { scope }) : (scope.projectName ?? part);
  });
}

/** The text itself, if it can stand in a devfile's field as it is. */
export function plainText(template: Template): string | undefined {
  const text = template.every((part) => typeof part === 'string') ? template.join('') : undefined;
  return text === undefined || EXPANDED.test(text) ? undefined : text;
}

/** The template as `dev.odo.env` and `dev.odo.files` take it. */
export function deferred(draft: ServiceDraft, template: Template): string {
  if (refersToVariables(template)) useDotenv(draft);
  return formatTemplate(template);
}

/** Puts a word of a command into a variable of the container, and returns that variable's name. */
export function inVariable(draft: ServiceDraft, template: Template): string {
  const taken = Object.keys(draft.attributes[ENV_TEMPLATES] ?? {}).filter((name) => name.startsWith('ODO_ARG_'));
  const name = `ODO_ARG_${taken.length + 1}`;
  draft.extend(ENV_TEMPLATES, { [name]: deferred(draft, template) });
  return name;
}

/** The value with none of its variables set. */
export function defaultOf(template: Template): string {
  const optional = template.filter((part) => typeof part === 'string' || !part.operator?.endsWith('?'));
  return optional
    .map((part) => (typeof part === 'string' ? part : part.operator?.endsWith('-') ? defaultOf(part.operand) : ''))
    .join('');
}

/** For an image's name, a build argument or a path: with `{{NAME}}` for each variable, which `dev.odo.dotenv` supplies. */
export function withDevfileVariables(draft: ServiceDraft, text: Text, shell: (name: string) => unknown): string {
  const convert = (part: string | Reference): string => {
    if (typeof part === 'string') return part;
    const { name, operator = '', operand } = part;
    const value = text.scope.lookup(name);
    const isSet = operator.startsWith(':') ? !!value : value !== undefined;
    if (operator.endsWith('+')) return isSet ? operand.map(convert).join('') : '';
    if (operator.endsWith('-') && !isSet && refersToVariables(operand)) return operand.map(convert).join('');
    if (shell(name) !== undefined) {
      const message = `An image's name and its build arguments do not take ${name} from your shell.`;
      draft.findings.warn(text.position, message, `Set it in the .env file, or pass --var ${name}=VALUE.`);
    }
    useDotenv(draft);
    const variables = (draft.devfile.variables ??= {});
    if (!Object.hasOwn(variables, name) || !variables[name]) setOwn(variables, name, defaultOf([part]));
    return `{{${name}}}`;
  };
  return withProjectName(text.template, text).map(convert).join('');
}
