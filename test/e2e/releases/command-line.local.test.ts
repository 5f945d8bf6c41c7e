// Every command line that a release accepted still means the same.
import { isDeepStrictEqual } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../../support/index.js';
import { buildRelease, loadCommandLine, RELEASES } from './releases.js';

const SAMPLES = { integer: ['7'], number: ['0.5'], string: ['a,b'], optional: ['a'], list: ['a,b'], repeat: ['a,b'] };
const sampleOf = (argument) => argument.choices?.[0] ?? 'word';

/** The ways to write a flag: long and short, bare or with each choice, and repeated. */
function formsOf(long: string, flag): string[][] {
  const names = flag.short ? [long, `-${flag.short}`] : [long];
  if (flag.type === 'boolean') return [...names.map((name) => [name]), [`${long}=false`]];
  const values = flag.choices ?? SAMPLES[flag.type];
  return [
    ...names.flatMap((name) => values.map((value) => [name, value])),
    [`${long}=${values[0]}`, `${long}=${values[0]}`],
    ...(flag.type === 'optional' ? [[long]] : []),
  ];
}

function argumentForms({ args = [], rest }): string[][] {
  const all = args.map(sampleOf);
  return [
    args.filter(({ optional }) => !optional).map(sampleOf),
    all,
    ...args.flatMap(({ choices = [] }, index) => choices.map((choice) => all.with(index, choice))),
    ...(args.at(-1)?.variadic ? [[...all, all.at(-1)]] : []),
    ...(rest ? [[...all, '--', 'ls', '-l']] : []),
  ];
}

describe.each(RELEASES)('release %s', (commit) => {
  let release, current;
  beforeAll(async () => {
    [release, current] = await Promise.all([buildRelease(commit).then(loadCommandLine), loadCommandLine(ROOT)]);
  });

  async function expectSameMeaning(lines: string[][]) {
    const changed = [];
    for (const argv of lines) {
      const [then, now] = [await release.parse(argv), await current.parse(argv).catch(({ message }) => message)];
      if (!isDeepStrictEqual(then, now)) changed.push({ line: argv.join(' '), then, now });
    }
    expect(changed).toEqual([]);
  }

  test('its commands and aliases take the same arguments', async () => {
    const runnable = release.spellings.filter(({ command }) => command.run);
    expect(runnable.length).toBeGreaterThan(100);
    expect(runnable.filter(({ words }) => !current.commandOf(words).run).map(({ words }) => words)).toEqual([]);
    await expectSameMeaning(
      runnable.flatMap(({ words, command }) => argumentForms(command).map((args) => [...words, ...args])),
    );
  });

  test('its flags have the same names, short forms and values', async () => {
    const commands = release.spellings.filter(({ words, command }) => words.join(' ') === command.path);
    const lines = commands.flatMap(({ words, command }) =>
      release
        .flagsOf(command)
        .flatMap(([key, flag]) => formsOf(release.longName(key), flag))
        .map((form) => [...words, ...argumentForms(command)[0], ...form]),
    );
    expect(lines.length).toBeGreaterThan(1000);
    await expectSameMeaning(lines);
  });

  test('flags that could be given together still can', () => {
    const conflictsOf = (source, command) =>
      source.flagsOf(command).flatMap(([key, { conflicts = [] }]) => conflicts.map((other) => [key, other].sort()));
    for (const { words, command } of release.spellings) {
      const known = release.flagsOf(command).map(([key]) => key);
      const now = conflictsOf(current, current.commandOf(words)).filter((pair) =>
        pair.every((key) => known.includes(key)),
      );
      expect(conflictsOf(release, command), words.join(' ')).toEqual(expect.arrayContaining(now));
    }
  });
});
