import type { YamlEditor } from '../base/yaml-edit.js';
import type { Devfile } from './model.js';

/**
 * Edits the user's file by paths of the flattened devfile, such as `['components', 'runtime', 'container', 'env']`.
 * A change to something inherited becomes an override under `parent`; one that cannot be is a `UserError`.
 */
export function editDevfile(
  source: { devfilePath: string; devfile: Devfile },
  edit: (editor: YamlEditor) => void,
): void {
  throw new Error('not implemented');
}
