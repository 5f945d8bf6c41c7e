import { defineCommand } from '../command.js';
import { completeRegistry, completeStack } from '../catalog-completers.js';
import { newContextFlag } from '../flags.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'init',
  summary: 'Write a devfile as odo 3 does, if you come from there',
  description: 'With no flags it detects the kind of project and prompts for the rest.',
  examples: [
    { title: 'Choose interactively', command: 'odo init' },
    { title: 'Start a Go project', command: 'odo init --name api --devfile go --starter go-starter' },
    { title: 'Copy a devfile', command: 'odo init --name api --devfile-path ../templates/devfile.yaml' },
  ],
  flags: {
    ...newContextFlag,
    name: { type: 'string', value: 'NAME', description: "The component's name" },
    devfile: { type: 'string', value: 'STACK', description: 'The stack to start from', complete: completeStack },
    devfileRegistry: {
      type: 'string',
      value: 'NAME',
      description: 'Take the stack from this registry',
      complete: completeRegistry,
    },
    devfileVersion: { type: 'string', value: 'VERSION', description: "The stack's version, or latest" },
    devfilePath: {
      type: 'string',
      value: 'PATH|URL',
      description: 'Copy this devfile instead',
      complete: 'file',
      conflicts: ['devfile', 'devfileRegistry', 'devfileVersion', 'architecture'],
    },
    starter: { type: 'string', value: 'NAME', description: 'Add this starter project' },
    architecture: {
      type: 'repeat',
      value: 'NAME',
      description: 'The stack must support this architecture',
      choices: ['amd64', 'arm64', 'ppc64le', 's390x'],
    },
    runPort: { type: 'list', value: 'PORT', description: 'A port that the application listens on' },
  },
  async run({ flags, context, ui }) {
    const { initAndDescribe } = await import('../../workflows/create/init.js');
    const component = await initAndDescribe(context, flags);
    if (!ui.json) return ui.done(`Wrote the devfile of ${component.name}. Run it with \`odo dev\`.`);
    ui.result(json.componentDescription(component));
  },
});
