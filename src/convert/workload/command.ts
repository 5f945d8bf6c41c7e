/** A pod's command → a line of shell that does the same in the dev container. */
import { word } from '../../catalog/fit/recipe.js';
import type { PodContainer } from '../../kube/pod-spec.js';
import { secretWordNames } from '../../kube/secret-words.js';
import { PLAIN_SHELL } from '../commands.js';

/** What the image starts when the pod's template does not say. */
export interface ImageStart {
  entrypoint?: string[];
  cmd?: string[];
  workdir?: string;
  /** As EXPOSE writes them. */
  ports?: string[];
}

/** Text, and the variables that stand between its parts. */
type Word = (string | { variable: string })[];

/** Kubernetes leaves `$(NAME)` as it is unless there is such a variable. Those of `envFrom` are known by their form. */
function isVariable(name: string, { env = [], envFrom = [] }: PodContainer): boolean {
  if (!/^[A-Za-z_]\w*$/.test(name)) return false;
  return env.some((variable) => variable.name === name) || (envFrom.length > 0 && name === name.toUpperCase());
}

function expand(text: string, container: PodContainer): Word {
  return text.split(/(\$\$|\$\([^)]*\))/).map((part, index) => {
    if (index % 2 === 0) return part;
    if (part === '$$') return '$';
    return isVariable(part.slice(2, -1), container) ? { variable: part.slice(2, -1) } : part;
  });
}

function wordsOf(container: PodContainer, { entrypoint = [], cmd = [] }: ImageStart): Word[] {
  const { command = [], args = [] } = container;
  const stated = [...command, ...args];
  const hidden = secretWordNames(stated);
  const own = stated.map((text, index): Word =>
    hidden[index] ? [{ variable: hidden[index] }] : expand(text, container),
  );
  const inherited = command.length > 0 ? [] : [...entrypoint, ...(args.length > 0 ? [] : cmd)];
  return [...inherited.map((text) => [text]), ...own];
}

function isText(part: Word[number]): part is string {
  return typeof part === 'string';
}

function quote(parts: Word): string {
  if (parts.every(isText)) return word(parts.join(''));
  return `"${parts.map((part) => (isText(part) ? part.replace(/["$`\\]/g, '\\$&') : `\${${part.variable}}`)).join('')}"`;
}

/** The container's command as words. One that refers to variables becomes a script, so that the shell fills them in. */
export function commandOf(container: PodContainer, image: ImageStart): string[] {
  const words = wordsOf(container, image);
  const texts = words.map((parts) => parts.filter(isText).join(''));
  if (words.flat().every(isText)) return texts;
  // Where a script has no quotes of its own, a variable can stand in it as it is.
  const [, , script] = words;
  const isScript = words.length === 3 && PLAIN_SHELL.test(texts[0]!) && texts[1] === '-c';
  if (isScript && texts[2] && !/['\\]/.test(texts[2])) {
    return ['sh', '-c', script!.map((part) => (isText(part) ? part : `\${${part.variable}}`)).join('')];
  }
  return ['sh', '-c', words.map(quote).join(' ')];
}

/** What a container's first process shows of its image's command. The template's own arguments are taken off its end. */
export function startOfProcess(argv: string[], environment: string[], { args = [] }: PodContainer): ImageStart {
  // A program that sets its title, as npm does, leaves a single word.
  const words = argv.length === 1 ? argv[0]!.trim().split(/ +/) : argv;
  const own = args.length > 0 ? words.slice(0, Math.max(0, words.length - args.length)) : words;
  // A shell may have filled in variables on the way, and their values must not reach the devfile.
  const values = environment.map((entry) => entry.replace(/^[^=]*=/, '')).filter((value) => /^[^/].{5,}/s.test(value));
  const isFilledIn =
    secretWordNames(own).some(Boolean) || own.some((each) => values.some((value) => each.includes(value)));
  if (isFilledIn || own[0]?.endsWith(':')) return {};
  return args.length > 0 ? { entrypoint: own } : { cmd: own };
}
