// Each scenario runs with a release and with this checkout. Every JSON field that the release printed must remain.
import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { CLI, createSandbox, platform, type SandboxOptions } from '../../support/index.js';
import { Recorder } from './recorder.js';
import { buildRelease, loadCommandLine, releaseCli, RELEASES } from './releases.js';
import * as scenarios from './scenarios.js';
import { lostFields } from './shape.js';

const PLACES: [name: keyof typeof scenarios, platforms: string[], options?: SandboxOptions][] = [
  ['withoutPushing', ['local', 'cluster']],
  ['innerLoop', ['local', 'podman', 'cluster']],
  ['sessions', ['local', 'podman', 'cluster']],
  ['servicesAndS2i', ['podman', 'cluster']],
  ['deploying', ['cluster']],
  ['operators', ['cluster']],
  ['projectsAndLogin', ['cluster'], { admin: true }],
];
const here = PLACES.filter(([, platforms]) => platforms.includes(platform));

describe.each(RELEASES)('release %s', (commit) => {
  const commandLines = [];

  test.for(here)('%s prints the same fields', { timeout: 600_000 }, async ([name, , options]) => {
    const record = async (cli: string) => {
      // `debug info` reads a file of the system's temporary folder. Without a cluster, only the name tells two apart.
      const component = name === 'sessions' ? `app-${randomUUID().slice(0, 8)}` : undefined;
      const recorder = new Recorder(await createSandbox({ ...options, cli, name: component }));
      await scenarios[name](recorder);
      return recorder;
    };
    const [release, current] = await Promise.all([releaseCli(commit).then(record), record(CLI)]);
    commandLines.push(...release.commandLines);
    expect(lostFields(release.shapes, current.shapes)).toEqual([]);
  });

  if (here.length === PLACES.length) {
    test('the scenarios have run every command', async () => {
      const { spellings, commandOf } = await loadCommandLine(await buildRelease(commit));
      const run = new Set(commandLines.map((words) => commandOf(words).path));
      const all = spellings.filter(({ command }) => command.run).map(({ command }) => command.path);
      expect(all.filter((path) => !run.has(path))).toEqual([]);
    });
  }
});
