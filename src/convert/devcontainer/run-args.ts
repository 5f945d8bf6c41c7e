/** The options of `docker run` in `runArgs`. */
import type { DataPath } from '../../base/data.js';
import type { Assignment } from './environment.js';
import type { DevContainerFile } from './read.js';
import type { Variables } from './variables.js';

export interface Stated {
  text: string;
  path: DataPath;
}

export interface RunArguments {
  env: Assignment[];
  /** Relative to the project's folder. */
  envFiles: string[];
  ports: Stated[];
}

/** The pod has a name and a first process that reaps orphans. */
const NEEDLESS = ['--init', '--name', '--rm'];

function optionsIn(words: string[]): (Stated & { option: string })[] {
  return words.flatMap((word, index) => {
    const [, option, attached] = /^(--[\w-]+|-\w)(?:=?(.+))?$/s.exec(word) ?? [];
    const next = words[index + 1]?.startsWith('-') ? undefined : words[index + 1];
    return option ? { option, text: attached ?? next ?? '', path: ['runArgs', index] } : [];
  });
}

export function runArgumentsOf(file: DevContainerFile, variables: Variables): RunArguments {
  const found: RunArguments = { env: [], envFiles: [], ports: [] };
  for (const { option, text, path } of optionsIn(file.settings.runArgs ?? [])) {
    if (option === '-e' || option === '--env') {
      const [name = '', value = null] = text.split(/=(.*)/s);
      found.env.push({ name, value, path });
    } else if (option === '--env-file') found.envFiles.push(variables.text(text, path).replace(/^\.\//, ''));
    else if (option === '-p' || option === '--publish') found.ports.push({ text, path });
    else if (!NEEDLESS.includes(option)) {
      file.findings.warn(file.locate(...path), `The option ${option} of \`runArgs\` is left out.`);
    }
  }
  return found;
}
