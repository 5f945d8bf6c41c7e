import type { Command, Flag } from './command.js';

export const globalFlags: Record<string, Flag> = {
  output: { type: 'string', short: 'o', value: 'FORMAT', choices: ['json'], description: 'Print for a program' },
  platform: {
    type: 'string',
    value: 'NAME',
    choices: ['cluster', 'podman', 'docker', 'local'],
    description: 'Where the component runs',
  },
  kubeconfig: { type: 'string', value: 'FILE', description: 'The kubeconfig file to use', complete: 'file' },
  kubeContext: { type: 'string', value: 'NAME', description: 'The kubeconfig context to use' },
  trust: { type: 'boolean', description: 'Allow what the component asks of this machine; =false withdraws that' },
  v: {
    type: 'integer',
    short: 'v',
    value: 'LEVEL',
    description: 'Trace to standard error, without secrets, from level 1',
  },
  help: { type: 'boolean', short: 'h', description: 'Show help' },
  // odo's spellings.
  o: { type: 'string', choices: ['json'], description: 'The same as --output', hidden: true },
  vmodule: { type: 'string', description: 'Any value turns the trace on', hidden: true },
};

/** A command's own flags, then the global ones that it does not replace. */
export function flagsOf(command: Command): [key: string, flag: Flag][] {
  const own = command.flags ?? {};
  return [...Object.entries(own), ...Object.entries(globalFlags).filter(([key]) => !(key in own))];
}

/** `forceBuild` is `--force-build`. */
export function longName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The flag that a word such as `--port=80` or `-f` names. */
export function findFlag(command: Command, word: string): [key: string, flag: Flag] | undefined {
  const name = word.split('=')[0];
  return flagsOf(command).find(([key, { short }]) => name === longName(key) || (short && name === `-${short}`));
}
