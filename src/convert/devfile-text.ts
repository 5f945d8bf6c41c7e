import { isCollection, isScalar, parseDocument, visit } from 'yaml';
import { isList, isRecord } from '../base/data.js';
import { escapeUnprintable, toYaml } from '../base/yaml.js';
import type { Devfile } from '../devfile/model.js';

/** These keys come first, in this order. */
const FIRST_KEYS = ['schemaVersion', 'metadata', 'name', 'id', 'attributes', 'variables', 'components', 'commands'];
const MAX_SHORT_LENGTH = 80;

function rankOf(key: string): number {
  return FIRST_KEYS.includes(key) ? FIRST_KEYS.indexOf(key) : FIRST_KEYS.length;
}

/** Drops empty lists, and orders the keys. What lies inside `attributes` is kept as it is: there an empty list has a meaning. */
function tidy(value: unknown): unknown {
  if (isList(value)) return value.map(tidy);
  if (!isRecord(value)) return value;
  const isEmpty = (key: string, part: unknown): boolean =>
    key === 'attributes'
      ? Object.values(part ?? {}).every((each) => each === undefined)
      : part === undefined || (isList(part) && part.length === 0);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([key, part]) => !isEmpty(key, part))
      .sort(([a], [b]) => rankOf(a) - rankOf(b))
      .map(([key, part]) => [key, key === 'attributes' ? part : tidy(part)]),
  );
}

/** A devfile as a person would write it: short lists of words and `group` are on one line. */
export function devfileText(devfile: Devfile, comment: string): string {
  const document = parseDocument(toYaml(tidy(devfile), { singleQuote: true }));
  visit(document, {
    Pair(_, { key, value }) {
      if (!isCollection(value)) return;
      const isWords = value.items.every(isScalar) && !/\\n/.test(String(value));
      const isGroup = isScalar(key) && key.value === 'group';
      value.flow = (isWords || isGroup) && String(value).length <= MAX_SHORT_LENGTH;
    },
  });
  document.commentBefore = ` ${comment}`;
  const style = { lineWidth: 0, singleQuote: true, flowCollectionPadding: false, doubleQuotedAsJSON: true };
  return escapeUnprintable(document.toString(style));
}
