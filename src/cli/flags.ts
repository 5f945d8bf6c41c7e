import type { Flag } from './command.js';

export const contextFlag = {
  context: {
    type: 'string',
    value: 'FOLDER',
    description: "The component's folder (default: the current one, or the nearest above it)",
    complete: 'folder',
  },
} as const satisfies Record<string, Flag>;

/** For a command that makes a component, and so does not look for one above the current folder. */
export const newContextFlag = {
  context: { ...contextFlag.context, description: "The component's folder (default: the current one)" },
} as const satisfies Record<string, Flag>;

export const projectFlag = {
  project: {
    type: 'string',
    value: 'NAME',
    description: "The project, or namespace (default: the component's, else the current one)",
  },
} as const satisfies Record<string, Flag>;

export const appFlag = {
  app: { type: 'string', value: 'NAME', description: `The application (default: the component's, else "app")` },
} as const satisfies Record<string, Flag>;

/** Together these say which component is meant; a workflow takes them as a `ComponentQuery`. */
export const componentFlags = { ...contextFlag, ...projectFlag, ...appFlag } as const;

export const variableFlags = {
  var: {
    type: 'repeat',
    value: 'KEY=VALUE',
    description: 'Set a devfile variable; a bare KEY takes its value from the environment',
  },
  varFile: {
    type: 'string',
    value: 'FILE',
    description: 'Read devfile variables from a file of KEY=VALUE lines',
    complete: 'file',
  },
} as const satisfies Record<string, Flag>;

export const forceFlag = {
  force: { type: 'boolean', short: 'f', description: 'Do not ask for confirmation' },
} as const satisfies Record<string, Flag>;

export const nowFlag = {
  now: { type: 'boolean', description: 'Push the change at once' },
} as const satisfies Record<string, Flag>;
