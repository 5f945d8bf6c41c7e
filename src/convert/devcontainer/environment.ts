import type { DataPath } from '../../base/data.js';
import type { EnvVar } from '../../devfile/model.js';
import { RESERVED_VARIABLES } from '../../devfile/rules/components.js';
import { shieldFromExpansion } from '../../kube/pod-spec.js';
import type { DevContainerFile } from './read.js';
import { isText, type Part, type Variables } from './variables.js';

export interface Environment {
  /** For the container's `env`. */
  values: Map<string, string>;
  /** For `dev.odo.env`: those that take a value from the user's shell at each push, or that `{{x}}` would change in `env`. */
  templates: Map<string, string | null>;
  /** Those that build on the image's own, such as `PATH`. Only a command can expand them. */
  ofCommands: EnvVar[];
}

export interface Assignment {
  name: string;
  /** Null passes on the shell's variable of that name. */
  value: string | null;
  path: DataPath;
}

function template(parts: Part[]): string {
  const literal = (text: string): string => text.replaceAll('$', () => '$$');
  return parts.map((part) => (isText(part) ? literal(part) : `\${${part.name}:-${literal(part.fallback)}}`)).join('');
}

function assignmentsIn({ settings }: DevContainerFile, key: 'containerEnv' | 'remoteEnv'): Assignment[] {
  return Object.entries(settings[key] ?? {}).flatMap(([name, value]) =>
    value === null ? [] : { name, value: String(value), path: [key, name] },
  );
}

/** @param given the variables of `runArgs` */
export function environmentOf(file: DevContainerFile, variables: Variables, given: Assignment[]): Environment {
  const environment: Environment = { values: new Map(), templates: new Map(), ofCommands: [] };
  const { values, templates, ofCommands } = environment;
  for (const { name, value, path } of [
    ...assignmentsIn(file, 'containerEnv'),
    ...given,
    ...assignmentsIn(file, 'remoteEnv'),
  ]) {
    const leaveOut = (why: string): void => file.findings.warn(file.locate(...path), `${name} is left out: ${why}.`);
    const parts = variables.parts(value ?? '');
    if (RESERVED_VARIABLES.includes(name)) leaveOut('odo sets it');
    else if (!/^[A-Za-z_][\w.-]*$/.test(name)) leaveOut('a container cannot have a variable of that name');
    else if (value?.includes('${localWorkspaceFolder}')) leaveOut('a path of this machine means nothing in the pod');
    else if (value === null) templates.set(name, null);
    else if (parts.some((part) => !isText(part) && part.of === 'container')) {
      ofCommands.push({ name, value: variables.text(value, path, (each) => `\${${each.name}}`) });
    } else if (parts.every(isText) && !parts.join('').includes('{{')) {
      templates.delete(name);
      values.set(name, shieldFromExpansion(parts.join('')));
    } else {
      values.delete(name);
      templates.set(name, template(parts));
    }
  }
  return environment;
}
