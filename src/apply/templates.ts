import { childOf } from '../base/data.js';
import { throwProblems, UserError, type Position } from '../base/errors.js';
import { positionIn } from '../base/source-text.js';
import { decodeYaml } from '../base/yaml.js';
import type { Component } from '../component/component.js';
import { displayLocation } from '../devfile/location.js';
import { type LocatedObject, locatedManifestObjects, manifestPosition, parseManifest } from '../devfile/manifests.js';
import type { Attributes, DevfileComponent } from '../devfile/model.js';
import { appPort } from '../render/deploy/derived.js';
import {
  isForeign,
  type PlaceholderLookup,
  type Placeholder,
  type PlaceholderTemplate,
  toTemplate,
} from '../render/deploy/placeholders.js';
import type { Context } from '../base/context.js';
import { reading, readReference } from '../build/dockerfile.js';
import { referenceRequests } from '../build/consent.js';
import { requireConsent } from '../component/consent.js';
import { awayFromLocal } from '../load/consent.js';

/** A file with placeholders, read but not yet filled in. */
export interface TemplateSource {
  text: string;
  /** Maps a line and column of `text` to a position in the user's file. */
  place: (line: number, column: number) => Position;
}

export interface ManifestSource extends TemplateSource {
  parse: (text: string) => LocatedObject[];
  /** Another program rendered it, so what looks like a placeholder is not odo's. */
  isFinal?: boolean;
}

export const IMAGE_PLACEHOLDER = 'CONTAINER_IMAGE';

export function componentManifest(source: DevfileComponent): ManifestSource {
  const { inlined: text = '', rendered } = source.kubernetes ?? source.openshift ?? {};
  const whole = { text, file: '' };
  return {
    text,
    place: (line, column) => manifestPosition(source, positionIn(whole, line, column)),
    parse: (filled) => locatedManifestObjects(source, filled),
    isFinal: !!rendered,
  };
}

/** Reads a YAML file by path or URL. `path` is the devfile field that names it, for errors. */
export async function referencedFile(
  context: Context,
  component: Component,
  reference: string,
  path: string[],
): Promise<ManifestSource & { file: string }> {
  await requireConsent(
    awayFromLocal(context),
    component.folder,
    referenceRequests(component, reference, component.locate(path)),
  );
  const { bytes, location } = await reading(displayLocation(reference), component.locate(path), () =>
    readReference(context, component, reference),
  );
  const file = displayLocation(location);
  const text = decodeYaml(bytes, file);
  const whole = { text, file };
  return {
    file,
    text,
    place: (line, column) => positionIn(whole, line, column),
    parse: (filled) => parseManifest(filled, file),
  };
}

function asText(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : undefined;
}

/** Looks a placeholder up in `given`, then in the devfile's variables, then among odo's built-in values. */
export function lookupIn(
  component: Component,
  given: Attributes | undefined,
  own: { name: string; image?: string },
): PlaceholderLookup {
  const builtIn = { COMPONENT_NAME: own.name, [IMAGE_PLACEHOLDER]: own.image, PORT: appPort(component) };
  return (placeholder) => {
    const others = isForeign(placeholder) ? [] : [component.devfile.variables, builtIn];
    return asText(
      [given, ...others].map((values) => childOf(values, placeholder.name)).find((value) => value !== undefined),
    );
  };
}

function hintFor({ name }: Placeholder): string {
  if (name === 'PORT') return 'Give the container an endpoint, as with `odo url create --port PORT`.';
  return `Set it in the apply command's \`attributes\`, under \`variables\`, or with --var ${name}=VALUE.`;
}

/** Throws for every placeholder that is left without a value. */
export function fillIn<T>(parsed: T, template: PlaceholderTemplate, { place }: TemplateSource): T {
  const { value, unresolved } = template.fill(parsed);
  const problems = unresolved.map((placeholder) => ({
    severity: 'error' as const,
    message: `The placeholder ${placeholder.text} has no value.`,
    position: place(placeholder.line, placeholder.column),
    hint: hintFor(placeholder),
  }));
  throwProblems(problems, `${problems.length} placeholders have no value.`);
  return value;
}

export function fillManifest(source: ManifestSource, lookup: PlaceholderLookup): LocatedObject[] {
  if (source.isFinal) return source.parse(source.text);
  const template = toTemplate(source.text, lookup);
  // The parser saw a marker word for each placeholder. Errors must quote the line as the user wrote it.
  const asWritten = (position: Position): Position => ({
    ...position,
    sourceLine: position.sourceLine && template.unmark(position.sourceLine),
  });
  let located: LocatedObject[];
  try {
    located = source.parse(template.text);
  } catch (error) {
    if (!(error instanceof UserError) || !error.position) throw error;
    throw new UserError(error.message, { position: asWritten(error.position), hint: error.hint });
  }
  const objects = fillIn(
    located.map(({ object }) => object),
    template,
    source,
  );
  return located.map(({ object, locate }, index) => ({
    object: objects[index] ?? object,
    locate: (path) => asWritten(locate(path)),
  }));
}
