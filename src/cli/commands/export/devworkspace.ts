import { defineCommand } from '../../command.js';
import { contextFlag, variableFlags } from '../../flags.js';
import { yamlDisplay } from '../../yaml-display.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'export devworkspace',
  summary: 'Print an Eclipse Che DevWorkspace and its templates, ready for kubectl apply',
  examples: [
    { title: "Make a workspace of this folder's devfile", command: 'odo export devworkspace | kubectl apply -f -' },
    {
      title: 'Choose the editor, and write a file',
      command: 'odo export devworkspace --editor che-incubator/che-idea/latest --output-file workspace.yaml',
    },
  ],
  flags: {
    devfile: {
      type: 'string',
      value: 'PATH|URL',
      description: "The devfile (default: the folder's)",
      complete: 'file',
    },
    editor: {
      type: 'string',
      value: 'ID|PATH|URL',
      description: 'The editor (default: that of .che/che-editor.yaml)',
      complete: 'file',
    },
    pluginRegistry: { type: 'string', value: 'URL', description: 'Where editors and plug-ins are looked up by id' },
    outputFile: { type: 'string', value: 'FILE', description: 'Write the YAML to this file', complete: 'file' },
    ...contextFlag,
    ...variableFlags,
  },
  printsData: true,
  async run({ context, flags, ui }) {
    const { exportDevWorkspace } = await import('../../../workflows/export/devworkspace.js');
    const objects = await exportDevWorkspace(context, flags);
    if (flags.outputFile)
      ui.done(`Wrote ${flags.outputFile}`, { name: objects.at(-1)!.metadata.name, kind: 'DevWorkspace' });
    else ui.result(json.objectList(objects), await yamlDisplay(ui, objects));
  },
});
