import type { Position } from './errors.js';

export type YamlPath = readonly (string | number)[];

export interface YamlFile {
  /** Plain data, with anchors and merge keys resolved. */
  value: unknown;
  /** The nearest place to this path that the file has. */
  locate(path: YamlPath): Position;
}

/** One document. A syntax error is a `UserError` with its position. */
export function parseYaml(text: string, file: string): YamlFile {
  throw new Error('not implemented');
}

/** Every document that is not empty. */
export function parseYamlDocuments(text: string, file: string): YamlFile[] {
  throw new Error('not implemented');
}

/** In any encoding that people save; nothing if there is no such file. */
export function readYamlIfPresent(path: string): YamlFile | undefined {
  throw new Error('not implemented');
}

export function toYaml(value: unknown): string {
  throw new Error('not implemented');
}
