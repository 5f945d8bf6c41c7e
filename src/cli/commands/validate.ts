import type { Display } from '../../ui/ui.js';
import type { Validation } from '../../workflows/devfile/validate.js';
import { defineCommand } from '../command.js';
import { contextFlag, variableFlags } from '../flags.js';
import * as json from '../../json/index.js';

function report({ file, valid, problems }: Validation): Display {
  const counts = (['error', 'warning'] as const).flatMap((severity) => {
    const count = problems.filter((problem) => problem.severity === severity).length;
    return count > 0 ? `${count} ${severity}${count > 1 ? 's' : ''}` : [];
  });
  const verdict = `${file} is ${valid ? 'valid' : 'not valid'}`;
  return [
    problems.length > 0 ? { problems } : undefined,
    counts.length > 0 ? `${verdict}: ${counts.join(', ')}` : verdict,
  ];
}

export default defineCommand({
  path: 'validate',
  summary: 'Check devfiles, and show every problem with its place',
  description: 'It needs no component and no cluster. The exit status is 1 if any file has an error.',
  examples: [
    { title: "Check this folder's devfile", command: 'odo validate' },
    { title: 'Check several, for a script to read', command: 'odo validate api/devfile.yaml web/devfile.yaml -o json' },
  ],
  args: [
    { name: 'file', description: 'A devfile, its folder or its URL', optional: true, variadic: true, complete: 'file' },
  ],
  flags: { ...contextFlag, ...variableFlags },
  async run({ context, args, flags, ui }) {
    const { validateDevfiles } = await import('../../workflows/devfile/validate.js');
    const items = await validateDevfiles(context, args, flags);
    ui.result(json.validationList(items), () => items.map(report));
    return items.every((item) => item.valid) ? 0 : 1;
  },
});
