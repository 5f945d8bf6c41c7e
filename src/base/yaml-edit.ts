import type { YamlPath } from './yaml.js';

/** In a path, a string picks the list item of that `name` or `id`. Missing parents are made. */
export interface YamlEditor {
  set(path: YamlPath, value: unknown): void;
  append(path: YamlPath, item: unknown): void;
  remove(path: YamlPath): void;
}

/** Changes a file atomically, and no byte of it that the edits do not concern. `mode` is for a new file. */
export function editYamlFile(path: string, edit: (editor: YamlEditor) => void, mode?: number): void {
  throw new Error('not implemented');
}
