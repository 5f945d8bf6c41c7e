import { allFlag } from './all-flag.js';
import type { Flag } from './command.js';

/** Shared by `push`, `watch` and `dev`. */
export const commandFlags = {
  debug: { type: 'boolean', description: 'Start the debug command in place of the run command' },
  buildCommand: { type: 'string', value: 'ID', description: 'Build with this devfile command' },
  runCommand: { type: 'string', value: 'ID', description: 'Run this devfile command' },
  debugCommand: { type: 'string', value: 'ID', description: 'Debug with this devfile command' },
} as const satisfies Record<string, Flag>;

export const replaceFlag = {
  replace: {
    type: 'boolean',
    description: 'Take the traffic of the workload that the devfile names, and scale that to zero',
  },
} as const satisfies Record<string, Flag>;

export const showLogFlag = {
  showLog: { type: 'boolean', description: "Show the commands' output as it comes, not only on failure" },
} as const satisfies Record<string, Flag>;

/** Shared by `push` and `watch`. */
export const syncFlags = {
  ignore: { type: 'list', value: 'RULES', description: 'Ignore by these rules instead of .odoignore or .gitignore' },
  devfile: { type: 'string', value: 'FILE', description: "Use this devfile instead of the folder's", complete: 'file' },
  all: { ...allFlag, conflicts: ['devfile'] },
} as const satisfies Record<string, Flag>;

/** Shared by `watch` and `dev`. */
export const sessionFlags = {
  portForward: {
    type: 'repeat',
    value: 'LOCAL:[CONTAINER:]PORT',
    description: "Forward an endpoint's port from this local port",
    conflicts: ['randomPorts'],
  },
  randomPorts: { type: 'boolean', description: 'Let the system pick the local ports', conflicts: ['apiServerPort'] },
  address: { type: 'string', value: 'IP', description: 'Forward from this address (default: 127.0.0.1)' },
  ui: { type: 'boolean', description: 'Serve the dashboard, and open it in a browser' },
  apiServerPort: { type: 'integer', value: 'PORT', description: "The control API's port (default: a free one)" },
} as const satisfies Record<string, Flag>;

export const tailFlag = {
  tail: {
    type: 'integer',
    value: 'LINES',
    description: "Start with this many of a container's last lines; -1 for all",
  },
} as const satisfies Record<string, Flag>;

export const containerFlag = {
  container: { type: 'string', value: 'NAME', description: "The container (default: the run command's)" },
} as const satisfies Record<string, Flag>;
