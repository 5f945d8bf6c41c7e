/** What `odo create` with no type does about a Compose file, a Dockerfile and the like. */
import type { Context, Prompter } from '../../../base/context.js';
import { word } from '../../../catalog/fit/recipe.js';
import { detectProject } from '../../../catalog/detect.js';
import type { SourceKind } from '../../../convert/source-kind.js';
import { relativeFolder } from '../../../load/folder.js';
import type { Source } from './find.js';

const DESCRIPTIONS: Record<SourceKind, string> = {
  compose: 'a component for each service',
  manifests: 'its objects, with the workload as the dev pod',
  dockerfile: 'its image as the dev container',
  devcontainer: 'its image and commands',
  workload: 'a dev copy',
};

/** Undefined if the user prefers a stack. */
export async function askSource(prompter: Prompter, folder: string, sources: Source[]): Promise<Source | undefined> {
  const language = detectProject(folder)?.language;
  const stack = { value: -1, label: language ? `A stack for ${language}` : 'A stack', hint: 'a ready-made toolchain' };
  const files = sources.map(({ kind, source }, value) => ({
    value,
    label: relativeFolder(source),
    hint: DESCRIPTIONS[kind],
  }));
  return sources[await prompter.select('What should odo start from?', [...files, stack], language ? -1 : 0)];
}

export function announceSource(context: Context, [used, ...others]: Source[]): void {
  const rest = others.map(({ source }) => relativeFolder(source)).join(', ');
  const more = rest && ` To start from another file, give it to --from: ${rest}.`;
  context.emit({ type: 'info', text: `Starting from ${relativeFolder(used!.source)}.${more}` });
}

export function mentionSources(context: Context, sources: Source[]): void {
  const paths = sources.map(({ source }) => relativeFolder(source));
  const instead = `To start from ${paths.length > 1 ? 'one of them' : 'that'} instead, run \`odo delete --all\` and then`;
  const text = `The project also has ${paths.join(', ')}. ${instead} \`odo create --from ${word(paths[0]!)}\`.`;
  context.emit({ type: 'info', text });
}
