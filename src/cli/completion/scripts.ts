import scripts from './shells?folder';

/** The completion script of a shell, or `prompt`. */
export function completionScript(name: string): string {
  return scripts[name] ?? '';
}
