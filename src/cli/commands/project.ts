import type { Display } from '../../ui/ui.js';
import { defineCommand, type Argument, type Command, type Flag } from '../command.js';
import { forceFlag } from '../flags.js';
import * as json from '../../json/index.js';

// odo 2 says `project create` and odo 3 `create namespace`. Only their lists differ in shape.

const workflows = (): Promise<typeof import('../../workflows/cluster/project.js')> =>
  import('../../workflows/cluster/project.js');

const shortFlag = {
  short: { type: 'boolean', short: 'q', description: 'Print the name alone' },
} as const satisfies Record<string, Flag>;

const existingName: Argument = {
  name: 'name',
  description: 'Its name',
  complete: async (context) => (await (await workflows()).listProjects(context)).map(({ name }) => name),
};

function create(path: string, noun: string, aliases?: string[]): Command {
  return defineCommand({
    path,
    aliases,
    summary: `Create a ${noun}, and make it the current one`,
    examples: [{ title: `Create a ${noun}, and wait until it can take pods`, command: `odo ${path} shop --wait` }],
    args: [{ name: 'name', description: 'Its name' }],
    flags: { wait: { type: 'boolean', short: 'w', description: 'Wait until it can take pods' } },
    async run({ args: [name = ''], flags, context, ui }) {
      const project = await (await workflows()).createProject(context, name, flags);
      if (ui.json) ui.result(json.project(project));
      else ui.done(`New ${noun} created${project.active ? ` and now using ${noun}` : ''}: ${name}`);
    },
  });
}

function set(path: string, noun: string, aliases?: string[]): Command {
  return defineCommand({
    path,
    aliases,
    summary: `Choose the current ${noun}`,
    description: `Changes the namespace of the kubeconfig's context. A component that has a ${noun} of its own keeps it.`,
    examples: [{ title: `Work in another ${noun}`, command: `odo ${path} shop` }],
    args: [{ ...existingName, description: 'Its name (default: ask)', optional: true }],
    flags: shortFlag,
    async run({ args: [name], flags, context, ui }) {
      // odo 2 refuses a project that does not exist, and odo 3 takes it.
      const project = await (await workflows()).setProject(context, name, { mustExist: noun === 'project' });
      ui.result(json.project(project), () => (flags.short ? project.name : `Switched to ${noun}: ${project.name}`));
    },
  });
}

function remove(path: string, noun: string, aliases?: string[]): Command {
  return defineCommand({
    path,
    aliases,
    summary: `Delete a ${noun} and everything in it`,
    examples: [{ title: 'Delete it without asking, and wait until it is gone', command: `odo ${path} shop -f --wait` }],
    args: [existingName],
    flags: { ...forceFlag, wait: { type: 'boolean', short: 'w', description: 'Wait until it is gone' } },
    async run({ args: [name = ''], flags, context, ui }) {
      // Scripts for odo 2 rely on `project delete -o json` not asking.
      const force = flags.force || (ui.json && noun === 'project');
      await (await workflows()).deleteProject(context, name, { force, wait: flags.wait });
      ui.done(`Deleted ${noun}: ${name}`, { name, kind: 'Project' });
    },
  });
}

function list(path: string, noun: string, aliases?: string[]): Command {
  return defineCommand({
    path,
    aliases,
    summary: `List the ${noun}s`,
    examples: [{ title: 'List them, with a star at the current one', command: `odo ${path}` }],
    async run({ context, ui }) {
      const projects = await (await workflows()).listProjects(context);
      const table: Display = {
        columns: ['ACTIVE', 'NAME'],
        rows: projects.map(({ name, active }) => [active ? '*' : '', name]),
        empty: `You have no ${noun}. Make one with \`odo project create NAME\`.`,
      };
      if (noun === 'project') ui.result(json.projectList(projects), () => table);
      else ui.result(json.namespaceList(projects), () => table);
    },
  });
}

const get = defineCommand({
  path: 'project get',
  summary: 'Print the current project',
  examples: [{ title: 'Print its name alone', command: 'odo project get --short' }],
  flags: shortFlag,
  async run({ flags, context, ui }) {
    const project = await (await workflows()).currentProject(context);
    ui.result(json.project(project), () => (flags.short ? project.name : `The current project is: ${project.name}`));
  },
});

export default [
  get,
  create('project create', 'project'),
  set('project set', 'project'),
  remove('project delete', 'project'),
  list('project list', 'project'),

  create('create namespace', 'namespace', ['create project']),
  set('set namespace', 'namespace', ['set project']),
  remove('delete namespace', 'namespace', ['delete project']),
  list('list namespace', 'namespace', ['list namespaces', 'list project', 'list projects']),
];
