import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EnvFiles } from '../../../src/component/env-file.js';
import { runs } from '../../support/fuzz.js';

function read(...texts) {
  const files = new EnvFiles();
  for (const text of texts) files.read(text, '.env');
  return { values: Object.fromEntries(files.variables), lines: files.warnings.map(({ position }) => position.line) };
}

test.for([
  ['A=pa#ss', 'pa#ss'],
  ['A=#x', '#x'],
  ['A=x # note', 'x'],
  ['A= # note', ''],
  ['  export A = x y  ', 'x y'],
  ['A: x', 'x'],
  ['A=a=b:c', 'a=b:c'],
  ['A="x # y" # note', 'x # y'],
  ['A="a\\tb\\n\\"\\\\\\$B\\q\\0101"', 'a\tb\n"\\$B\\qA'],
  ["A='a\\nb $B \\''", "a\\nb $B '"],
  ['A=a\\nb', 'a\\nb'],
  ['A="one\r\ntwo"\r\n', 'one\ntwo'],
  ['A=`it\'s "x"`', 'it\'s "x"'],
  ['A=$B/${B}', 'b/b'],
  ['A="${B:-x}${C:-x}${E:-x}${E-x}${B:+y}${C+y}${C:-${B}}${B:?no}"', 'bxxybb'],
  ['A=5$ or $1', '5$ or $1'],
  ['A=x\nA=${A}y', 'xy'],
])('%j gives %j', ([text, value]) => {
  expect(read('B=b\nE=', text)).toEqual({ values: { A: value, B: 'b', E: '' }, lines: [] });
});

test.for([
  ['A=pa$$word', 'pa$$word'],
  ['A=$2b$10$abc', '$2b$10$abc'],
  ['A=${PATH}', '${PATH}'],
  ['A=${C:?needed}', '${C:?needed}'],
  ['A="{"a":1}"', '{"a":1}'],
  ["A='C:\\dir\\'", 'C:\\dir\\'],
  ['A="open', '"open'],
])('%j, which Compose would change or refuse, stays %j with a warning', ([text, value]) => {
  expect(read(`# first\n${text}\nZ="z"`)).toEqual({ values: { A: value, Z: 'z' }, lines: [2] });
});

test('a bad line is skipped and numbered, also after a value of several lines', () => {
  expect(read('A="1\n2"\nPATH\nMY KEY=1\n=1\nB=\0\nZ=z')).toEqual({
    values: { A: '1\n2', Z: 'z' },
    lines: [3, 4, 5, 6],
  });
});

test('values that double are refused', () => {
  expect(() => read(`A=x\n${'A=$A$A\n'.repeat(60)}`)).toThrow('come to more than 1 MiB');
});

test('any text is read, and any value in double quotes comes back', () => {
  const piece = fc.constantFrom(...'A=:"\'`\\$#{}-+? \t\n\r', 'A=', '${A', 'export ');
  const text = fc.string({ unit: piece, maxLength: 30, size: 'max' });
  const property = fc.property(text, (value) => {
    read(value);
    const quoted = value.replace(/["\\$]/g, '\\$&').replaceAll('\r', '\\r');
    expect(read(`V="${quoted}"`)).toEqual({ values: { V: value }, lines: [] });
  });
  fc.assert(property, runs(2000));
});
