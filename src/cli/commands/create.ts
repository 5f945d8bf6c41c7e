import { resolve } from 'node:path';
import { completeRegistry, completeStack } from '../catalog-completers.js';
import { defineCommand } from '../command.js';
import { componentFlags, newContextFlag, nowFlag } from '../flags.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'create',
  summary: 'Make this folder a component: start here',
  description:
    'Writes a devfile from a stack, a path or a URL, or adopts the one that is there. A built-in stack is fitted to ' +
    'the project in the folder, and --from converts what the project already has. With no type, odo detects it, ' +
    'and prompts on a terminal. Nothing runs until `odo push`.',
  examples: [
    { title: 'Start a Node.js project', command: 'odo create nodejs --starter' },
    { title: 'Name the component and its port', command: 'odo create python api --port 5000' },
    { title: 'Convert a Compose file', command: 'odo create --from compose.yaml' },
    { title: 'Make a dev copy of a running workload', command: 'odo create --from deployment/orders' },
    { title: 'Use a devfile from elsewhere', command: 'odo create api --devfile ../templates/devfile.yaml' },
    { title: 'Use an S2I builder image', command: 'odo create --s2i openshift/nodejs:20 web' },
  ],
  args: [
    {
      name: 'type',
      description: 'A stack or sample as NAME[:VERSION], or a builder; left out when there is a devfile',
      optional: true,
      complete: completeStack,
    },
    { name: 'name', description: "The component's name", optional: true },
  ],
  flags: {
    ...componentFlags,
    ...newContextFlag,
    ...nowFlag,
    devfile: {
      type: 'string',
      value: 'PATH|URL',
      description: 'Copy this devfile',
      complete: 'file',
      conflicts: ['registry'],
    },
    from: {
      type: 'string',
      value: 'SOURCE',
      description: 'Convert a Dockerfile, Compose file, devcontainer.json, manifests, chart or KIND/NAME',
      complete: 'file',
      conflicts: ['devfile', 'registry', 'starter', 's2i', 'git', 'ref', 'binary'],
    },
    workload: { type: 'string', value: 'KIND/NAME', description: 'The workload of --from that becomes the dev pod' },
    profile: { type: 'list', value: 'NAME', description: "Also convert the Compose file's services of these profiles" },
    token: { type: 'string', value: 'TOKEN', description: 'A bearer token for the --devfile URL' },
    registry: {
      type: 'string',
      value: 'NAME',
      description: 'Take the stack from this registry',
      complete: completeRegistry,
    },
    starter: { type: 'optional', value: 'NAME', description: "Add a starter project (default: the devfile's first)" },
    starterToken: { type: 'string', value: 'TOKEN', description: 'A token for a private starter project' },
    port: { type: 'list', short: 'p', value: 'PORT[/udp]', description: 'The ports that the application listens on' },
    env: { type: 'repeat', value: 'NAME=VALUE', description: 'Environment variables, with commas or repeated' },
    memory: {
      type: 'string',
      value: 'SIZE',
      description: 'Memory to request, and its limit',
      conflicts: ['minMemory', 'maxMemory'],
    },
    minMemory: { type: 'string', value: 'SIZE', description: 'Memory to request, such as 256Mi' },
    maxMemory: { type: 'string', value: 'SIZE', description: 'The limit of memory' },
    cpu: {
      type: 'string',
      value: 'CORES',
      description: 'CPU to request, and its limit',
      conflicts: ['minCpu', 'maxCpu'],
    },
    minCpu: { type: 'string', value: 'CORES', description: 'CPU to request, such as 200m' },
    maxCpu: { type: 'string', value: 'CORES', description: 'The limit of CPU' },
    s2i: { type: 'boolean', description: 'The type is an S2I builder: an ImageStream or an image' },
    git: {
      type: 'string',
      short: 'g',
      value: 'URL',
      description: 'Build this repository with S2I',
      conflicts: ['binary'],
    },
    ref: { type: 'string', short: 'r', value: 'REVISION', description: 'The branch, tag or commit of --git' },
    binary: {
      type: 'string',
      short: 'b',
      value: 'FILE',
      description: 'Run this built file with S2I',
      complete: 'file',
    },
  },
  async run({ flags, args, context, ui }) {
    const { create } = await import('../../workflows/create/create.js');
    const { components, isConverted } = await create(context, { ...flags, args });

    if (ui.json) return ui.result(json.createdComponents(components, isConverted));
    const names = components.map(({ name }) => name).join(', ');
    const isHere = !isConverted || (components.length === 1 && components[0]!.folder === resolve(flags.context ?? '.'));
    const next = isHere
      ? '; `odo push` runs it'
      : `; \`odo watch --all\` runs ${components.length > 1 ? 'them' : 'it'}`;
    ui.done(`Created the component${components.length > 1 ? 's' : ''} ${names}${flags.now ? '' : next}`);
  },
});
