import type { ExportedFile } from '../../../workflows/export/vscode.js';
import { defineCommand } from '../../command.js';
import { contextFlag, variableFlags } from '../../flags.js';
import * as json from '../../../json/index.js';

function report({ path, added, kept }: ExportedFile): string[] {
  return [
    ...added.map((name) => `Added "${name}" to ${path}`),
    ...kept.map((name) => `Kept "${name}" as it is in ${path}`),
  ];
}

export default defineCommand({
  path: 'export vscode',
  summary: "Add the devfile's editor tasks and launch entries, and a debugger attach entry, to .vscode",
  description: 'Entries that are there already stay as they are, and so do comments.',
  examples: [{ title: "Set up VS Code for this folder's component", command: 'odo export vscode' }],
  flags: { ...contextFlag, ...variableFlags },
  async run({ context, flags, ui }) {
    const { exportVscode } = await import('../../../workflows/export/vscode.js');
    const items = await exportVscode(context, flags);
    ui.result(json.exportedFiles(items), () =>
      items.length > 0 ? items.map(report) : 'The devfile has nothing for VS Code.',
    );
  },
});
