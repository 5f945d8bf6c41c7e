/** The images that a project's skaffold.yaml or Tiltfile says it builds. */
import { posix } from 'node:path';
import { isRecord, listAt, valueAt } from '../../base/data.js';
import { parseYamlDocuments } from '../../base/yaml.js';
import type { SourceText } from '../../base/source-text.js';

/** The paths are relative to the project's folder. */
export interface DeclaredBuild {
  image: string;
  context: string;
  dockerfile?: string;
  target?: string;
  args?: Record<string, string>;
  /** The name of the file that declares it. */
  origin?: string;
}

const asText = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
const asFolder = (path = '.'): string => posix.normalize(path).replace(/(?<=.)\/$/, '');

export function skaffoldBuilds({ text, file }: SourceText): DeclaredBuild[] {
  const documents = parseYamlDocuments(text, file, { placeholders: true, warn: () => undefined });
  return documents
    .flatMap(({ value }) => listAt(value, 'build', 'artifacts'))
    .flatMap((artifact) => {
      const at = (...path: string[]): string | undefined => asText(valueAt(artifact, path));
      const [image, context, dockerfile] = [at('image'), asFolder(at('context')), at('docker', 'dockerfile')];
      const args = valueAt(artifact, ['docker', 'buildArgs']);
      // Skaffold fills a template, or a missing value, from the user's environment.
      const literal = Object.entries(isRecord(args) ? args : {}).filter(
        ([, value]) => asText(value)?.includes('{{') === false,
      );
      if (!image) return [];
      return {
        image,
        context,
        dockerfile: dockerfile && posix.join(context, dockerfile),
        target: at('docker', 'target'),
        args: Object.fromEntries(literal) as Record<string, string>,
        origin: posix.basename(file),
      };
    });
}

const QUOTED = String.raw`\s*["']([^"'\n]+)["']`;
const TILT_BUILD = new RegExp(
  String.raw`^[^#\n]*?\bdocker_build(?:_with_restart)?\(\s*(?:ref\s*=)?${QUOTED}\s*,\s*(?:context\s*=)?${QUOTED}([^]*?)(?=\n\w|$(?![^]))`,
  'gm',
);

/** A Tiltfile is a program, which is not run: only calls with literal arguments are read. */
export function tiltBuilds({ text }: SourceText): DeclaredBuild[] {
  return [...text.matchAll(TILT_BUILD)].map(([, image = '', context, rest = '']) => {
    const option = (name: string): string | undefined => new RegExp(String.raw`\b${name}\s*=${QUOTED}`).exec(rest)?.[1];
    return {
      image,
      context: asFolder(context),
      dockerfile: option('dockerfile'),
      target: option('target'),
      origin: 'Tiltfile',
    };
  });
}
