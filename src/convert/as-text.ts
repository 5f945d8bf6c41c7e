/** Keeps a source's text from being read as a devfile's own references. */
import { isList, isRecord } from '../base/data.js';
import { shellQuote } from '../base/shell.js';
import type { Devfile, DevfileCommand, EnvVar } from '../devfile/model.js';

const BRACES = 'OPENING_BRACES';
const VARIABLE_START = /\{\{(?=\s*\w[\w.-]*\s*\}\})/g;

/** Whether odo would expand a part of it in a command's `env`, or in a build argument. */
export const namesVariable = (text: string): boolean => /\$([A-Za-z_]|\{[A-Za-z_]\w*\})/.test(text);

function withoutReferences<Value>(value: Value): Value {
  if (typeof value === 'string') return value.replace(VARIABLE_START, `{{${BRACES}}}`) as Value;
  if (isList(value)) return value.map(withoutReferences) as Value;
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, part]) => [key, key === 'attributes' ? part : withoutReferences(part)]),
  ) as Value;
}

/** A command's `env` has no escape for `$NAME`, so its line sets such a value. Only PATH is meant to expand. */
function withExports(command: DevfileCommand): DevfileCommand {
  const { exec } = command;
  const wouldExpand = ({ name, value }: EnvVar): boolean =>
    name !== 'PATH' && /^[A-Za-z_]\w*$/.test(name) && namesVariable(value);
  if (!exec?.env?.some(wouldExpand)) return command;
  const exports = exec.env.filter(wouldExpand).map(({ name, value }) => `export ${name}=${shellQuote(value)}`);
  const env = exec.env.filter((each) => !wouldExpand(each));
  return { ...command, exec: { ...exec, env, commandLine: [...exports, exec.commandLine].join('\n') } };
}

/** The format has no escape for `{{x}}`, but a variable's value is not read again, so one stands for the braces. */
export function keptAsText(devfile: Devfile): Devfile {
  const exported = { ...devfile, commands: devfile.commands?.map(withExports) };
  const escaped = withoutReferences(exported);
  const hasBraces = JSON.stringify(escaped) !== JSON.stringify(exported);
  return hasBraces ? { ...escaped, variables: { ...devfile.variables, [BRACES]: '{{' } } : exported;
}
