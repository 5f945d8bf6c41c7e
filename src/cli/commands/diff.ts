import { oneLine } from '../../ui/control-characters.js';
import type { Display } from '../../ui/ui.js';
import type { Diff } from '../../workflows/apply/diff.js';
import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';
import * as json from '../../json/index.js';

function showDiff({ objects, files }: Diff): Display {
  const objectLines = objects.flatMap(({ action, kind, name, diff }) => [
    `  ${action} ${kind}/${name}`,
    ...(diff?.split('\n').map((line) => `    ${line}`) ?? []),
  ]);
  const fileLines = [
    ...files.added.map((path) => `  add    ${oneLine(path)}`),
    ...files.changed.map((path) => `  change ${oneLine(path)}`),
    ...files.deleted.map((path) => `  delete ${oneLine(path)}`),
  ];
  if (objectLines.length + fileLines.length === 0) return 'A push would change nothing.';
  return [objectLines.length > 0 ? ['Objects:', objectLines] : [], fileLines.length > 0 ? ['Files:', fileLines] : []];
}

export default defineCommand({
  path: 'diff',
  summary: 'Show the objects and files that a push would change',
  examples: [
    { title: 'See what a push would do', command: 'odo diff' },
    { title: 'The same for a script', command: 'odo diff -o json' },
  ],
  flags: { ...componentFlags, ...variableFlags },
  printsData: true,
  async run({ context, flags, ui }) {
    const { diffComponent } = await import('../../workflows/apply/diff.js');
    const diff = await diffComponent(context, flags);
    ui.result(json.diff(diff), () => showDiff(diff));
  },
});
