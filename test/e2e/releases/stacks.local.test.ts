// What `odo create` wrote in a release behaves as it did there, and the built-in stacks keep what scripts name.
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { CLI, createSandbox, freePort, type Project } from '../../support/index.js';
import { releaseCli, RELEASES } from './releases.js';

function namesIn(project: Project) {
  const { components, commands } = parse(project.read('devfile.yaml'));
  return {
    containers: components.flatMap(({ name, container }) => (container ? [{ name, ports: container.endpoints }] : [])),
    defaults: commands.flatMap(({ id, exec, composite }) => {
      const { group } = exec ?? composite;
      return group ? [`${group.kind}: ${id}`] : [];
    }),
  };
}

describe.each(RELEASES)('the built-in stacks of release %s', { timeout: 600_000 }, (commit) => {
  test('keep their names, command ids and ports', async () => {
    const box = await createSandbox();
    for (const stack of ['nodejs', 'python', 'go', 'java-maven']) {
      const [released, current] = [box.component(`${stack}-released`), box.component(`${stack}-current`)];
      box.cli = await releaseCli(commit);
      await released.ok(`create ${stack} --starter`);
      box.cli = CLI;
      await current.ok(`create ${stack} --starter`);
      expect(namesIn(current), stack).toEqual(namesIn(released));
    }
  });

  test('run the same commands after each edit', async () => {
    const box = await createSandbox({ cli: await releaseCli(commit) });
    await box.ok(`create nodejs ${box.name} --starter --port ${await freePort()}`);
    async function commandsAfter(files: Record<string, string>) {
      box.write(files);
      const { jsonLines } = await box.ok('push -o json');
      return jsonLines.flatMap(({ devFileCommandExecutionBegin: begun }) => begun?.commandId ?? []);
    }
    const source = box.read('server.js');
    const edits = async (mark: string) => [
      await commandsAfter({ 'server.js': source.replace('Hello', mark) }),
      await commandsAfter({ 'README.md': mark }),
      await commandsAfter({}),
    ];
    await box.ok('push');
    const released = await edits('Released');
    // From 4.1.0 on, `create` writes which files each command depends on.
    const runsAll = commit === RELEASES[0];
    expect(released).toEqual(runsAll ? [['install', 'run'], ['install', 'run'], []] : [['run'], [], []]);

    box.cli = CLI;
    // An upgrade may replace the pod once, and a new pod runs every command.
    await box.ok('push');
    expect(await edits('Current')).toEqual(released);
    await expect.poll(() => box.get()).toContain('Current');
  });
});
