import { dirname } from 'node:path';

/** The options of `docker build` that the in-cluster builders support. */
export interface CommonOptions {
  buildArgs: { name: string; value: string }[];
  labels: { name: string; value: string }[];
  target?: string;
  platform?: string;
  noCache: boolean;
  verifyTls: boolean;
  /** The names of the unsupported options. */
  others: string[];
}

type Variables = Record<string, string | undefined>;

const SWITCHES = [
  '--no-cache',
  '--pull',
  '--quiet',
  '-q',
  '--rm',
  '--force-rm',
  '--squash',
  '--layers',
  '--tls-verify',
];

/** Expands `$NAME` and `${NAME}` without a shell. An unset variable is empty. */
export function expandVariables(text: string, variables: Variables): string {
  return text.replace(/\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})/g, (_, bare?: string, braced?: string) => {
    const name = bare ?? braced ?? '';
    return (Object.hasOwn(variables, name) && variables[name]) || '';
  });
}

/** Expands the user's variables. `PROJECTS_ROOT` and `PROJECT_SOURCE` are the devfile's folder. */
export function expandForBuild(text: string, devfilePath: string): string {
  const folder = dirname(devfilePath);
  return expandVariables(text, { ...process.env, PROJECTS_ROOT: folder, PROJECT_SOURCE: folder });
}

function takesNextWord(word: string | undefined): boolean {
  return !!word && /^-[\w-]+$/.test(word) && !SWITCHES.includes(word);
}

/** A devfile's `args` as words. `--option value` may be one item, as for odo 2's shell; `NAME=value` is a build argument. */
export function toBuildWords(args: readonly string[]): string[] {
  return args.flatMap((arg, index) => {
    const [, option, value] = /^(-[\w-]+)\s+(.*)$/s.exec(arg) ?? [];
    if (option && value) return [option, value];
    return /^[A-Za-z_]\w*=/.test(arg) && !takesNextWord(args[index - 1]) ? ['--build-arg', arg] : [arg];
  });
}

function splitPair(text: string): [string, string | undefined] {
  const at = text.indexOf('=');
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}

export function readCommonOptions(words: readonly string[], environment: Variables): CommonOptions {
  const options: CommonOptions = { buildArgs: [], labels: [], noCache: false, verifyTls: true, others: [] };
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [option, attached] = splitPair(word);
    const text = attached ?? (takesNextWord(word) && !rest[0]?.startsWith('-') ? rest.shift() : undefined) ?? '';
    const [name, value] = splitPair(text);
    if (option === '--build-arg') {
      const known = value ?? environment[name];
      if (known !== undefined) options.buildArgs.push({ name, value: known });
    } else if (option === '--label') options.labels.push({ name, value: value ?? '' });
    else if (option === '--target') options.target = text;
    else if (option === '--platform') options.platform = text;
    else if (option === '--no-cache') options.noCache = text !== 'false';
    else if (option === '--tls-verify') options.verifyTls = text !== 'false';
    else options.others.push(option);
  }
  return options;
}
