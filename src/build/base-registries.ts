import { UserError } from '../base/errors.js';
import { imageNameFault, registryOf } from '../base/image-name.js';
import { expand } from '../convert/dockerfile/expand.js';
import { type Instruction, parseDockerfile, rawWords } from '../convert/dockerfile/syntax.js';
import { parseMount } from '../convert/mount-option.js';

const FRONT_END = /^#\s*syntax\s*=\s*(\S+)/im;

/** Images or stages: the base of a FROM, the source of a COPY, and those of a RUN's mounts. */
function sourcesOf({ keyword, text, flags }: Instruction): string[] {
  if (keyword === 'FROM') return text.split(/\s/, 1);
  return flags.flatMap(([name, value]) => {
    if (name === 'mount') return parseMount(value).from ?? [];
    return name === 'from' ? value : [];
  });
}

function* imagesIn(dockerfile: string, values: Map<string, string>): Generator<string> {
  yield FRONT_END.exec(dockerfile)?.[1] ?? '';
  const { escape, instructions } = parseDockerfile({ file: 'Dockerfile', text: dockerfile });
  const stages = new Set(['scratch']);
  for (const instruction of instructions) {
    const { keyword, text, position } = instruction;
    const expanded = (word: string): string => expand(word, { escape, position, valueOf: (name) => values.get(name) });
    for (const declaration of keyword === 'ARG' ? rawWords(text, escape) : []) {
      const [name = '', fallback] = declaration.split(/=(.*)/s);
      if (fallback !== undefined && !values.has(name)) values.set(name, expanded(fallback));
    }
    const sources = sourcesOf(instruction).map(expanded);
    yield* sources.filter((source) => !stages.has(source.toLowerCase()) && !/^\d+$/.test(source));
    const stage = keyword === 'FROM' && /\sAS\s+(\S+)$/i.exec(text)?.[1];
    if (stage) stages.add(stage.toLowerCase());
  }
}

/** The registries from which a build of the Dockerfile pulls. A name without one is Docker Hub's. */
export function baseRegistries(dockerfile: string, buildArgs: readonly { name: string; value: string }[]): string[] {
  const registries = new Set<string>();
  try {
    for (const image of imagesIn(dockerfile, new Map(buildArgs.map(({ name, value }) => [name, value])))) {
      // A tag may be empty here, if it is made of a variable that the builder sets.
      if (!imageNameFault(image.replace(/[:@][^/]*$/, ''))) registries.add(registryOf(image));
    }
  } catch (error) {
    // The builder judges the Dockerfile, and another front end may accept more.
    if (!(error instanceof UserError)) throw error;
  }
  return [...registries];
}
