/** Finds the build options through which an image build would reach the user's machine. */
import type { ConsentRequest } from '../component/consent-request.js';
import { RESERVED_VARIABLES } from '../devfile/rules/components.js';
import { expandVariables, toBuildWords } from './arguments.js';

// Builders keep gaining options, so the harmless ones are listed, and any other needs consent.
const SWITCHES = `--compress --force-rm --layers --load --no-cache --omit-history --pull --pull-always --pull-never -q
  --quiet --rm --squash --squash-all --tls-verify`.split(/\s+/);
const WITH_VALUE = `--annotation --arch --build-arg --cpu-period --cpu-quota --cpu-shares --format --jobs --label -m
  --memory --memory-swap --no-cache-filter --os --platform --progress --retry --retry-delay --shm-size --target
  --timestamp --unsetenv --variant`.split(/\s+/);

type Variables = Record<string, string | undefined>;

/** Marks the user's variables in a text, without their values. One that is unset expands to nothing, as in the build. */
function markVariables(text: string, environment: Variables, used: Set<string>): string {
  const marks = Object.fromEntries(
    [...text.matchAll(/\$\{?([A-Za-z_]\w*)/g)].map(([, name = '']) => {
      const isSet = Object.hasOwn(environment, name) && !!environment[name];
      if (isSet && !RESERVED_VARIABLES.includes(name)) used.add(name);
      return [name, isSet || RESERVED_VARIABLES.includes(name) ? `\${${name}}` : ''];
    }),
  );
  return expandVariables(text, marks);
}

function isHarmless(option: string, value: string | undefined): boolean {
  if (option === '--network') return ['none', 'default', 'private'].includes(value ?? '');
  return WITH_VALUE.includes(option) && value !== undefined;
}

/** The requests in a devfile's `args`: options that are not known to be harmless, and the user's variables. */
export function optionRequests(args: readonly string[], environment: Variables): ConsentRequest[] {
  const variables = new Set<string>();
  const options: string[] = [];
  const words = toBuildWords(args).map((word) => markVariables(word, environment, variables));
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, option = '', attached] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    if (SWITCHES.includes(option)) continue;
    const separate = attached === undefined && words[0]?.startsWith('-') === false ? words.shift() : undefined;
    const value = attached ?? separate;
    if (!isHarmless(option, value)) options.push(separate === undefined ? word : `${word} ${separate}`);
    // A build argument with no value takes the one that the builder finds in its environment.
    else if (option === '--build-arg' && value && !value.includes('=') && environment[value]) variables.add(value);
  }
  return [
    ...options.map((subject): ConsentRequest => ({ kind: 'build-option', subject })),
    ...[...variables].map((subject): ConsentRequest => ({ kind: 'variable', subject })),
  ];
}

/** The user's variables that a text expands. */
export function variableRequests(text: string, environment: Variables): ConsentRequest[] {
  const used = new Set<string>();
  markVariables(text, environment, used);
  return [...used].map((subject) => ({ kind: 'variable', subject }));
}
