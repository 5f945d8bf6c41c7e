/** A service's `volumes`, `tmpfs`, `secrets` and `configs`. */
import { posix } from 'node:path';
import type { Position } from '../../../base/errors.js';
import { choicesHint } from '../../../devfile/rules/names.js';
import { lastOfEach } from './merge.js';
import { Fields } from './fields.js';
import {
  asText,
  fail,
  mappingFrom,
  type Node,
  partOf,
  type PathTexts,
  type Text,
  textFrom,
  toPath,
  written,
} from './nodes.js';

export interface Mount {
  /** `bind`, `volume`, `tmpfs` or a rarer one. */
  type: string;
  /** An absolute path, or a volume's name. An anonymous volume has none. */
  source?: string;
  target: string;
  readOnly: boolean;
  /** The volume is made outside the project, or by a driver. */
  isForeign?: boolean;
  position: Position;
  from: PathTexts;
  /** One value of `.env` holds more than the source or the target. */
  isOneValue?: boolean;
}

/** A secret or a config. With neither a file nor a text, it is external. */
export interface GrantedFile {
  section: 'secrets' | 'configs';
  name: string;
  target: string;
  file?: string;
  text?: Text;
  position: Position;
  from: PathTexts;
}

const cleaned = (path: string): string => posix.normalize(path).replace(/(?<=.)\/$/, '');

function shortMount(text: Text): Mount {
  // A drive letter's colon does not end a part.
  const parts = text.value.length <= 2 ? [text.value] : text.value.split(/(?<!(?:^|:)[A-Za-z]):/);
  if (parts.length > 3 || parts.includes('')) {
    fail(text, `"${written(text)}" is not a volume.`, 'Write SOURCE:TARGET, SOURCE:TARGET:ro, or TARGET alone.');
  }
  const [source, target = '', options = ''] = parts.length === 1 ? [undefined, ...parts] : parts;
  const isPath = source !== undefined && /^([./~]|\\\\|[A-Za-z]:)/.test(source);
  const from = {
    source: source === undefined ? undefined : partOf(text, 0, source.length),
    target: partOf(text, source === undefined ? 0 : source.length + 1, target.length),
  };
  return {
    type: isPath ? 'bind' : 'volume',
    source: isPath ? toPath(text, source) : source,
    target: cleaned(target),
    readOnly: options.split(',').findLast((option) => option === 'ro' || option === 'rw') === 'ro',
    position: text.position,
    from,
    isOneValue: !from.target || (source !== undefined && !from.source),
  };
}

function longMount(fields: Fields): Mount {
  const [type, source, target] = [fields.required('type').value, fields.text('source'), fields.required('target')];
  if (type === 'bind' && !source) fields.required('source');
  fields.skip('consistency', 'bind');
  fields.within('volume').skip('nocopy');
  return {
    type,
    source: source && type === 'bind' ? toPath(source, source.value) : source?.value || undefined,
    target: cleaned(target.value),
    readOnly: fields.flag('read_only') ?? false,
    position: fields.node.position,
    from: { source, target },
  };
}

/** The definition under the top-level key `section`. */
function definitionOf(top: Fields, section: string, name: string, at: { position: Position }, shown = name): Fields {
  const defined = new Map(top.entries(section));
  const what = section.slice(0, -1);
  const node = defined.get(name);
  if (node) return new Fields(node, `${section}.${name}`);
  const hint =
    defined.size > 0 ? choicesHint(name, [...defined.keys()], what) : `Add it under the top-level \`${section}\`.`;
  return fail(at, `There is no ${what} "${shown}".`, hint);
}

function isExternal(definition: Fields): boolean {
  return definition.get('external')?.kind === 'mapping' || !!definition.flag('external');
}

export function readMounts(service: Fields): Mount[] {
  const volumes = service
    .items('volumes')
    .map((item) =>
      item.kind === 'mapping' ? longMount(service.within('volumes', item)) : shortMount(asText(item, 'A volume')),
    );
  const inMemory = service.texts('tmpfs').map((text): Mount => {
    const path = text.value.replace(/:.*/s, '');
    const from = { target: partOf(text, 0, path.length) };
    return {
      type: 'tmpfs',
      target: cleaned(path),
      readOnly: false,
      position: text.position,
      from,
      isOneValue: !from.target,
    };
  });
  return lastOfEach([...volumes, ...inMemory], ({ target }) => target);
}

/** Fails if it is a named volume that the project does not define. */
export function withDefinition(mount: Mount, top: Fields): Mount {
  if (mount.type !== 'volume' || !mount.source) return mount;
  const shown = mount.from.source ? written(mount.from.source) : 'of this mount';
  const definition = definitionOf(top, 'volumes', mount.source, mount, shown);
  return { ...mount, isForeign: isExternal(definition) || !!definition.get('driver_opts') };
}

function grantedFile(top: Fields, section: GrantedFile['section'], fields: Fields): GrantedFile {
  const source = fields.required('source');
  const definition = definitionOf(top, section, source.value, source, written(source));
  const [file, content, variable] = ['file', 'content', 'environment'].map((key) => definition.text(key));
  if (!file && !content && !variable && !isExternal(definition)) {
    fail(definition.node, `"${written(source)}" has no content.`, 'Give it a `file`, or an `environment` variable.');
  }
  const reference = variable && [{ name: variable.value, operand: [], written: `\${${variable.value}}` }];
  const target = fields.text('target') ?? source;
  return {
    section,
    name: written(source),
    target: posix.resolve(section === 'secrets' ? '/run/secrets' : '/', target.value),
    file: file && toPath(file, file.value),
    text: content ?? (variable && reference && textFrom(variable, reference)),
    position: source.position,
    from: { source: file, target },
  };
}

export function readGrantedFiles(service: Fields, top: Fields): GrantedFile[] {
  const inLongForm = (item: Node): Node => (item.kind === 'text' ? mappingFrom(item, [['source', item]]) : item);
  const files = (['secrets', 'configs'] as const).flatMap((section) =>
    service.items(section).map((item) => grantedFile(top, section, service.within(section, inLongForm(item)))),
  );
  return lastOfEach(files, ({ target }) => target);
}
