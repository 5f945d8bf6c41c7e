import type { Command } from './command.js';

/** The words that only gather commands. One that gathers none is left out of the tree. */
export const groups: Command[] = [
  { path: 'add', summary: 'Add a binding to the devfile' },
  { path: 'app', aliases: ['application'], summary: 'List, describe and delete applications' },
  { path: 'catalog', summary: 'Browse the stacks and services that are available' },
  { path: 'catalog describe', summary: 'Describe a stack or a service' },
  { path: 'catalog list', summary: 'List the stacks or the services' },
  { path: 'catalog search', summary: 'Search the stacks or the services' },
  { path: 'component', summary: 'The long form of the commands that act on a component' },
  { path: 'config', aliases: ['configuration'], summary: "View and change the component's configuration" },
  { path: 'debug', aliases: ['d'], summary: 'Reach the debugger of a running component' },
  { path: 'env', summary: 'View and change where this folder is pushed' },
  { path: 'export', summary: 'Turn the devfile into a workspace or editor settings' },
  { path: 'preference', summary: 'View and change your preferences' },
  { path: 'preference add', summary: 'Add a registry' },
  { path: 'preference remove', summary: 'Remove a registry' },
  { path: 'project', summary: 'Manage projects, or namespaces' },
  { path: 'remove', summary: 'Remove a binding from the devfile' },
  { path: 'service', summary: 'Manage the services that the component uses' },
  { path: 'set', summary: 'Choose the current namespace' },
  { path: 'storage', summary: "Manage the component's volumes" },
  { path: 'url', summary: "Manage the component's URLs" },
  { path: 'utils', summary: 'Devfile and terminal utilities' },
];

/** Each of these is also `odo component <name>`. */
export const COMPONENT_COMMANDS = [
  'create',
  'delete',
  'describe',
  'exec',
  'link',
  'list',
  'log',
  'push',
  'status',
  'test',
  'unlink',
  'update',
  'watch',
];
