import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { decodeYaml, parseYaml, parseYamlDocuments, toYaml } from '../../../src/base/yaml.js';

function failureOf(read) {
  try {
    read();
  } catch ({ message, position, hint }) {
    return `${position?.line}:${position?.column} ${message} ${hint}`;
  }
  return 'nothing failed';
}

describe('reading YAML', () => {
  it('resolves anchors and merge keys, with own keys first and then the earlier mapping', () => {
    const { value } = parseYaml('a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc:\n  x: 3\n  <<: [*a, *b]\n', 'f');
    expect(value.c).toEqual({ x: 3, y: 1, z: 2 });
  });

  it('locates values, keys, items by name, and merged keys', () => {
    const file = parseYaml('base: &b\n  image: node\nlist:\r\n  - name: web\n    <<: *b\n', 'f.yaml');
    expect(file.locate(['list', 'web', 'image'])).toEqual({
      file: 'f.yaml',
      line: 2,
      column: 10,
      sourceLine: '  image: node',
    });
    expect(file.locate(['list'])).toMatchObject({ line: 3, column: 1, sourceLine: 'list:' });
    expect(file.locate(['list', 0, 'absent'])).toMatchObject({ line: 4, column: 5 });
    expect(file.locateKey(['base', 'image'])).toMatchObject({ line: 2, column: 3 });
  });

  it('keeps the spelling of numbers, and reads modes as octal', () => {
    const file = parseYaml('a: 1.10\nb: 0644\n', 'f');
    expect([file.spelling(['a']), file.spelling(['b']), file.value.b]).toEqual(['1.10', '0644', 420]);
  });

  it('takes __proto__ for a key like any other', () => {
    const { value } = parseYaml('__proto__: {polluted: true}', 'f');
    expect([Object.keys(value), value.polluted]).toEqual([['__proto__'], undefined]);
  });

  it('skips empty documents', () => {
    const documents = parseYamlDocuments('---\n# none\n---\na: 1\n---\n---\nb: 2\n', 'f');
    expect(documents.map(({ value }) => value)).toEqual([{ a: 1 }, { b: 2 }]);
  });

  const laughs = [...Array(12).keys()]
    .map((n) => `a${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : 'x')}]`)
    .join('\n');

  it.each([
    ['a:\n\tb: 1\n', /^2:1 Invalid YAML.*Indent with spaces/],
    ['a: 1\na: 2\n', /^2:1 The key `a` is given twice/],
    ['a: 1\n---\nb: 2\n', /^3:1 .*second YAML document/],
    ['a: *b\n', /^1:4 The alias \*b has no anchor/],
    ['a: &a [*a]\n', /^1:8 .*inside its own anchor/],
    ['a: {{x}}/y\n', /^1:\d+ .*Put the whole value in quotes/],
    ['a: 1\n<<<<<<< HEAD\nb: 1\n=======\nb: 2\n>>>>>>> x\n', /^2:1 .*merge conflict/],
    ['a:\u00A01\nb: 2\n', /^1:3 This is a no-break space/],
    ['```yaml\na: 1\n```\n', /^1:1 .*Markdown fence/],
    ['<!DOCTYPE html>\n<a b>\nc: d\n', /web page/],
    ['a: \0', /not text/],
    ['['.repeat(100_000), /nested more than 200 levels/],
    [`${'- '.repeat(100_000)}x`, /nested more than 200 levels/],
    [laughs, /aliases expand to more than 100000/],
    [`a: ${'x'.repeat(11 << 20)}`, /larger than 10 MiB/],
  ])('refuses bad input %#', (text, expected) => {
    expect(failureOf(() => parseYaml(text, 'f'))).toMatch(expected);
  });

  it('lets bytes of an unknown encoding pass in comments only', () => {
    expect(parseYaml(decodeYaml(Buffer.from('# é\na: 1\n', 'latin1'), 'f'), 'f').value).toEqual({ a: 1 });
    expect(failureOf(() => decodeYaml(Buffer.from('# é\na: é\n', 'latin1'), 'f'))).toMatch(
      /^2:4 .*Save the file as UTF-8/,
    );
  });
});

describe('writing YAML', () => {
  it.each(['1.1', '1.2'])('keeps text as text for a YAML %s reader', (version) => {
    const texts = ['yes', 'n', 'off', '0644', '1_000', '12:30', '2001-01-01', '1e3', '0o7', ' \n', ' a\nb', '~', '<<'];
    expect(parse(toYaml(texts), { version })).toEqual(texts);
  });
});
