import { existsSync, statSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { listAt } from '../base/data.js';
import { UserError } from '../base/errors.js';
import type { YamlEditor } from '../base/yaml-edit.js';
import type { Component } from '../component/component.js';
import { allow } from '../component/consent.js';
import { fileRequests } from '../component/consent-request.js';
import { parseEnv } from '../component/variables.js';
import type { ContainerComponent } from '../devfile/query.js';
import { ENV_FILES_ATTRIBUTE, ENV_TEMPLATES, envTemplatesOf } from '../devfile/local-inputs.js';
import type { Attributes } from '../devfile/model.js';
import { ENV_FROM_ATTRIBUTE } from '../render/container.js';
import { requireContainers } from './containers.js';

export interface EnvironmentFlags {
  env?: string[];
  envFromFile?: string[];
  envFrom?: string[];
  /** Absent: every container. */
  container?: string;
}

/** `A=1,B=2` is two variables; as in odo, `"A=1,B=2"` with its double quotes is one. */
export function parseAssignments(words: string[]): Map<string, string> {
  const assignments = words.flatMap((word): [string, string][] => {
    const [, name, value = ''] = /^"([A-Za-z_][\w.-]*)=((?:[^"]|"")*)"$/.exec(word) ?? [];
    return name ? [[name, value.replaceAll('""', '"')]] : Object.entries(parseEnv([word]));
  });
  return new Map(assignments);
}

export function parseNames(words: string[]): string[] {
  return words.flatMap((word) => word.split(',')).filter(Boolean);
}

function envFromEntry(text: string): object {
  const [, kind = '', name] =
    /^(secret|configmap|cm)\/([a-z0-9](?:[-a-z0-9.]*[a-z0-9])?)$/.exec(text.toLowerCase()) ?? [];
  if (name) return kind === 'secret' ? { secretRef: { name } } : { configMapRef: { name } };
  throw new UserError(`--env-from takes secret/NAME or configmap/NAME, not "${text}".`);
}

function envFileEntry(component: Component, file: string): string {
  return relative(component.folder, resolve(file)).replaceAll(sep, '/');
}

/** What the flags name besides plain variables, as entries of the containers' attributes. */
function sourcesOf(
  component: Component,
  flags: EnvironmentFlags,
): { attribute: string; entry: unknown; typed: string }[] {
  return [
    ...(flags.envFromFile ?? []).map((typed) => ({
      attribute: ENV_FILES_ATTRIBUTE,
      entry: envFileEntry(component, typed),
      typed,
    })),
    ...(flags.envFrom ?? []).map((typed) => ({ attribute: ENV_FROM_ATTRIBUTE, entry: envFromEntry(typed), typed })),
  ];
}

/** Returns the container's attributes as they are afterwards. */
function editAttributes(
  editor: YamlEditor,
  container: ContainerComponent,
  change: (attribute: string, entries: unknown[]) => unknown[],
): Attributes {
  const attributes = { ...container.attributes };
  for (const attribute of [ENV_FILES_ATTRIBUTE, ENV_FROM_ATTRIBUTE]) {
    const before = listAt(container.attributes, attribute);
    const after = change(attribute, before);
    if (isDeepStrictEqual(before, after)) continue;
    if (after.length > 0) attributes[attribute] = after;
    else delete attributes[attribute];
    const path = ['components', container.name, 'attributes'];
    if (Object.keys(attributes).length === 0) editor.remove(path);
    else editor.set([...path, attribute], attributes[attribute]);
  }
  return attributes;
}

/** Removes these variables from the container's `dev.odo.env`, and returns those that it had. */
function removeTemplates(editor: YamlEditor, container: string, attributes: Attributes, names: string[]): string[] {
  const all = envTemplatesOf({ attributes }).map(([name]) => name);
  const removed = all.filter((name) => names.includes(name));
  const path = ['components', container, 'attributes'];
  if (removed.length < all.length) for (const name of removed) editor.remove([...path, ENV_TEMPLATES, name]);
  else if (all.length > 0) editor.remove(Object.keys(attributes).length > 1 ? [...path, ENV_TEMPLATES] : path);
  return removed;
}

export function setEnvironment(component: Component, flags: EnvironmentFlags, editor: YamlEditor): void {
  const missing = flags.envFromFile?.find((file) => !existsSync(file) || !statSync(file).isFile());
  if (missing) throw new UserError(`There is no file ${missing}.`, { hint: 'Check the value of --env-from-file.' });
  const assignments = parseAssignments(flags.env ?? []);
  const sources = sourcesOf(component, flags);
  for (const container of requireContainers(component, flags.container)) {
    const path = ['components', container.name, 'container', 'env'];
    for (const [name, value] of assignments) {
      if (container.container.env?.some((variable) => variable.name === name))
        editor.set([...path, name, 'value'], value);
      else editor.append(path, { name, value });
    }
    editAttributes(editor, container, (attribute, entries) => {
      const all = [...entries, ...sources.filter((source) => source.attribute === attribute).map(({ entry }) => entry)];
      return all.filter((entry, index) => all.findIndex((other) => isDeepStrictEqual(other, entry)) === index);
    });
  }
  // The user named these files, not the repository.
  for (const file of flags.envFromFile ?? []) allow(component.folder, fileRequests(component.folder, resolve(file)));
}

export function unsetEnvironment(
  component: Component,
  flags: EnvironmentFlags & { force?: boolean },
  editor: YamlEditor,
): void {
  const names = parseNames(flags.env ?? []);
  const sources = sourcesOf(component, flags);
  const notFound = new Set([...names, ...sources.map(({ typed }) => typed)]);
  for (const container of requireContainers(component, flags.container)) {
    const path = ['components', container.name, 'container', 'env'];
    const variables = container.container.env ?? [];
    const removed = variables.filter(({ name }) => names.includes(name));
    for (const { name } of removed) notFound.delete(name);
    for (const { name } of removed) editor.remove([...path, name]);
    const attributes = editAttributes(editor, container, (attribute, entries) =>
      entries.filter((entry) => {
        const source = sources.find((it) => it.attribute === attribute && isDeepStrictEqual(it.entry, entry));
        if (source) notFound.delete(source.typed);
        return !source;
      }),
    );
    for (const name of removeTemplates(editor, container.name, attributes, names)) notFound.delete(name);
  }
  if (notFound.size === 0 || flags.force) return;
  const listed = [...notFound].map((name) => name.replace(/=.*/s, '=…')).join(', ');
  throw new UserError(`No container has ${listed}.`, { hint: '`odo config view` shows what they have.' });
}
