import { posix } from 'node:path';
import type { DevfileComponent } from '../../devfile/model.js';
import type { UniqueNames } from '../../devfile/unique-names.js';
import { parseMount } from '../mount-option.js';
import type { DevContainerFile } from './read.js';
import { isText, type Variables } from './variables.js';

/** Whether `workspaceMount` only says that the project is at the workspace folder, where odo syncs it. */
export function mountsProjectAsUsual(text: string, variables: Variables): boolean {
  const { source, target = '' } = parseMount(text);
  return (
    source === '${localWorkspaceFolder}' && variables.parts(target).filter(isText).join('') === variables.workspace
  );
}

/** A volume component for each mount that is no folder of this machine. */
export function volumesOf(
  file: DevContainerFile,
  variables: Variables,
  names: UniqueNames,
): { path: string; component: DevfileComponent }[] {
  return (file.settings.mounts ?? []).flatMap((stated, index) => {
    const { type = 'volume', target } = typeof stated === 'string' ? parseMount(stated) : stated;
    const position = file.locate('mounts', index);
    if (!target) {
      file.findings.error(position, 'This mount has no target.', 'Add `target=PATH`.');
      return [];
    }
    const path = posix.resolve('/', variables.text(target, ['mounts', index]));
    if (type === 'volume' || type === 'tmpfs') {
      const volume = type === 'tmpfs' ? { ephemeral: true } : {};
      return { path, component: { name: names.take(posix.basename(path)), volume } };
    }
    const hint = 'A container gets no folder of this machine but the project.';
    file.findings.warn(position, `The ${type} mount at ${path} is left out.`, hint);
    return [];
  });
}
