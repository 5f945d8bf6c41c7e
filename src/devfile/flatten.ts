import { isList, setOwn } from '../base/data.js';
import type { Content, Document } from './document.js';
import type { Findings } from './findings.js';
import type { Devfile, EventName } from './model.js';
import { applyOverrides, namesIn, SECTION_KEYS, SECTIONS } from './override.js';
import { copyWithPlaces, placedLike, positionOf } from './places.js';

interface Layer {
  /** Such as "parent". */
  role: string;
  content: Content;
}

function mergeEvents(contents: Content[]): Content['events'] {
  const all = contents.flatMap(({ events }) => events ?? []);
  if (all.length === 0) return undefined;
  const merged: Content['events'] = placedLike({}, ...all);
  for (const [event, ids] of all.flatMap(Object.entries) as [EventName, string[]][]) {
    merged[event] = [...new Set([...(merged[event] ?? []), ...ids])];
  }
  return merged;
}

function reportClashes(earlier: Layer, { content }: Layer, findings: Findings): void {
  for (const section of SECTION_KEYS) {
    const taken = new Set(namesIn(earlier.content, section));
    for (const name of namesIn(content, section).filter((candidate) => taken.has(candidate))) {
      const message = `The ${earlier.role} already has the ${SECTIONS[section]} "${name}".`;
      const hint = `Rename it, or move it to the ${earlier.role}'s own \`${section}\` to make it an override.`;
      findings.error(positionOf(content, section, name), message, hint);
      findings.malformed.add(`${section}/${name}`);
    }
  }
}

/** Joins the parent, the plugins and the main content, given in that order. */
function mergeLayers(layers: Layer[], findings: Findings): Content {
  layers.forEach((layer, index) => layers.slice(0, index).forEach((other) => reportClashes(other, layer, findings)));
  const contents = layers.map(({ content }) => content);
  const merged: Content = placedLike({}, ...contents.toReversed());
  for (const section of SECTION_KEYS) {
    const parts = contents.map((content) => content[section]).filter((part) => part !== undefined);
    if (parts.length === 0) continue;
    const entries = (): object => Object.fromEntries(parts.flatMap(Object.entries));
    setOwn(merged, section, isList(parts[0]) ? parts.flat() : placedLike(entries(), ...parts));
  }
  const events = mergeEvents(contents);
  if (events) merged.events = events;
  return merged;
}

export function flattenContent({ written, parent, plugins }: Document, findings: Findings): Content {
  const layers: Layer[] = [];
  const addImport = (role: string, document?: Document, overrides?: Content): void => {
    if (!document || !overrides) return;
    layers.push({ role, content: applyOverrides(flattenContent(document, findings), overrides, role, findings) });
  };
  addImport('parent', parent, written.parent);
  for (const { name, plugin } of written.components ?? []) addImport(`plugin ${name}`, plugins.get(name), plugin);
  const components = written.components?.filter((component) => !component.plugin);
  return mergeLayers(
    [...layers, { role: 'devfile', content: placedLike({ ...written, components }, written) }],
    findings,
  );
}

/** Returns a deep copy, which shares no objects with the documents. */
export function flatten(document: Document, findings: Findings): Devfile {
  const { schemaVersion, metadata } = document.written;
  const content = flattenContent(document, findings);
  return copyWithPlaces(placedLike({ schemaVersion, ...(metadata && { metadata }), ...content }, content));
}
