import { completeRegistry } from '../../catalog-completers.js';
import { defineCommand, type Flag } from '../../command.js';
import { forceFlag } from '../../flags.js';
import * as json from '../../../json/index.js';

const accessFlags = {
  token: { type: 'string', value: 'TOKEN', description: 'A bearer token, kept in a file that only you can read' },
  certificateAuthority: {
    type: 'string',
    value: 'FILE',
    description: 'Trust this authority for this registry',
    complete: 'file',
    conflicts: ['insecureSkipTlsVerify'],
  },
  insecureSkipTlsVerify: { type: 'boolean', description: "Do not check this registry's certificate" },
} as const satisfies Record<string, Flag>;

const existingName = { name: 'name', description: 'The registry', complete: completeRegistry };
const address = { name: 'url', description: 'Its URL, or a folder', complete: 'folder' } as const;
const UNCHANGED = 'The registry is as it was';

const add = defineCommand({
  path: 'registry add',
  aliases: ['preference add registry'],
  summary: 'Add a registry of stacks, above the others in priority',
  examples: [
    { title: "Add a team's registry", command: 'odo registry add team https://stacks.example.com' },
    { title: 'Add a folder', command: 'odo registry add mine ./registry' },
  ],
  args: [{ name: 'name', description: 'What to call it' }, address],
  flags: accessFlags,
  async run({ args: [name = '', url = ''], flags, ui }) {
    const { addRegistry } = await import('../../../workflows/catalog/manage.js');
    addRegistry(name, url, flags);
    ui.done(`Added the registry ${name}`, { name, kind: 'Registry' });
  },
});

const update = defineCommand({
  path: 'registry update',
  summary: "Change a registry's address",
  description: 'A token or TLS setting that is not given again is dropped.',
  examples: [{ title: 'Move it', command: 'odo registry update team https://stacks.example.org --force' }],
  args: [existingName, address],
  flags: { ...accessFlags, ...forceFlag },
  async run({ args: [name = '', url = ''], flags, context, ui }) {
    const { updateRegistry } = await import('../../../workflows/catalog/manage.js');
    const changed = await updateRegistry(context, name, url, flags);
    ui.done(changed ? `Updated the registry ${name}` : UNCHANGED, { name, kind: 'Registry' });
  },
});

const remove = defineCommand({
  path: 'registry delete',
  aliases: ['preference remove registry'],
  summary: 'Remove a registry and its token',
  examples: [
    { title: 'Stop using the public registry', command: 'odo registry delete DefaultDevfileRegistry --force' },
  ],
  args: [existingName],
  flags: forceFlag,
  async run({ args: [name = ''], flags, context, ui }) {
    const { deleteRegistry } = await import('../../../workflows/catalog/manage.js');
    const removed = await deleteRegistry(context, name, flags.force);
    ui.done(removed ? `Removed the registry ${name}` : UNCHANGED, { name, kind: 'Registry' });
  },
});

const list = defineCommand({
  path: 'registry list',
  summary: 'List your registries, the highest priority first',
  examples: [{ title: 'List them', command: 'odo registry list' }],
  async run({ ui }) {
    const { listRegistries } = await import('../../../workflows/catalog/manage.js');
    const registries = listRegistries();
    ui.result(json.registryList(registries), () => ({
      columns: ['NAME', 'URL', 'SECURE'],
      rows: registries.toReversed().map(({ name, url, secure }) => [name, url, secure ? 'Yes' : 'No']),
      empty: 'There are no registries, only the built-in stacks.',
    }));
  },
});

export default [add, update, remove, list];
