import { existsSync, readdirSync } from 'node:fs';
import { isRecord, tryParseJson } from '../base/data.js';
import { projectIn } from './fit/project.js';
import { LANGUAGES } from './languages.js';

/** Only the top level, since an author or a dependency has a `name` too. */
function ownNameField(json: string): string {
  const value = tryParseJson(json);
  if (value === undefined) return json;
  return isRecord(value) ? JSON.stringify({ name: value.name }) : '';
}

/** The name that a project gives itself in package.json, pom.xml, go.mod or the like. */
export function declaredName(folder: string): string | undefined {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const rule = LANGUAGES.find(({ markers }) => names.some((name) => markers.test(name)));
  if (!rule?.name) return undefined;
  const project = projectIn(folder);
  const markers = names.filter((name) => rule.markers.test(name));
  const texts = markers.map((marker) => {
    const text = project.text(marker) ?? '';
    return marker.endsWith('.json') ? ownNameField(text) : text.replace(/<parent>[^]*?<\/parent>/, '');
  });
  return rule.name.exec([...markers, ...texts].join('\n'))?.[1];
}
