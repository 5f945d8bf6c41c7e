import { describe, expect, it } from 'vitest';
import { editYamlBytes } from '../../../src/base/yaml-edit.js';

const edited = (text, edit) => editYamlBytes(Buffer.from(text), 'f.yaml', edit).toString();

describe('editing YAML in place', () => {
  it.each([
    ['a scalar, keeping its quotes', "a:   'x' # c\nb: 1\n", (e) => e.set(['a'], "y'"), "a:   'y''' # c\nb: 1\n"],
    ['a string that looks like a boolean', 'a: x\n', (e) => e.set(['a'], 'on'), 'a: "on"\n'],
    ['an empty file', '', (e) => e.set(['a', 'b'], 1), 'a:\n  b: 1\n'],
    ['a file of comments', '# c', (e) => e.append(['a'], 1), '# c\na:\n  - 1\n'],
    ['an empty value', 'a: # c\nb: 1\n', (e) => e.set(['a', 'x'], 1), 'a: # c\n  x: 1\nb: 1\n'],
    ['an empty flow list', 'a: []\n', (e) => e.append(['a'], { x: 1 }), 'a:\n  - x: 1\n'],
    [
      "a list at the key's column",
      'a:\n- 1 # c\n\n# d\nb: 1',
      (e) => e.append(['b2'], 2),
      'a:\n- 1 # c\n\n# d\nb: 1\nb2:\n- 2',
    ],
    [
      'an item by name',
      'l:\n  - name: a\n  - name: b\n',
      (e) => e.set(['l', 'a', 'v'], 1),
      'l:\n  - name: a\n    v: 1\n  - name: b\n',
    ],
    [
      'a missing item by name',
      'l:\n  - name: a\n',
      (e) => e.set(['l', 'b', 'v'], 1),
      'l:\n  - name: a\n  - name: b\n    v: 1\n',
    ],
    ['CRLF', 'a:\r\n  - 1\r\n', (e) => e.append(['a'], 'x\ny\n'), 'a:\r\n  - 1\r\n  - |\r\n    x\r\n    y\r\n'],
    ['CR alone', 'a: 1\rb: 2\r', (e) => e.set(['c'], 3), 'a: 1\rb: 2\rc: 3\r'],
    ['after a block string', 'a: |\n  x\n\n# c\n', (e) => e.set(['b'], 1), 'a: |\n  x\nb: 1\n\n# c\n'],
    ['above an indented comment', 'a: 1\n    # c\n', (e) => e.set(['b'], 'x\ny\n'), 'a: 1\nb: "x\\ny\\n"\n    # c\n'],
    ['flow style', 'a: [x, y] # c\n', (e) => e.append(['a'], { k: 'a b' }), 'a: [x, y, { k: "a b" }] # c\n'],
    ['JSON', '{\n  "a": 1\n}\n', (e) => e.set(['b'], [2]), '{\n  "a": 1,\n  "b": [\n    2\n  ]\n}\n'],
    ['removal from JSON', '{\n  "a": 1,\n  "b": 2\n}\n', (e) => e.remove(['b']), '{\n  "a": 1\n}\n'],
    ['removal of the first key of an item', '- a: 1\n  b: 2\n', (e) => e.remove([0, 'a']), '- b: 2\n'],
    ['removal of the last item', 'a: # c\n  - 1\nb: 2\n', (e) => e.remove(['a', 0]), 'a: [] # c\nb: 2\n'],
    ['removal of a repeated key', 'a: 1\nb: 1\na: 2\n', (e) => e.remove(['a']), 'b: 1\n'],
    [
      'a whole list, keeping comments',
      'a:\n  - 1 # one\n  - 2\n  - 3 # three\n',
      (e) => e.set(['a'], [1, 3]),
      'a:\n  - 1 # one\n  - 3 # three\n',
    ],
    ['through an alias', 'a: &x\n  - 1\nb: *x\n', (e) => e.append(['b'], 2), 'a: &x\n  - 1\nb:\n  - 1\n  - 2\n'],
    [
      'an anchor that others use',
      'a: &x\n  - 1\nb: *x\n',
      (e) => e.append(['a'], 2),
      'a: &x\n  - 1\n  - 2\nb:\n  - 1\n',
    ],
    [
      'a merged key',
      'a: &x\n  k: 1\nb:\n  <<: *x\n',
      (e) => e.set(['b', 'k'], 2),
      'a: &x\n  k: 1\nb:\n  <<: *x\n  k: 2\n',
    ],
    [
      'removal of a merged key',
      'a: &x {k: 1, m: 2}\nb:\n  <<: *x\n',
      (e) => e.remove(['b', 'k']),
      'a: &x {k: 1, m: 2}\nb:\n  m: 2\n',
    ],
  ])('%s', (_name, before, edit, after) => {
    expect(edited(before, edit)).toBe(after);
  });

  it('keeps UTF-16 and its byte order mark', () => {
    const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
    expect(editYamlBytes(utf16('a: é\r\n'), 'f', (e) => e.set(['b'], 'ü'))).toEqual(utf16('a: é\r\nb: ü\r\n'));
  });

  it('keeps bytes of an unknown encoding, and adds none', () => {
    const latin = (text) => Buffer.from(text, 'latin1');
    expect(editYamlBytes(latin('# é\na: 1\n'), 'f', (e) => e.set(['a'], 2))).toEqual(latin('# é\na: 2\n'));
    expect(() => editYamlBytes(latin('# é\na: 1\n'), 'f', (e) => e.set(['a'], 'ü'))).toThrow(/non-ASCII text/);
  });

  it('does not overwrite a value that stands where a parent should be', () => {
    expect(() => edited('a: text\n', (e) => e.set(['a', 'b'], 1))).toThrow(/`a` holds a single value/);
  });
});
